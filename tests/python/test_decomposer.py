"""decompose() and Decomposer."""
import os
import pickle
import warnings

import numpy as np
import pytest

import sunder

pytestmark = pytest.mark.filterwarnings("error")


def planted(seed=0, shape=(70, 50), rank=2):
    random = np.random.default_rng(seed)
    low_rank = random.normal(size=(shape[0], rank)) @ random.normal(size=(rank, shape[1]))
    return low_rank, (random.random(shape) < 0.03) * random.uniform(5, 10, shape)


def error(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


L, S = planted()
M = L + S


@pytest.mark.parametrize("seed", range(12))
def test_the_planted_parts_come_back_from_any_layout(seed):
    random = np.random.default_rng(seed)
    low_rank, sparse = planted(seed, tuple(random.integers(60, 100, 2)), 1 + seed % 3)
    dtype = ["f8", "f4", ">f8", ">f4"][seed % 4]
    matrix = np.asarray(low_rank + sparse, dtype, order="CF"[seed % 3 == 1])[::(-1) ** seed]
    before = matrix.copy()
    parts = sunder.decompose(matrix, factors=True)
    assert parts.converged and parts.rank == 1 + seed % 3 and (matrix == before).all()
    assert parts.low_rank.dtype == parts.sparse.dtype == parts.factors.u.dtype == dtype[-2:]
    assert error(parts.low_rank, low_rank[::(-1) ** seed]) < 1e-3
    assert error(parts.sparse, sparse[::(-1) ** seed]) < 1e-3
    u, values, vt = parts.factors
    assert error(u * values @ vt, parts.low_rank) < 1e-4
    assert values == pytest.approx(np.linalg.svd(low_rank)[1][:parts.rank], rel=1e-3)


@pytest.mark.parametrize("precision", ["float32", np.float64])
@pytest.mark.parametrize("name", sunder.solvers())
def test_every_solver_is_reached(name, precision):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sunder.ConvergenceWarning)
        parts = sunder.decompose(M + 20, name, precision=precision, max_iterations=60)
    assert parts.low_rank.dtype == precision and parts.iterations <= 60
    assert error(parts.low_rank + parts.sparse, M + 20) == pytest.approx(parts.residual, abs=1e-5)
    assert np.abs(parts.sparse).sum() == pytest.approx(parts.l1_norm, rel=1e-4)


def test_nan_and_masked_entries_are_missing():
    missing = np.random.default_rng(1).random(M.shape) < 0.1
    parts = sunder.decompose(np.where(missing, np.nan, M))
    assert error(parts.low_rank, L) < 1e-3 and not parts.sparse[missing].any()
    masked = sunder.decompose(np.ma.masked_invalid(np.where(missing, np.inf, M)))
    assert (masked.low_rank == parts.low_rank).all()


def test_lists_and_integers_are_float64():
    parts = sunder.decompose([[i * j for i in range(10, 30)] for j in range(10, 30)])
    assert parts.rank == 1 and parts.low_rank.dtype == np.float64


def test_options_take_effect():
    assert sunder.decompose(L - S, nonnegative=np.True_, tolerance=1e-3).sparse.min() == 0
    assert not sunder.decompose(M, lam=10).sparse.any()
    assert sunder.decompose(M, "lmafit", rank=1, tolerance=1e-2).rank == 1
    assert (sunder.decompose(M, threads=2).sparse == sunder.decompose(M).sparse).all()
    tuned = sunder.decompose(M[:20, :15], tune=True, tolerance=1e-3)
    assert tuned.parameters["lam"] != pytest.approx(20 ** -0.5)


def test_the_chosen_parameters_can_be_given_back():
    noisy = M + np.random.default_rng(1).normal(0, 0.01, M.shape)
    first = sunder.decompose(noisy, "admip")
    assert first.parameters["noise"] == pytest.approx(0.01 * M.size ** 0.5, rel=0.3)
    again = sunder.decompose(noisy, "admip", **first.parameters)
    assert error(again.low_rank, first.low_rank) < 1e-4


def test_outlying_columns_and_rows_are_listed():
    matrix = L.copy()
    matrix[:, [3, 41]] = np.random.default_rng(1).normal(0, 2, (len(L), 2))
    assert sunder.decompose(matrix, "lbd").outlying == [3, 41]
    assert sunder.decompose(matrix.T, "lbd", groups="rows").outlying == [3, 41]


