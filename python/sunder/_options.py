"""The settings of rpca.h, listed once for decompose(), Decomposer and RobustPCA."""
from dataclasses import dataclass, fields
from typing import Any, Callable, Literal

from numpy.typing import DTypeLike

from ._records import Progress


@dataclass(kw_only=True, eq=False, repr=False)
class Options:
    """How to decompose a matrix M into L + S. What is left at None is chosen from the data, and a
    solver ignores the numbers that it has no use for.

    Args:
        solver: A name from solvers().
        lam: The weight of |S|_1 against |L|_*.
        noise: The Frobenius norm of the dense noise.
        mu: In the penalty forms, the weight of |L|_* against half the squared misfit.
        tau: In the flipped forms, the bound on the norm of (L, S).
        rank: For non-convex solvers, the bound on the rank of L.
        sparsity: For solvers that count S, the bound on the share of it that is not 0.
        nonnegative: S >= 0.
        huber: Misfits larger than this count linearly.
        groups: What S is sparse by, in place of single entries.
        tile_width: In entries, for groups="tiles".
        tile_height: Likewise.
        frame_width: For groups="tiles", if each column is a picture: the length of its lines.
        kappa: For `lbd`, the weight of the norms of the columns against |L|_*.
        forgetting: For `online`, the weight that the past keeps at each column.
        retraction: For `manifold`, how it returns to the matrices of its rank.
        growth: The factor by which a rising penalty grows at each step.
        tune: First search for the lam, and the mu, noise or tau, that best predict held-out
            entries. That takes about 50 solves.
        tolerance: Bounds the solver's stopping measure, relative to |M|_F.
        max_iterations: Stops there, with a ConvergenceWarning.
        warm_start: Start from the last answer, if at most half the columns have changed.
        precision: Of the work and the answer; by default float32 for a matrix of float32, and
            float64 for any other.
        svd: How singular values are found.
        threads: 1 by default, and 0 for every processor. Every count gives the same bits.
        progress: Called with a Progress after every iteration, on the solver's own thread. If it
            returns True the solver stops early.
    """
    solver: str = "ialm"
    lam: float | None = None
    noise: float | None = None
    mu: float | None = None
    tau: float | None = None
    rank: int | None = None
    sparsity: float | None = None
    nonnegative: bool = False
    huber: float | None = None
    groups: Literal["columns", "rows", "tiles"] | None = None
    tile_width: int | None = None
    tile_height: int | None = None
    frame_width: int | None = None
    kappa: float | None = None
    forgetting: float | None = None
    retraction: Literal["orthographic", "projective"] | None = None
    growth: float | None = None
    tune: bool = False
    tolerance: float | None = None
    max_iterations: int | None = None
    warm_start: bool = False
    precision: DTypeLike = None
    svd: Literal["auto", "gram", "dense", "randomized", "lanczos"] | None = None
    threads: int | None = None
    progress: Callable[[Progress], bool | None] | None = None


def given(options: Options) -> dict[str, Any]:
    """Those that are set."""
    values = {field.name: getattr(options, field.name) for field in fields(Options)}
    return {name: value for name, value in values.items()
            if value is not None and value is not False}
