"""What the library reports. Later releases may add fields, with defaults for older pickles."""
import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._library import (CHOICES, FEATURES, SunderBox, SunderEvent, SunderResult, SunderRpcaResult,
                       SunderRpcaSolver)

Matrix = NDArray[np.floating[Any]]


class Box(NamedTuple):
    """A rectangle in pixels of the frame, as OpenCV takes one."""
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True, kw_only=True)
class Result:
    """What was found in one frame."""
    time: float  # seconds
    area: int  # pixels of foreground
    box: Box | None  # around all that counts as motion
    rank: int  # of the background


@dataclass(frozen=True, kw_only=True)
class Event:
    """Something that happened. Later releases may add types: skip those that you don't know."""
    type: str  # "motion_start", "motion_end", "scene_change" or "outlier_frame"
    id: int  # pairs a motion's start with its end
    start: float  # seconds
    end: float
    box: Box | None  # around all of the motion so far
    peak_area: int  # most pixels in motion in one frame


@dataclass(frozen=True, kw_only=True)
class Solver:
    """A method of robust PCA."""
    name: str
    family: str
    summary: str
    features: frozenset[str]  # what it can take or do, such as "missing" or "warm_start"
    tolerance: float  # its default, in float64
    max_iterations: int  # its default


@dataclass(frozen=True, kw_only=True, eq=False)
class Progress:
    """The state of a solve."""
    iterations: int
    rank: int  # of L
    error: float  # the solver's own stopping measure, relative to |M|_F
    residual: float  # |M - L - S|_F / |M|_F
    objective: float  # |L|_* + lam |S|_1; solvers without an SVD leave it NaN until the end


class Factors(NamedTuple):
    """L = u * values @ vt, as numpy.linalg.svd() gives it, up to the rank of L."""
    u: Matrix
    values: Matrix
    vt: Matrix


@dataclass(frozen=True, kw_only=True, eq=False)
class Decomposition(Progress):
    """The parts of a matrix, and how the solve ended."""
    low_rank: Matrix = field(repr=False)  # L, which fills in missing entries
    sparse: Matrix = field(repr=False)  # S, which is 0 at them
    factors: Factors | None = field(repr=False)  # if they were asked for
    outlying: list[int]  # the columns, or rows, that do not belong; few solvers look for them
    converged: bool
    warm: bool  # it started from the last answer
    gap: float | None  # a convex solver's bound on how far it is from its optimum, as a share
    nuclear_norm: float  # of L
    l1_norm: float  # of S
    sparsity: float  # share of S that is not 0
    parameters: dict[str, float]  # those in force, given or chosen, under their keywords


def box_of(box: SunderBox) -> Box | None:
    return Box(box.x, box.y, box.width, box.height) if box.width else None


def result_of(result: SunderResult) -> Result:
    return Result(time=result.time, area=result.area, box=box_of(result.box), rank=result.rank)


def event_of(event: SunderEvent) -> Event:
    return Event(type=CHOICES["type"][event.type], id=event.id, start=event.start, end=event.end,
                 box=box_of(event.box), peak_area=event.peak_area)


def solver_of(solver: SunderRpcaSolver) -> Solver:
    features = (name for bit, name in enumerate(FEATURES) if solver.features >> bit & 1)
    return Solver(name=solver.name.decode(), family=solver.family.decode(),
                  summary=solver.summary.decode(), features=frozenset(features),
                  tolerance=solver.tolerance, max_iterations=solver.max_iterations)


def progress_of(state: SunderRpcaResult) -> Progress:
    return Progress(iterations=state.iterations, rank=state.rank, error=state.error,
                    residual=state.residual, objective=state.objective)


def decomposition_of(end: SunderRpcaResult, **parts: Any) -> Decomposition:
    parameters = dict(tolerance=end.tolerance, lam=end.lam, noise=end.noise, mu=end.mu, tau=end.tau,
                      kappa=end.kappa, rank=end.target_rank, sparsity=end.target_sparsity)
    return Decomposition(**vars(progress_of(end)), **parts, converged=bool(end.converged),
                         warm=bool(end.warm), gap=None if math.isnan(end.gap) else end.gap,
                         nuclear_norm=end.nuclear_norm, l1_norm=end.l1_norm, sparsity=end.sparsity,
                         parameters={name: value for name, value in parameters.items() if value})
