"""Answers the library's requests for frames from ahead in a recording."""
import itertools
import math
import os
from ctypes import byref, c_double
from typing import Any, Iterable, Iterator, Protocol, runtime_checkable

from ._library import AGAIN, OK, check, lib
from ._stream import Image, Stream, check_image

POSITION, FRAME_COUNT = 1, 7  # OpenCV's CAP_PROP_POS_FRAMES and CAP_PROP_FRAME_COUNT
NEARBY = 25  # frames that are read rather than sought, since a seek goes back to a key frame
ROUNDING = 1e-3  # frames


@runtime_checkable
class Capture(Protocol):
    """As much of cv2.VideoCapture as is used."""

    def read(self) -> tuple[bool, Any]: ...
    def get(self, __property: int) -> float: ...
    def set(self, __property: int, __value: float) -> bool: ...


class Recording:
    """The frames of a sequence."""

    def __init__(self, frames: Any, start: float, fps: float) -> None:
        self.frames, self.start, self.fps = frames, start, fps

    def __len__(self) -> int:
        return len(self.frames)

    def frame(self, index: int) -> Image | None:
        return check_image(self.frames[index]) if index < len(self) else None

    def put_back(self) -> None:
        """Undoes what reading has done to the caller's object."""

    def survey(self, stream: Stream) -> None:
        end = self.start + len(self) / self.fps
        check(lib.sunder_survey(stream.handle, self.start, end), "recording")
        self.serve(stream)

    def serve(self, stream: Stream) -> None:
        """Call before every frame."""
        earliest, latest = c_double(), c_double()
        try:
            while lib.sunder_next_sample(stream.handle, byref(earliest), byref(latest)) == OK:
                index = max(math.ceil((earliest.value - self.start) * self.fps - ROUNDING), 0)
                image = self.frame(index)
                check(lib.sunder_add_sample(stream.handle,
                                            None if image is None else stream.take(image),
                                            self.start + index / self.fps), "recording")
        finally:
            self.put_back()


class CapturedRecording(Recording):
    """The frames of a capture from where it stands. The caller may be reading it too."""

    def __init__(self, capture: Capture, start: float, fps: float) -> None:
        super().__init__(capture, start, fps)
        self._first = int(capture.get(POSITION))
        self._length = int(capture.get(FRAME_COUNT)) - self._first
        self._found_at: float | None = None
        if self._first < 0 or self._length < 1:
            raise ValueError("cannot prime from this capture: it is closed, live, or at its end")

    def __len__(self) -> int:
        return self._length

    def frame(self, index: int) -> Image | None:
        position = self.frames.get(POSITION)
        if self._found_at is None:
            self._found_at = position
        ahead = self._first + index - int(position)
        if not 0 <= ahead < NEARBY:
            if index >= len(self) or not self.frames.set(POSITION, self._first + index):
                return None
            ahead = 0
        for _ in range(ahead + 1):
            found, image = self.frames.read()
        return check_image(image) if found else None

    def put_back(self) -> None:
        position, self._found_at = self._found_at, None
        moved = position is not None and position != self.frames.get(POSITION)
        if moved and not self.frames.set(POSITION, position):
            raise ValueError("cannot prime from this capture: it cannot seek")


def open_recording(frames: Any, start: float,
                   fps: float) -> tuple[Image, Recording | Iterator[object]]:
    """Its first frame, and all of it in the form that the library can use best."""
    if isinstance(frames, (str, bytes, os.PathLike)):
        raise TypeError("a recording is frames, not a file's name: open it with cv2.VideoCapture")
    source: Recording | Iterator[object]
    if isinstance(frames, Capture) or hasattr(frames, "__len__") and hasattr(frames, "__getitem__"):
        kind = CapturedRecording if isinstance(frames, Capture) else Recording
        source = kind(frames, start, fps)
        first = source.frame(0)
        source.put_back()
    else:
        rest = iter(frames)
        first = next(rest, None)
        source = itertools.chain([first], rest)
    if first is None:
        raise ValueError("the recording has no frames")
    return check_image(first).copy(), source


def look_ahead(stream: Stream, frames: Iterable[object], start: float, fps: float) -> None:
    """Reads no more frames than the library wants."""
    for index, frame in enumerate(frames):
        picture = stream.take(check_image(frame))
        if check(lib.sunder_look_ahead(stream.handle, picture, start + index / fps),
                 "recording") != AGAIN:
            break
