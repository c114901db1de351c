"""`sunder decompose`: factors, fill values, groups, one picture, and compressive measurements."""
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import refusal, sunder


def planted(rows=40, columns=32, rank=2, share=0.015):
    random = np.random.default_rng(2)
    low = random.normal(size=(rows, rank)) @ random.normal(size=(rank, columns))
    return low + random.uniform(3, 9, low.shape) * (random.random(low.shape) < share), low


def error(wanted):
    return np.linalg.norm(np.load("L.npy") - wanted) / np.linalg.norm(wanted)


def decompose(data, options="", status=0):
    np.save("M.npy", data)
    done = sunder("decompose M.npy -f --low-rank L.npy --sparse S.npy --report r.json", options,
                  status=status)
    return json.loads(Path("r.json").read_text()), done


@pytest.mark.memory
@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_the_factors_are_the_svd_of_l(kind):
    matrix, low = planted()
    report, _ = decompose(matrix.astype(kind), "--left U.npy --values s.npy --right V.npy")
    left, values, right = (np.load(f"{name}.npy") for name in "UsV")
    assert (left.shape, right.shape, left.dtype) == ((40, 2), (32, 2), kind)
    assert np.allclose(values, np.linalg.svd(low)[1][:2], rtol=1e-3)
    assert error(left * values @ right.T) < 1e-4 and 0 <= report["gap"] < 0.1
    assert "factors are numbers" in refusal("decompose M.npy --left U.mkv", status=2)


def test_fill_values():
    matrix, low = planted()
    matrix[5, 6] = 9.969209968386869e36
    decompose(matrix)
    assert error(low) < 1e-5 and np.load("S.npy")[5, 6] == matrix[5, 6]
    matrix[:, 7] = 9.969209968386869e36
    _, done = decompose(matrix.T, "--lambda 0.3", status=3)
    assert "--missing" in done.stderr
    assert decompose(matrix.T, "--missing 9.97e36")[0]["missing"] == 41


def test_outlying_rows_are_listed():
    matrix, _ = planted(60, 40, share=0)
    matrix[[7, 30]] = np.random.default_rng(3).normal(size=(2, 40))
    for solver in "lbd --kappa 1.2", "trimmed":
        report, done = decompose(matrix, f"--groups rows --solver {solver}")
        assert report["outlying_rows"] == [7, 30] and done.stdout == "row 7\nrow 30\n"
    assert "does not take --groups" in refusal("decompose M.npy --solver als --groups rows",
                                               status=2)


def test_tiles_follow_the_frames_and_their_channels():
    random = np.random.default_rng(4)
    frames = np.repeat(random.uniform(1, 2, (1, 8, 12, 3)), 30, axis=0)
    frames += 0.01 * random.normal(size=frames.shape)
    frames[3, 5, 9, 1] += 5
    decompose(frames, "--solver spcp-sum --noise 2 --groups 4x2")
    expected = np.zeros(frames.shape, bool)
    expected[3, 4:6, 8:12] = True
    assert np.array_equal(np.load("S.npy") != 0, expected)


@pytest.mark.memory
def test_one_picture_loses_its_scratch():
    y, x = np.mgrid[:48, :60]
    clean = np.dstack([100 + 60 * np.sin(x / 5) * np.cos(y / 7), 120 + x, 90 + 2 * y]).astype("u1")
    marked = clean.copy()
    marked[np.arange(5, 45), np.arange(10, 50)] = 255
    Image.fromarray(marked).save("in.png")
    sunder("decompose in.png --picture --low-rank clean.png --sparse S.npy")
    assert np.abs(np.array(Image.open("clean.png"), int) - clean).max() <= 4
    assert np.load("S.npy").shape == (48, 180)
    assert "exists" in refusal("decompose in.png --picture --low-rank clean.png")


def cosine_basis(n):
    k, i = np.ogrid[:n, :n]
    return np.cos(np.pi * k * (i + 0.5) / n) * np.sqrt((2 - (k == 0)) / n)


@pytest.mark.memory
@pytest.mark.parametrize("solver", ["sparcs --rank 1 --sparsity 0.03", "spcp-sum"])
@pytest.mark.parametrize("operator", ["cosine", "fourier", "A.npy --shape 40x32"])
def test_half_as_many_measurements_as_entries(operator, solver):
    matrix, low = planted(rank=1)
    random, half = np.random.default_rng(5), matrix.size // 2
    if operator == "cosine":
        data = cosine_basis(40) @ matrix @ cosine_basis(32).T
        data.flat[random.permutation(matrix.size)[half:]] = np.nan
    elif operator == "fourier":  # two numbers each, and the other half mirrors this one
        data = np.fft.fft2(matrix, norm="ortho")
        data[:, 17:] = data[20:, ::16] = data[0, ::16] = np.nan
        data.flat[random.permutation(np.flatnonzero(~np.isnan(data)))[half // 2:]] = np.nan
        data = data.astype("c8") if "sparcs" in solver else data
    else:
        np.save("A.npy", np.linalg.qr(random.normal(size=(matrix.size, half)))[0].T)
        data = np.load("A.npy") @ matrix.ravel()
    report, _ = decompose(data, f"--operator {operator} --solver {solver}")
    assert report["measurements"] == half and error(low) < 1e-3


@pytest.mark.memory
def test_operators_that_do_not_fit_are_refused():
    np.save("b.npy", np.ones(5))
    np.save("A.npy", np.zeros((5, 12)))
    dense = "decompose b.npy --solver spcp-sum --operator A.npy"
    assert "--shape" in refusal(dense, status=2)
    assert "5 x 9" in refusal(dense, "--shape 3x3")
    assert "measures nothing" in refusal(dense, "--shape 3x4")
    assert "is an input" in refusal(dense, "--shape 3x4 --low-rank A.npy --force")
    assert "complex" in refusal("decompose A.npy --solver spcp-sum --operator fourier")
    assert "--rank" in refusal("decompose A.npy --solver sparcs --operator cosine", status=2)
    assert "does not take" in refusal("decompose A.npy --operator cosine", status=2)
