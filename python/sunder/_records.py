"""What the library reports. Later releases may add fields, with defaults for older pickles."""
import math
from dataclasses import dataclass, field
from typing import Any, Iterable, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._library import (CHOICES, FEATURES, SunderBox, SunderEvent, SunderObject, SunderResult,
                       SunderRpcaResult, SunderRpcaSolver, SunderTracks)

Matrix = NDArray[np.floating[Any]]


class Box(NamedTuple):
    """A rectangle in pixels of the frame, as OpenCV takes one."""
    x: int
    y: int
    width: int
    height: int


class Place(NamedTuple):
    """Where the middle of the lower edge of an object's box was, and when."""
    x: int
    y: int
    time: float


@dataclass(frozen=True, kw_only=True)
class Object:
    """A thing that is followed from frame to frame."""
    id: int  # from 1
    box: Box
    hidden: bool  # it is out of sight, and its box is inferred
    start: float  # when it was first seen
    path: tuple[Place, ...] = field(repr=False)  # from there to here, in up to 32 places


@dataclass(frozen=True, kw_only=True)
class Tracks:
    """The objects of one frame, with all that the frames after it have shown."""
    time: float
    objects: tuple[Object, ...]


@dataclass(frozen=True, kw_only=True)
class Result:
    """What was found in one frame."""
    time: float  # seconds
    area: int  # pixels of foreground
    box: Box | None  # around all that counts as motion
    rank: int  # of the background


@dataclass(frozen=True, kw_only=True)
class Event:
    """Something that happened. Later releases may add types: skip those that you don't know.

    The types are "motion_start", "motion_end", "scene_change" and "outlier_frame", and for a model
    that tracks, "object_start", "object_end", "zone_enter", "zone_leave" and "line_cross".
    """
    type: str
    id: int  # pairs a motion's start with its end
    start: float  # seconds
    end: float
    box: Box | None  # around all of the motion so far, or the object's
    peak_area: int  # most pixels in motion in one frame
    object: int | None = None  # its id
    zone: str | None = None
    line: str | None = None
    direction: str | None = None  # "left" or "right", as seen along the line
    path: tuple[Place, ...] = field(default=(), repr=False)  # at an object's end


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


def path_of(holder: SunderEvent | SunderObject) -> tuple[Place, ...]:
    return tuple(Place(place.x, place.y, place.time) for place in holder.path[:holder.path_length])


def event_of(event: SunderEvent, zones: Iterable[str], lines: Iterable[str]) -> Event:
    kind = CHOICES["type"][event.type]
    return Event(type=kind, id=event.id, start=event.start, end=event.end, box=box_of(event.box),
                 peak_area=event.peak_area, object=event.object or None,
                 zone=list(zones)[event.number] if kind.startswith("zone") else None,
                 line=list(lines)[event.number] if kind.startswith("line") else None,
                 direction=CHOICES["side"][event.side], path=path_of(event))


def object_of(found: SunderObject) -> Object:
    box = found.box
    return Object(id=found.id, box=Box(box.x, box.y, box.width, box.height),
                  hidden=bool(found.hidden), start=found.start, path=path_of(found))


def tracks_of(tracks: SunderTracks) -> Tracks:
    return Tracks(time=tracks.time,
                  objects=tuple(object_of(each.contents) for each in tracks.objects[:tracks.count]))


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
