"""Robust PCA of a whole matrix."""
import itertools
import warnings
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _library as c
from ._guards import Exclusive
from ._library import lib
from ._options import Options, given
from ._problem import Map, Problem
from ._records import Decomposition, Matrix, Solver, decomposition_of, solver_of


class ConvergenceWarning(UserWarning):
    """The solver stopped before its tolerance, and the answer is its last iterate."""


def solvers() -> dict[str, Solver]:
    """Every solver, by its name."""
    found = itertools.takewhile(bool, map(lib.sunder_rpca_solver, itertools.count()))
    return {solver.name: solver for solver in (solver_of(each.contents) for each in found)}


def as_floats(data: ArrayLike, dimensions: int, precision: DTypeLike = None) -> Matrix:
    """Real numbers in the precision of the work, with NaN for those that are masked."""
    array = np.asarray(data)
    if array.dtype.kind not in "biuf":
        found = array.dtype if array.ndim else type(data).__name__
        raise TypeError(f"expected a dense array of real numbers, not {found}")
    if array.ndim != dimensions or not len(array):
        raise ValueError(f"expected a {dimensions}-D array with entries, not shape {array.shape}")
    if precision is None:
        precision = "float32" if array.dtype.name in ("float16", "float32") else "float64"
    if np.dtype(precision).name not in c.CHOICES["precision"]:
        raise ValueError(f"precision must be float32 or float64, not {precision!r}")
    with np.errstate(over="ignore"):
        array = array.astype(np.dtype(precision).name, copy=False)
    if isinstance(data, np.ma.MaskedArray):
        array = np.where(data.mask, array.dtype.type("nan"), array)
    if np.isinf(array).any():
        raise ValueError(f"an entry is infinite in {array.dtype}; NaN marks those that are missing")
    return array


def check_solver(options: Options, data: Matrix) -> Solver:
    known = solvers()
    if not isinstance(options.solver, str) or options.solver not in known:
        raise ValueError(f"solver must be one of {', '.join(known)}; not {options.solver!r}")
    solver = known[options.solver]
    if "missing" not in solver.features and np.isnan(data).any():
        raise ValueError(f"{solver.name} cannot take NaN as missing entries")
    if options.tune and ("tune" not in solver.features or data.ndim < 2 or min(data.shape) < 3):
        raise ValueError("tune needs a matrix of at least 3 x 3, and a solver with that feature")
    return solver


class Decomposer(Options):
    """Decomposes one matrix after another, with the keywords of Options.

    With warm_start it keeps its work, for a sliding window: overwrite the oldest columns where they
    stand, and decompose again. A pickled copy starts cold. Use it from one thread at a time.
    """

    def __init__(self, solver: str = "ialm", **options: Any) -> None:
        if unknown := options.keys() - {field.name for field in fields(Options)}:
            raise TypeError(f"no such option: {', '.join(sorted(unknown))}")
        super().__init__(solver=solver, **options)
        self._exclusive = Exclusive()
        self._kept: Problem | None = None

    def __getstate__(self) -> dict[str, Any]:
        return given(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Decomposer.__init__(self, **state)

    def decompose(self, matrix: ArrayLike, *, factors: bool = False, forward: Map | None = None,
                  adjoint: Map | None = None) -> Decomposition:
        """As sunder.decompose()."""
        return self._decompose(matrix, factors, forward, adjoint)

    def _decompose(self, matrix: ArrayLike, factors: bool, forward: Map | None = None,
                   adjoint: Map | None = None) -> Decomposition:
        """Its warning points at the caller's caller."""
        if (forward is None) != (adjoint is None):
            raise TypeError("forward and adjoint go together")
        data = as_floats(matrix, 2 if adjoint is None else 1, self.precision)
        solver = check_solver(self, data)
        settings, shape = given(self), data.shape
        settings["precision"] = data.dtype.name
        if adjoint is not None:
            if "operator" not in solver.features:
                raise ValueError(f"{solver.name} cannot take an operator")
            settings.update(measurements=len(data), forward=forward, adjoint=adjoint)
            shape = np.shape(adjoint(data.copy()))
        if len(shape) != 2 or not all(shape):
            raise ValueError(f"expected a matrix with entries, not shape {shape}")

        with self._exclusive:
            problem, self._kept = self._kept, None  # an exception leaves nothing half done
            if not problem or problem.handle.inherited or (problem.settings,
                                                           problem.shape) != (settings, shape):
                problem = Problem(settings, (shape[0], shape[1]))
            problem.set(data)
            result = problem.solve()
            parts = decomposition_of(
                result, low_rank=problem.part(c.RPCA_LOW_RANK), sparse=problem.part(c.RPCA_SPARSE),
                factors=problem.factors(result.rank) if factors else None,
                outlying=problem.outlying() if "outlying_columns" in solver.features else [])
            self._kept = problem if self.warm_start else None
        if not parts.converged:
            warnings.warn(f"{solver.name} stopped after {parts.iterations} iterations, at an error "
                          f"of {parts.error:.2g} with a tolerance of {result.tolerance:.2g}",
                          ConvergenceWarning, stacklevel=3)
        return parts


def decompose(matrix: ArrayLike, solver: str = "ialm", *, factors: bool = False,
              forward: Map | None = None, adjoint: Map | None = None,
              **options: Any) -> Decomposition:
    """Splits a matrix M into a low-rank part L and a sparse part S.

    Ctrl-C stops it at the next iteration. Stopping short of the tolerance is a ConvergenceWarning.

    Args:
        matrix: Real numbers in two dimensions. An entry that is NaN or masked is missing.
        solver: A name from solvers().
        factors: Also give the singular value decomposition of L.
        forward: If only linear measurements of M are known: takes a matrix to a vector of them.
            That vector is then given in place of `matrix`.
        adjoint: Its adjoint, from a vector to a matrix.
        options: The keywords of Options.
    """
    return Decomposer(solver, **options)._decompose(matrix, factors, forward, adjoint)