def test_a_window_starts_warm():
    window, decomposer = M.copy(), sunder.Decomposer(warm_start=True)
    window[5] = np.where(np.arange(50) % 9, window[5], np.nan)
    cold = decomposer.decompose(window)
    window[:, 7] = 2 * L[:, 7]
    warm = decomposer.decompose(window)
    assert warm.warm and not cold.warm and error(warm.low_rank[:, 7], 2 * L[:, 7]) < 1e-3
    assert not pickle.loads(pickle.dumps(decomposer)).decompose(window).warm
    assert not decomposer.decompose(2 * window).warm
    assert decomposer.decompose(window[:40]).low_rank.shape == (40, 50)


def test_stopping_early_is_a_warning():
    with pytest.warns(sunder.ConvergenceWarning, match="ialm stopped after 2 it") as caught:
        assert not sunder.decompose(M, max_iterations=2).converged
    assert caught[0].filename == __file__


def test_progress_may_stop_it_or_raise():
    seen = []
    with pytest.warns(sunder.ConvergenceWarning):
        parts = sunder.decompose(M, progress=lambda state: seen.append(state) or len(seen) == 8)
    assert [state.iterations for state in seen] == list(range(1, 9))
    assert error(parts.low_rank, L) < 0.2
    with pytest.raises(ZeroDivisionError):
        sunder.decompose(M, progress=lambda state: 1 / 0)


def test_a_job_that_would_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(os, "sysconf", lambda name: 100)
    with pytest.raises(MemoryError, match="more than the machine has"):
        sunder.decompose(M)


def test_measurements_stand_in_for_the_matrix():
    low_rank, sparse = planted(shape=(24, 20), rank=1)
    random = np.random.default_rng(1)
    sensing = np.linalg.qr(random.normal(size=(480, 360)))[0].T
    operator = dict(forward=lambda matrix: sensing @ matrix.ravel(),
                    adjoint=lambda vector: (vector @ sensing).reshape(24, 20))
    measured = operator["forward"](low_rank + sparse)
    known = dict(rank=1, sparsity=np.count_nonzero(sparse) / sparse.size)
    assert error(sunder.decompose(measured, "sparcs", **known, **operator).low_rank,
                 low_rank) < 1e-2
    with pytest.raises(ValueError, match="sparcs needs rank"):
        sunder.decompose(measured, "sparcs", **operator)
    with pytest.raises(ValueError, match=r"forward must return shape \(360,\)"):
        sunder.decompose(measured, "sparcs", **known, **{**operator, "forward": np.ravel})


@pytest.mark.parametrize("matrix, options, kind, words", [
    (None, {}, TypeError, "NoneType"),
    (M + 0j, {}, TypeError, "complex"),
    ([["a"]], {}, TypeError, "real numbers"),
    (M[0], {}, ValueError, "2-D"),
    (M[None], {}, ValueError, "2-D"),
    (M[:, :0], {}, ValueError, "entries"),
    (M + np.inf, {}, ValueError, "infinite"),
    (M * 1e300, dict(precision="f4"), ValueError, "infinite in float32"),
    (M + np.nan, dict(solver="dual"), ValueError, "dual cannot take NaN"),
    (np.broadcast_to(0.0, (16385, 16385)), {}, ValueError, "too large"),
    (M, dict(solver="best"), ValueError, "one of ialm"),
    (M, dict(precision=int), ValueError, "precision"),
    (M, dict(tolerance=2, rank=2), ValueError, "^tolerance=2: "),
    (M, dict(huber=1), ValueError, "huber=1: not supported"),
    (M, dict(rank=2.5), TypeError, "rank must be an integer"),
    (M, dict(svd="qr"), ValueError, "gram"),
    (M, dict(solver="median", tune=True), ValueError, "tune"),
    (M, dict(lamda=1), TypeError, "no such option: lamda"),
    (M, dict(forward=np.ravel), TypeError, "together"),
])
def test_wrong_input_is_named(matrix, options, kind, words):
    with pytest.raises(kind, match=words):
        sunder.decompose(matrix, **options)
