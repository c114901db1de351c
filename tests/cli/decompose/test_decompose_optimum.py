"""The exact solvers against CVXOPT's interior-point method on the dual semidefinite program:

    max <M, Y>  subject to  [[I, Y'], [Y, I]] >= 0,  |Y| <= lambda entrywise.

The matrix is too noisy to be recovered, so its optimum has to be found, not guessed.
"""
import cvxopt
import cvxopt.solvers
import numpy as np
import pytest

from support import sunder

ROWS, COLUMNS, LAMBDA = 12, 9, 0.3

# The options with which a solver goes all the way, and how near it then is; and how near it is
# with its defaults.
SOLVERS = {
    "ialm": ("--growth 1.02", 1e-6, 5e-3),
    "ealm": ("--growth 1.5", 1e-6, 5e-3),
    "admm": ("--tolerance 1e-8", 1e-6, 5e-3),
    "dr": ("--tolerance 1e-8", 1e-6, 5e-3),
    "alm": ("--growth 1.02 --tolerance 1e-7", 1e-6, 5e-3),
    "falm": ("--growth 1.003 --tolerance 1e-7", 1e-6, 5e-3),
    "svt": ("--tau 2000 --tolerance 1e-6", 1e-5, 1e-2),
    "dual": ("--tolerance 1e-5", 1e-4, 1e-2),
}


@pytest.fixture(scope="module")
def problem():
    random = np.random.default_rng(4)
    matrix = np.outer(random.normal(size=ROWS), random.normal(size=COLUMNS))
    matrix += 0.2 * random.normal(size=matrix.shape) + 3 * (random.random(matrix.shape) < 0.1)
    side, count = ROWS + COLUMNS, matrix.size
    blocks = np.zeros((side, side, count))
    for k, (i, j) in enumerate(np.ndindex(matrix.shape)):
        blocks[COLUMNS + i, j, k] = blocks[j, COLUMNS + i, k] = -1
    answer = cvxopt.solvers.sdp(
        cvxopt.matrix(-matrix.ravel()),
        cvxopt.matrix(np.vstack([np.eye(count), -np.eye(count)])),
        cvxopt.matrix(np.full(2 * count, LAMBDA)),
        [cvxopt.matrix(blocks.reshape(-1, count))], [cvxopt.matrix(np.eye(side))],
        options={"show_progress": False, "abstol": 1e-8, "reltol": 1e-9})
    assert answer["status"] == "optimal"
    return matrix, -answer["primal objective"]


def test_the_list_is_whole():
    lines = sunder("solvers").stdout.splitlines()
    assert {line.split()[0] for line in lines if line.split()[1] == "exact"} == set(SOLVERS)


@pytest.mark.parametrize("name", SOLVERS)
def test_the_optimum_is_reached(name, problem):
    matrix, optimum = problem
    np.save("M.npy", matrix)
    thorough, near, near_by_default = SOLVERS[name]
    for options, bound in ((f"{thorough} --max-iterations 1000000", near), ("", near_by_default)):
        sunder(f"decompose M.npy --solver {name} --lambda {LAMBDA} --low-rank L.npy -f", options)
        low = np.load("L.npy")  # with S = M - L, so that the pair is feasible
        gap = (np.linalg.norm(low, "nuc") + LAMBDA * np.abs(matrix - low).sum()) / optimum - 1
        print(f"{name} {options}: {gap:.1e}")
        assert -1e-8 < gap < bound
