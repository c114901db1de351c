"""`sunder decompose` on .npy files, and `sunder solvers`."""
import json
import os
import resource
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, finish, refusal, started, sunder

BOTH = "--low-rank L.npy --sparse S.npy"


def planted(rows=90, columns=40, noise=0.0):
    random = np.random.default_rng(1)
    low = random.normal(size=(rows, 2)) @ random.normal(size=(2, columns))
    sparse = random.uniform(3, 9, low.shape) * (random.random(low.shape) < 0.03)
    return low + sparse + noise * random.normal(size=low.shape), low, sparse


def error(found, wanted):
    return np.linalg.norm(found - wanted) / np.linalg.norm(wanted)


def decompose(matrix, options="", status=0):
    np.save("M.npy", matrix)
    sunder("decompose M.npy --force --report report.json", BOTH, options, status=status)
    return np.load("L.npy"), np.load("S.npy"), json.loads(Path("report.json").read_text())


def solver_names():
    return [line.split()[0] for line in sunder("solvers").stdout.splitlines()]


def test_every_solver_is_listed_once_and_documented():
    names = solver_names()
    assert names[0] == "ialm" and len(names) == len(set(names)) >= 46
    manual = (ROOT / "docs/solvers.md").read_text()
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_every_solver_takes_rank_sparsity_and_noise():
    matrix, low, sparse = planted(60, 30, noise=1e-4)
    hints = f"--rank 2 --sparsity {np.mean(sparse != 0)} --noise {1e-4 * matrix.size ** 0.5}"
    for name in solver_names():
        found, _, report = decompose(matrix, f"--solver {name} {hints}")
        assert report["solver"] == name and report["converged"]
        assert name in ("median", "static", "lbd", "trimmed") or error(found, low) < 2e-2, name


@pytest.mark.memory
def test_the_report_describes_the_answer():
    matrix, low, sparse = planted()
    found, outliers, report = decompose(matrix)
    assert error(found, low) < 1e-5 and error(outliers, sparse) < 1e-5
    objective = np.linalg.norm(found, "nuc") + np.abs(outliers).sum() / 90 ** 0.5
    assert report["objective"] == pytest.approx(objective)
    assert report["residual"] == pytest.approx(error(found + outliers, matrix), rel=1e-3)
    assert (report["rows"], report["columns"], report["rank"]) == (90, 40, 2)
    history = report["history"]
    assert [step["iteration"] for step in history] == list(range(1, report["iterations"] + 1))
    assert history[-1]["objective"] == pytest.approx(objective)
    assert history[-1]["error"] <= report["parameters"]["tolerance"] < history[-2]["error"]


@pytest.mark.memory
@pytest.mark.parametrize("order", "CF")
def test_every_type_and_byte_order(order):
    whole = np.outer(np.arange(1, 8), np.arange(1, 6))
    for kind in "<f8 >f8 <f4 >f4 <f2 i1 u1 >i2 <u2 <i4 >u4 >i8 <u8 ?".split():
        matrix = np.asarray(whole - 20 * ("i" in kind or "f" in kind), kind, order)
        low, sparse, _ = decompose(matrix)
        assert low.dtype == (np.float32 if kind[1:] in ("f4", "f2") else np.float64)
        assert error(low + sparse, matrix.astype(float)) < 1e-4, kind


@pytest.mark.memory
@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (7, 1), (7,), (6, 4, 5), (6, 4, 5, 3)])
def test_outputs_keep_the_shape(shape):
    for order in "CF":
        matrix = np.asarray(np.random.default_rng(2).random(shape), order=order)
        low, sparse, _ = decompose(matrix)
        assert low.shape == shape and error(low + sparse, matrix) < 1e-6
    low, sparse, report = decompose(np.zeros(shape))
    assert not low.any() and not sparse.any() and report["rank"] == 0


def test_later_versions_of_the_format_and_other_names():
    for version in (2, 3):
        with open("matrix", "wb") as file:
            np.lib.format.write_array(file, np.ones((5, 4)), (version, 0))
        sunder("decompose matrix --force", BOTH)
        assert np.allclose(np.load("L.npy") + np.load("S.npy"), 1)


@pytest.mark.memory
def test_missing_entries():
    matrix, low, _ = planted()
    holes = np.random.default_rng(3).random(matrix.shape) < 0.1
    matrix[holes] = np.nan
    found, sparse, report = decompose(matrix)
    assert error(found, low) < 1e-4 and not sparse[holes].any()
    assert report["missing"] == holes.sum()
    assert "lbd cannot take missing entries" in refusal("decompose M.npy --solver lbd")


def test_what_was_chosen_can_be_given_back():
    matrix, _, _ = planted(noise=0.01)
    for name in ("godec", "admip", "flip-max"):
        first, _, _ = decompose(matrix, f"--solver {name}")
        chosen = sunder("decompose M.npy --solver", name).stderr.split("chose")[1]
        assert error(decompose(matrix, f"--solver {name} {chosen}")[0], first) < 1e-3


