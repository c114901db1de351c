"""The zones and lines of a BackgroundSubtractor."""
from typing import Any, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import MAX_LINES, MAX_ZONES, MIN_SIDE

Points = NDArray[np.float64]  # a row of x and y for each
Flags = NDArray[np.bool_]
FARTHEST = 1e6  # pixels: far outside any frame


def named(kind: str, shapes: Mapping[str, ArrayLike] | None, most: int) -> dict[str, NDArray[Any]]:
    if shapes is None:
        return {}
    if not isinstance(shapes, Mapping) or not all(isinstance(name, str) for name in shapes):
        raise TypeError(f"{kind}s must be a dictionary with names for keys")
    if len(shapes) > most:
        raise ValueError(f"there can be at most {most} {kind}s, not {len(shapes)}")
    arrays = {}
    for name, shape in shapes.items():
        try:
            arrays[name] = np.array(shape)
        except ValueError:
            raise ValueError(f"{kind} {name!r}: its rows differ in length") from None
        if arrays[name].dtype.kind not in "buif":
            raise TypeError(f"{kind} {name!r}: must hold numbers")
    return arrays


def as_points(array: NDArray[Any]) -> Points | None:
    """Also of a contour of OpenCV's."""
    if array.shape[1:] not in [(2,), (1, 2)] or not (np.abs(array) <= FARTHEST).all():
        return None
    return array.reshape(-1, 2).astype(np.float64)


def check_zone(name: str, array: NDArray[Any]) -> Points | Flags:
    if array.ndim == 2 and array.shape[1] > 2:
        return array.astype(bool)
    points = as_points(array)
    if points is None or len(points) < 2:
        raise ValueError(f"zone {name!r}: must be points (x, y), or an array of height x width")
    if len(points) > 2:
        return points
    (left, top), (right, bottom) = points
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


def check_line(name: str, array: NDArray[Any]) -> Points:
    points = as_points(array)
    if points is None or len(points) != 2 or np.hypot(*(points[1] - points[0])) < 1:
        raise ValueError(f"line {name!r}: must be two points (x, y), a pixel or more apart")
    return points


def fill(polygon: Points, height: int, width: int) -> Flags:
    """The pixels whose centre is inside, by the even-odd rule."""
    turns = np.zeros((height, width + 1), bool)
    centres = np.arange(height) + 0.5
    for (x0, y0), (x1, y1) in zip(polygon, np.roll(polygon, -1, axis=0)):
        rows = np.flatnonzero((y0 <= centres) != (y1 <= centres))
        crossings = x0 + (centres[rows] - y0) / (y1 - y0) * (x1 - x0)
        turns[rows, np.ceil(crossings - 0.5).clip(0, width).astype(int)] ^= True
    inside: Flags = np.logical_xor.accumulate(turns, axis=1)
    return inside[:, :-1]


def meets(line: Points, height: int, width: int) -> bool:
    """Whether part of the line lies within a frame."""
    x, y = (np.array([(0, 0), (width, 0), (0, height), (width, height)]) - line[0]).T
    along = line[1] - line[0]
    sides = along[0] * y - along[1] * x
    return bool(sides.min() < 0 < sides.max() and (line.max(axis=0) > 0).all()
                and (line.min(axis=0) < (width, height)).all())


class Borders:
    """As far as they can be checked without the frames' size."""

    def __init__(self, zones: Mapping[str, ArrayLike] | None,
                 lines: Mapping[str, ArrayLike] | None) -> None:
        self.zones = {name: check_zone(name, array)
                      for name, array in named("zone", zones, MAX_ZONES).items()}
        self.lines = {name: check_line(name, array)
                      for name, array in named("line", lines, MAX_LINES).items()}

    def zone_in(self, name: str, height: int, width: int) -> Flags:
        zone: NDArray[Any] = self.zones[name]
        flags = zone if zone.dtype == bool else fill(zone, height, width)
        # A loaded model knows the size of tiny frames only as padded.
        if (np.maximum(flags.shape, MIN_SIDE) != np.maximum((height, width), MIN_SIDE)).any():
            raise ValueError(f"zone {name!r}: has shape {flags.shape}, "
                             f"but frames have {(height, width)}")
        if not flags.any():
            raise ValueError(f"zone {name!r}: covers no pixel of a frame of {width}x{height}")
        return flags

    def line_in(self, name: str, height: int, width: int) -> Points:
        if not meets(self.lines[name], height, width):
            raise ValueError(f"line {name!r}: lies outside a frame of {width}x{height}")
        return self.lines[name]
