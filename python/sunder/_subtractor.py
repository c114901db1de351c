"""The stream of sunder.h behind the interface of OpenCV's background subtractors."""
import math
import numbers
import os
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, Iterable, Literal, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._borders import Borders
from ._guards import Exclusive, one_blas_thread
from ._library import CAMERA_DELAY, check, lib
from ._recording import Capture, Recording, look_ahead, open_recording
from ._records import Event, Object, Result, Tracks
from ._stream import MODEL_HEADER, Image, Stream, check_image, check_settings, shape_of_model

PICKLE_VERSION = 1
News = tuple[tuple[Event, ...], tuple[Tracks, ...]]


def finite(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)


class BackgroundSubtractor:
    """Splits frames into background and foreground, in place of OpenCV's MOG2 or KNN.

    A setting left at None has the library's default. Use a model from one thread at a time.

    Args:
        fps: Frames a second, which times the frames that come without a timestamp.
        order: Of the channels of colour frames.
        ignore: An array of the frames' height and width; nothing is found where it is not 0.
        sharpen: Learn the background's finest detail even where the analysis is at a smaller
            scale. False saves time on large frames, and leaves getBackgroundImage() soft.
        track: Also give the final tracks and the objects' events. Zones or lines switch this on.
        delay: Seconds for which those are held back, to mend gaps; 10 suits a recording.
        zones: By name, each as a polygon's points (x, y), a rectangle's two corners, or an array
            of the frames' height and width that is not 0 inside.
        lines: By name, each as its two points (x, y).
        sensitivity: 2 finds things half as faint as 1 does; from 0.1 to 10.
        absorb_after: Seconds until a thing that has stopped is background.
        min_area: Share of the frame that a thing covers to count as motion.
        min_length: Seconds of motion that make an event.
        event_gap: Seconds without motion that end an event.
        scale: Analyse at 1/scale of the size, up to 16; 0 chooses.
        threads: 0 chooses. Every count gives the same masks.
        mode: Which of the online model and the window's solve make the background.
        solver: Solves the window; a name from solvers().
        window: Frames in the window, from 8 to 256.
        rank: Most directions to learn beside the mean, from 1 to 16.
        without: Stages to switch off, as a list or with commas.
        cpu: The instruction set. Every choice gives the same masks.

    Attributes:
        result: What was found in the latest frame, or None.
        events: Those that came with the latest frame, or with flush().
        tracks: Those of the earlier frames that became final then.
        counts: Of passages, by the name and one of "enter", "leave", "left" and "right".
    """

    def __init__(self, *, fps: float = 25, order: Literal["bgr", "rgb"] = "bgr",
                 ignore: ArrayLike | None = None, sharpen: bool = True, track: bool = False,
                 delay: float = CAMERA_DELAY, zones: Mapping[str, ArrayLike] | None = None,
                 lines: Mapping[str, ArrayLike] | None = None,
                 sensitivity: float | None = None, absorb_after: float | None = None,
                 min_area: float | None = None, min_length: float | None = None,
                 event_gap: float | None = None, scale: int | None = None,
                 threads: int | None = None,
                 mode: Literal["hybrid", "online", "window"] | None = None,
                 solver: str | None = None, window: int | None = None, rank: int | None = None,
                 without: str | Sequence[str] | None = None,
                 cpu: Literal["auto", "c", "avx2", "avx512", "neon"] | None = None) -> None:
        if finite("fps", fps) <= 0:
            raise ValueError(f"fps must be above 0, not {fps}")
        if order not in ("bgr", "rgb"):
            raise ValueError(f"order must be 'bgr' or 'rgb', not {order!r}")
        if finite("delay", delay) < 0:
            raise ValueError(f"delay must be 0 or more, not {delay}")
        if isinstance(without, (list, tuple)):
            without = ",".join(without)
        settings = dict(sensitivity=sensitivity, absorb_after=absorb_after, min_area=min_area,
                        min_length=min_length, event_gap=event_gap, scale=scale, threads=threads,
                        mode=mode, solver=solver, window=window, rank=rank, without=without,
                        cpu=cpu)
        self._settings = {name: value for name, value in settings.items() if value is not None}
        check_settings(self._settings)
        self._fps, self._order, self._sharpen = float(fps), order, bool(sharpen)
        self._borders = Borders(zones, lines)
        self._delay = float(delay) if track or zones or lines else None
        self.counts: Counter[tuple[str, str]] = Counter()
        self._exclusive = Exclusive()
        self._ignore: NDArray[np.bool_] | None = None
        self._clock = 0.0, 0  # a time, and how many frames after it the next one comes
        self._earliest = -math.inf  # the time that the next frame may have
        self._begin(None)
        self.set_ignore(ignore)

    def _begin(self, stream: Stream | None) -> None:
        self._stream = stream
        self._recording: Recording | None = None
        # Until the stream has answered a frame, these stand in for what it cannot yet give.
        self._opening: Image | None = None
        self._loaded: bytes | None = None
        self._loaded_background: Image | None = None
        self.result: Result | None = None
        self.events: tuple[Event, ...] = ()
        self.tracks: tuple[Tracks, ...] = ()

    def _open(self, shape: tuple[int, ...]) -> Stream:
        stream = Stream(self._settings, shape, self._order, self._borders, self._delay)
        stream.ignore(self._ignore)
        return stream

    def _current(self) -> Stream | None:
        if self._stream and self._stream.handle.inherited:
            raise RuntimeError("this model was in use before a fork; pass a pickled copy instead")
        return self._stream

    def _next_time(self) -> float:
        return self._clock[0] + self._clock[1] / self._fps

    def apply(self, image: ArrayLike, fgmask: Image | None = None, learningRate: float = -1, *,
              timestamp: float | None = None) -> Image:
        """Returns the frame's mask: 255 for foreground, and 0 for background and shadows.

        Args:
            image: uint8, in grey, in colour, or in colour with alpha, which is ignored.
            fgmask: Takes the mask, if it is a uint8 array of the frame's height and width.
            learningRate: At 0 nothing is learned, and at 1 the model starts again from this frame.
                At any other value the model chooses its own rates.
            timestamp: Seconds, which must not decrease; 1/fps after the last frame if left out.
        """
        frame, rate = check_image(image), finite("learningRate", learningRate)
        with self._exclusive, one_blas_thread:
            time = self._next_time() if timestamp is None else finite("timestamp", timestamp)
            if time < self._earliest:
                raise ValueError(f"timestamp {time} is before the last, {self._earliest}; "
                                 "call flush() at a break in the input")
            stream = self._current()
            ended: News = (), ()
            if not stream or (rate >= 1 and not stream.fits(frame)):
                stream, ended = self._open(frame.shape), self._flush()
                self._begin(stream)
            stream.check(frame)
            lib.sunder_freeze(stream.handle, rate == 0)
            if rate >= 1:
                lib.sunder_relearn(stream.handle)
                self._recording = None
            if self._recording:
                self._recording.serve(stream)

            self._earliest = time
            self._clock = (self._clock[0], self._clock[1] + 1) if timestamp is None else (time, 1)
            self.result = stream.separate(frame, time)
            events, tracks = self._collect(stream)
            self.events, self.tracks = ended[0] + events, ended[1] + tracks
            self._opening = self._loaded = self._loaded_background = None
            if self._sharpen and stream.is_scaled:
                stream.draw_background()

            mask = stream.mask()
            if isinstance(fgmask, np.ndarray) and fgmask.shape == mask.shape \
                    and fgmask.dtype == mask.dtype:
                np.copyto(fgmask, mask)
                return fgmask
            return mask.copy()

    def _collect(self, stream: Stream) -> News:
        events = tuple(stream.events())
        for event in events:
            if (name := event.line if event.zone is None else event.zone) is not None:
                self.counts[name, event.direction or event.type.removeprefix("zone_")] += 1
        return events, tuple(stream.final_tracks())

    @property
    def objects(self) -> tuple[Object, ...]:
        """Those of the latest frame as they are known now, without delay."""
        with self._exclusive:
            stream = self._current()
            return stream.objects() if stream else ()

    def _answered(self) -> Stream | None:
        """The stream, if it has layers to draw and a model to save. One that is only primed gets
        them from a look at the recording's first frame."""
        stream = self._current()
        if stream and self._opening is not None:
            with one_blas_thread:
                lib.sunder_freeze(stream.handle, True)
                self.result = stream.separate(self._opening, self._next_time())
                self._opening = None
                self._flush()
        return stream if self.result else None

    def getBackgroundImage(self) -> Image | None:
        """The background at the latest frame and in its format, or None before any."""
        with self._exclusive:
            stream, loaded = self._answered(), self._loaded_background
            return stream.background() if stream else None if loaded is None else loaded.copy()

    def getForegroundImage(self) -> Image | None:
        """The latest frame with 0 wherever its mask is 0, or None before any."""
        with self._exclusive:
            stream = self._answered()
            return stream.foreground() if stream else None

    def _flush(self) -> News:
        stream = self._current()
        self._earliest = -math.inf
        if not stream:
            return (), ()
        check(lib.sunder_flush(stream.handle), "flush")
        return self._collect(stream)

    def flush(self) -> tuple[Event, ...]:
        """Marks an end or a break in the input, and returns the events that end there. The
        background is kept, and the next frame may have any timestamp."""
        with self._exclusive:
            (self.events, self.tracks), self._recording = self._flush(), None
            return self.events

    def prime(self, recording: Capture | Iterable[ArrayLike], *,
              start: float = 0) -> "BackgroundSubtractor":
        """Starts a new model from a look ahead, which leaves out of the background whatever stands
        in the first frames. Then apply() the recording from its first frame.

        Args:
            recording: A sequence of frames, or a cv2.VideoCapture that can seek, is sampled now and
                every few minutes of apply(); a capture is put back where it was. Of any other
                iterable, the opening is used up.
            start: The time of its first frame.
        """
        start = finite("start", start)
        opening, source = open_recording(recording, start, self._fps)
        with self._exclusive, one_blas_thread:
            stream = self._open(opening.shape)
            if isinstance(source, Recording):
                source.survey(stream)
            else:
                look_ahead(stream, source, start, self._fps)
            self._begin(stream)
            self._recording = source if isinstance(source, Recording) else None
            self._opening = opening
            self._clock, self._earliest = (start, 0), -math.inf
        return self

    def set_ignore(self, areas: ArrayLike | None) -> None:
        """From the next frame on, finds nothing where `areas` is not 0. None looks everywhere."""
        flags = None if areas is None else np.array(areas, bool)
        if flags is not None and flags.ndim != 2:
            raise ValueError(f"ignore must be height x width, not of shape {flags.shape}")
        with self._exclusive:
            if stream := self._current():
                stream.ignore(flags)
            self._ignore = flags

    def set_sensitivity(self, sensitivity: float) -> None:
        """Changes that setting from the next frame on."""
        sensitivity = finite("sensitivity", sensitivity)
        check_settings({"sensitivity": sensitivity})
        with self._exclusive:
            if stream := self._current():
                check(lib.sunder_set_sensitivity(stream.handle, sensitivity), "sensitivity")
            self._settings["sensitivity"] = sensitivity

    def _model(self) -> bytes | None:
        stream = self._answered()
        return stream.save() if stream else self._loaded

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the learned background as `sunder --save-model` does, whole or not at all."""
        with self._exclusive:
            model = self._model()
        if model is None:
            raise RuntimeError("there is no model to save before the first frame")
        target = Path(path).resolve()
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            draft = Path(folder, target.name)
            draft.write_bytes(model)
            draft.replace(target)

    def _load(self, model: bytes, name: str) -> None:
        stream = self._open(shape_of_model(model, name))
        stream.load(model, name)
        self._begin(stream)
        self._loaded, self._earliest = model, -math.inf

    def load(self, path: str | os.PathLike[str]) -> "BackgroundSubtractor":
        """Replaces the learned background with a saved one, keeps the settings, and returns the
        model. After an error nothing has changed."""
        with open(path, "rb") as file:
            header = file.read(MODEL_HEADER.size)
            shape_of_model(header, str(path))  # before a video is read into memory
            model = header + file.read()
        with self._exclusive:
            self._load(model, str(path))
        return self

    def __getstate__(self) -> dict[str, Any]:
        with self._exclusive:
            stream = self._answered()
            tracking = {} if self._delay is None else dict(
                track=True, delay=self._delay, zones=self._borders.zones, lines=self._borders.lines)
            return dict(
                version=PICKLE_VERSION, clock=self._clock, model=self._model(),
                background=stream.background() if stream else self._loaded_background,
                keywords=dict(self._settings, fps=self._fps, order=self._order, ignore=self._ignore,
                              sharpen=self._sharpen, **tracking))

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        if state["version"] > PICKLE_VERSION:
            raise ValueError("this model was pickled by a later release of sunder")
        BackgroundSubtractor.__init__(self, **state["keywords"])
        if state["model"]:
            self._load(state["model"], "the pickled model")
        self._clock, self._loaded_background = state["clock"], state["background"]