def test_huber_nonnegative_and_tune():
    matrix, low, _ = planted(noise=0.01)
    found, sparse, _ = decompose(matrix, "--solver lagrangian --huber 0.05 --nonnegative")
    assert sparse.min() == 0 and error(found, low) < 2e-2
    bad = "--lambda 0.6 --tolerance 1e-4"
    assert error(decompose(matrix, bad)[0], low) > 0.1
    found, _, report = decompose(matrix, f"{bad} --tune")
    assert error(found, low) < 2e-2 and report["parameters"]["lambda"] < 0.4
    assert len(report["history"]) == report["iterations"]


@pytest.mark.threads
def test_threads_change_nothing():
    matrix, _, _ = planted(4000, 20, noise=0.1)
    alone, shared = (decompose(matrix, f"--tolerance 1e-3 --threads {n}")[0] for n in (1, 3))
    assert np.array_equal(alone, shared)


def test_stopping_early_keeps_the_answer():
    low, _, report = decompose(planted()[0], "--max-iterations 3", status=3)
    assert low.any() and report["iterations"] == 3 and not report["converged"]


def test_a_signal_keeps_the_last_iterate():
    np.save("M.npy", planted(noise=0.1)[0])
    with started("decompose M.npy --solver svt --tolerance 1e-16 --max-iterations 100000000",
                 "--report report.json", BOTH) as process:
        stat = Path(f"/proc/{process.pid}/stat")
        while int(stat.read_text().split()[13]) < os.sysconf("SC_CLK_TCK") // 2:
            time.sleep(0.05)
        assert "short of the tolerance" in finish(process, signal.SIGINT)
    assert np.load("L.npy").any() and not json.loads(Path("report.json").read_text())["converged"]


@pytest.mark.memory
def test_bad_matrices_are_refused():
    infinite = np.ones((4, 5))
    infinite[2, 3] = -np.inf
    for matrix, cause in [(infinite, "row 2, column 3 is infinite"),
                          (np.zeros((0, 5)), "empty"),
                          (np.full((2, 2), np.nan), "every entry is NaN"),
                          (np.ones((2, 2), complex), "complex"),
                          (np.array([["a"]]), "neither integers nor floats"),
                          (np.zeros(3, "f4,f4"), "records"),
                          (np.zeros((2,) * 5), "more than 4 axes"),
                          (np.float64(1), "one number")]:
        np.save("M.npy", matrix)
        line = refusal("decompose M.npy", BOTH)
        assert "M.npy" in line and cause in line
    assert not Path("L.npy").exists()


@pytest.mark.memory
def test_damaged_files_are_refused():
    np.save("M.npy", np.ones((4, 5)))
    whole = Path("M.npy").read_bytes()
    for damaged, cause in [(b"", "cut short"), (whole[:50], "cut short"),
                           (whole[:-1], "287 of 288 bytes"), (b"x" + whole[1:], "not a .npy"),
                           (whole.replace(b"(4, 5)", b"(4,-5)"), "damaged"),
                           (whole.replace(b"shape", b"shope"), "damaged")]:
        Path("M.npy").write_bytes(damaged)
        assert cause in refusal("decompose M.npy")
    assert "No such file" in refusal("decompose absent.npy")


def test_a_job_too_large_is_refused_with_its_size():
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    np.lib.format.open_memmap("M.npy", "w+", np.uint8, (2_000_000, 100))
    line = refusal("decompose M.npy", BOTH, preexec_fn=limit)
    assert "2000000 x 100 matrix needs 5." in line and "--background" in line


def test_nothing_is_overwritten():
    np.save("M.npy", np.ones((3, 3)))
    Path("L.npy").write_text("mine")
    os.link("M.npy", "link.npy")
    assert "--force" in refusal("decompose M.npy --sparse S.npy --low-rank L.npy")
    assert "is an input" in refusal("decompose M.npy --force --sparse link.npy")
    assert "both name" in refusal("decompose M.npy --low-rank a.npy --sparse ./a.npy", status=2)
    assert "cannot write" in refusal("decompose M.npy --report absent/report.json")
    assert "No space" in refusal("decompose M.npy --report /dev/full")
    assert Path("L.npy").read_text() == "mine" and not Path("S.npy").exists()


def test_wrong_usage():
    np.save("M.npy", np.ones((3, 3)))
    for options, hint in [("", "no input"), ("M.npy M.npy", "one input"),
                          ("M.npy --solver iaml", "did you mean ialm"),
                          ("M.npy --huber 1", "does not take --huber"),
                          ("M.npy --solver als --tune", "does not take --tune"),
                          ("M.npy --lambda 0", "out of range"), ("M.npy --scale 2", "for video"),
                          ("M.npy --sparse S.txt", "extension")]:
        assert hint in refusal("decompose", options, status=2)
    assert "not pictures" in refusal("decompose M.npy --sparse S.mkv")
