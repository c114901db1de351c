"""`sunder decompose` on CSV and TSV, as spreadsheets save them."""
import csv
import json
from pathlib import Path

import numpy as np
import pytest

from support import refusal, sunder

RANDOM = np.random.default_rng(1)
LOW = np.outer(RANDOM.integers(20, 40, 24), RANDOM.integers(20, 40, 12)) * 1.25
MATRIX = LOW.copy()
MATRIX[3, 4] += 5000.5
NAMES = [f"Köln {j}" for j in range(12)]


def lines(delimiter=",", number=str, header=True, labels=True):
    rows = [["town"] * labels + NAMES] * header
    rows += [[f"row {i}"] * labels + [number(x) for x in row] for i, row in enumerate(MATRIX)]
    return [delimiter.join(row) for row in rows]


def read(text, name="in.csv", options="", encoding="utf-8"):
    """The matrix that the program saw: L + S."""
    Path(name).write_bytes(text.encode(encoding))
    sunder("decompose -f --low-rank L.npy --sparse S.npy", name, options)
    return np.load("L.npy") + np.load("S.npy")


def german(x):
    return f"{x:,.2f}".translate(str.maketrans(",.", ".,"))


FORMS = {
    "bare": ("\n".join(lines(header=False, labels=False)), "utf-8"),
    "excel": ("\r\n".join(lines()) + "\r\n", "utf-8-sig"),
    "german": ("\r\n".join(lines(";", german)), "cp1252"),
    "unicode text": ("\r\n".join(lines("\t")), "utf-16"),
    "quoted thousands": ("\n".join(lines(number=lambda x: f'"${x:,.2f}"')), "utf-8"),
    "hint, title and gaps": ("sep=;\nSales;;\n\n" + ";\n;;\n".join(lines(";")), "utf-8"),
    "units and total": ("\n".join([lines()[0], "," + "kg," * 11 + "-", *lines()[1:],
                                   "Total" + ",9" * 12]), "utf-8"),
    "savetxt": ("\n".join(lines("  ", "{:.18e}".format, False, False)), "utf-8"),
    "pandas": ("," + ",".join(map(str, range(12))) + "\n" + "\n".join(
        f"{i},{line}" for i, line in enumerate(lines(header=False, labels=False))), "utf-8"),
    "r": (",".join(NAMES) + "\n" + "\n".join(lines(header=False)), "utf-8"),
    "labels last": ("\n".join(f"{line},kind" for line in lines(labels=False)), "utf-8"),
}


@pytest.mark.memory
@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_the_same_matrix(form):
    text, encoding = FORMS[form]
    assert np.allclose(read(text, encoding=encoding), MATRIX, atol=1e-2)


@pytest.mark.memory
def test_outputs_keep_the_form_and_fill_empty_cells():
    text = lines(";", german)
    cells = text[1].split(";")
    text[1] = ";".join(cells[:2] + ["", "NA"] + cells[4:])
    Path("in.csv").write_text("\n".join(text), "utf-8-sig")
    sunder("decompose in.csv --low-rank L.csv --sparse S.tsv --right V.csv --left U.csv",
           "--values s.csv --report r.json")
    assert json.loads(Path("r.json").read_text())["missing"] == 2
    assert Path("L.csv").read_bytes().startswith("\ufefftown;Köln 0;".encode())

    def table(name, delimiter=";"):
        rows = list(csv.reader(Path(name).open(encoding="utf-8-sig"), delimiter=delimiter))
        numbers = [[float(cell.replace(",", ".")) for cell in row[1:]] for row in rows[1:]]
        return rows[0], [row[0] for row in rows[1:]], np.array(numbers)

    header, labels, low = table("L.csv")
    assert header[1:] == NAMES and labels[5] == "row 5" and np.allclose(low, LOW, rtol=1e-4)
    assert table("S.tsv", "\t")[2][3, 4] == pytest.approx(5000.5, rel=1e-4)
    (_, rows, left), (header, columns, right) = table("U.csv"), table("V.csv")
    assert (rows, columns, header) == (labels, NAMES, ["", "component 1"])
    value = float(Path("s.csv").read_text("utf-8-sig").replace(",", "."))
    assert np.allclose(value * left @ right.T, LOW, rtol=1e-4)


def test_labels_stay_text():
    labels = ["=1+1", "@SUM(A1)", "+cmd", "-x", ' \t=2', 'a "b", c;=3\nd']
    with open("in.csv", "w", newline="") as file:
        csv.writer(file).writerows([["=name", "-5", "b", "c"]] + [[x, 1.5, 2, 7] for x in labels])
    sunder("decompose in.csv --low-rank L.csv")
    rows = list(csv.reader(open("L.csv", newline="")))
    assert rows[0] == ["'=name", "-5", "b", "c"]
    assert [row[0] for row in rows[1:]] == [f"'{x.strip()}" for x in labels[:5]] + labels[5:]


@pytest.mark.parametrize("text, words, cure", [
    ("a;b\n1,234;2,345\n3,456;1,111", ["line 2, column 1", "1,234", "thousands"],
     "--decimal comma"),
    ("2001,2002,2003,2004\n5,1,7,2\n3,9,4,4", ["line 1", "header"], "--header yes"),
    ("id,x\n1,5\n2,3\n3,9\n4,1", ["line 2", "labels"], "--labels yes"),
    ("a;b\n1,5;2\n\n3;4.25", ["line 4, column 2", "decimal comma"], None),
    ("a,b\n1,2\n3,four\n5,6\n9,8", ["line 3, column 2", "four"], None),
    ("a,b\n1,2 kg\n3,4 kg", ["line 2, column 2", "2 kg"], None),
    ("1,2,3\n4,6,5\n7,8", ["line 3 has 2 cells"], None),
    ("1,2\n4,6\n7,8,9", ["line 3 has 3 cells"], None),
    ('1,2\n"3,4\n5,6', ["line 2", "quote"], None),
    ("1,2\n3,1e999\n5,6\n7,9", ["line 2", "1e999"], None),
    ("a,b\n", ["no numbers"], None),
    ("\n\n", ["empty"], None),
])
def test_a_doubtful_file_is_refused_with_its_line(text, words, cure):
    Path("in.csv").write_text(text)
    message = refusal("decompose in.csv")
    assert all(word in message for word in ["in.csv"] + words), message
    if cure:
        assert cure in message
        sunder("decompose in.csv", cure)


def test_a_large_file_is_read():
    row = ",".join(f"{x:.30f}" for x in MATRIX[0]) + "\r\n"
    count = (1 << 24) // len(row) + 1
    Path("in.csv").write_text(row * count, "utf-8-sig")
    sunder("decompose in.csv --solver median --low-rank L.npy")
    assert np.load("L.npy").shape == (count, 12)
