"""One stream of sunder.h with the memory that it reads and writes. The library never sees an array
of the caller's, so their strides, and what becomes of them later, do not matter."""
import ctypes
import struct
from ctypes import POINTER, byref
from typing import Any, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from . import _library as c
from ._borders import Borders
from ._guards import Handle
from ._library import check, lib
from ._records import Event, Object, Result, Tracks, event_of, result_of, tracks_of

Image = NDArray[np.uint8]
NEUTRAL = 128
UNSCALED = 768 * 576  # the most pixels that the library chooses to analyse in full
MODEL_MAGIC = b"\x89SUNDER\n"
MODEL_HEADER = struct.Struct("<12xII")  # after the magic and the version, the width and the height


def open_handle(handle: Handle, given: Mapping[str, Any], width: int, height: int) -> int:
    settings = c.SunderSettings()
    lib.sunder_default_settings(byref(settings), ctypes.sizeof(settings))
    c.fill(settings, given)
    status: int = lib.sunder_open(byref(handle), byref(settings), width, height)
    handle.own(lib.sunder_close)
    return status


def check_settings(given: Mapping[str, Any]) -> None:
    c.check_settings(given, lambda some: open_handle(Handle(), some, c.MIN_SIDE, c.MIN_SIDE))


def check_image(image: object) -> Image:
    """The image as height x width if it is grey, and otherwise with its channels last."""
    if image is None:
        raise TypeError("the frame is None: did reading it fail?")
    array = np.asarray(image)
    if array.dtype != np.uint8:
        found = array.dtype if array.ndim else type(image).__name__
        raise TypeError(f"a frame must be an array of uint8, not {found}")
    if array.ndim < 2 or array.shape[2:] not in [(), (1,), (3,), (4,)] or not array.size:
        raise ValueError("a frame must be height x width, with 1, 3 or 4 channels, "
                         f"not of shape {array.shape}")
    return array[..., 0] if array.shape[2:] == (1,) else array


def padded(shape: tuple[int, ...]) -> tuple[int, int]:
    """Frames below the library's least size fill a corner of a larger picture."""
    return max(shape[0], c.MIN_SIDE), max(shape[1], c.MIN_SIDE)


def corner(plane: Image, like: NDArray[Any]) -> Image:
    return plane[:like.shape[0], :like.shape[1]]


class Picture:
    """Planes of YUV 4:2:0, for the library in colour or in grey."""

    def __init__(self, height: int, width: int) -> None:
        self.luma = np.full((height, width), NEUTRAL, np.uint8)
        self.chroma = np.full((2, (height + 1) // 2, (width + 1) // 2), NEUTRAL, np.uint8)
        planes = [self.luma, *self.chroma]
        addresses = tuple(plane.ctypes.data for plane in planes)
        strides = tuple(plane.shape[1] for plane in planes)
        self.colour = byref(c.SunderPicture(addresses, strides))
        self.grey = byref(c.SunderPicture(addresses[:1], strides))


class Stream:
    """Frames of one shape, which the first of them settles."""

    def __init__(self, settings: Mapping[str, Any], shape: tuple[int, ...], order: str,
                 borders: Borders, delay: float | None) -> None:
        """Without a delay, it gives no final tracks and no events of objects."""
        height, width = padded(shape)
        if max(height, width) > c.MAX_SIDE or height * width > c.MAX_PIXELS:
            raise ValueError(f"a frame of {width}x{height} is too large: the limits are "
                             f"{c.MAX_SIDE} pixels a side and {c.MAX_PIXELS} in all")
        self.handle = Handle()
        check(open_handle(self.handle, settings, width, height), "cannot open a stream")
        self.is_scaled: bool = (settings.get("scale") or height * width / UNSCALED) > 1
        self._order = order
        self._input, self._background = Picture(height, width), Picture(height, width)
        self._mask = np.zeros((height, width), np.uint8)
        self._mask_rows = self._mask.ctypes.data, width
        self._frame = np.empty(0, np.uint8)  # a copy of the latest
        self._drawn = False  # the background, for that frame
        self._borders, self._tracks = borders, delay is not None
        check(lib.sunder_track(self.handle, delay or 0), "cannot follow objects")
        self._add_borders(*shape[:2])

    def _add_borders(self, height: int, width: int) -> None:
        for name in self._borders.zones:
            flags, mask = self._borders.zone_in(name, height, width), np.zeros_like(self._mask)
            np.copyto(corner(mask, flags), flags)
            check(lib.sunder_add_zone(self.handle, mask.ctypes.data, mask.shape[1]), name)
        for name in self._borders.lines:
            ends = self._borders.line_in(name, height, width)
            check(lib.sunder_add_line(self.handle, *ends.flat), name)

    def _packed(self, image: Image) -> tuple[int, ...]:
        """The arguments of rgb.h for a contiguous image."""
        height, width, channels = image.shape
        packing = c.CHOICES["packing"].index(self._order + "a" * (channels == 4))
        return image.ctypes.data, width * channels, packing, width, height

    def fits(self, image: Image) -> bool:
        if self._frame.size:
            return image.shape == self._frame.shape
        return padded(image.shape) == self._mask.shape

    def check(self, image: Image) -> None:
        if not self.fits(image):
            shape = (self._frame if self._frame.size else self._mask).shape
            raise ValueError(f"this model is for frames of shape {shape}, not {image.shape}; "
                             "learningRate=1 starts a new one")

    def take(self, image: Image) -> Any:
        """The image as a picture for the library, until the next call."""
        self.check(image)
        if not self._frame.size:
            self._frame = np.empty(image.shape, np.uint8)
        np.copyto(self._frame, image)
        if image.ndim == 2:
            np.copyto(corner(self._input.luma, image), image)
            return self._input.grey
        check(lib.sunder_from_rgb(self._input.colour, *self._packed(self._frame)), "frame")
        return self._input.colour

    def separate(self, image: Image, time: float) -> Result:
        result = POINTER(c.SunderResult)()
        lib.sunder_receive(self.handle, byref(result))  # one that Ctrl-C has left behind
        self._drawn = False
        check(lib.sunder_send(self.handle, self.take(image), time), "frame")
        check(lib.sunder_receive(self.handle, byref(result)), "frame")
        check(lib.sunder_render_mask(self.handle, *self._mask_rows), "mask")
        return result_of(result.contents)

    def events(self) -> Iterator[Event]:
        event = POINTER(c.SunderEvent)()
        while lib.sunder_next_event(self.handle, byref(event)) == c.OK:
            if self._tracks or not event.contents.object:
                yield event_of(event.contents, self._borders.zones, self._borders.lines)

    def final_tracks(self) -> Iterator[Tracks]:
        tracks = POINTER(c.SunderTracks)()
        while self._tracks and lib.sunder_next_tracks(self.handle, byref(tracks)) == c.OK:
            yield tracks_of(tracks.contents)

    def objects(self) -> tuple[Object, ...]:
        tracks = POINTER(c.SunderTracks)()
        known = lib.sunder_current_tracks(self.handle, byref(tracks)) == c.OK
        return tracks_of(tracks.contents).objects if known else ()

    def mask(self) -> Image:
        return corner(self._mask, self._frame)

    def foreground(self) -> Image:
        return self._frame & (self.mask() if self._frame.ndim == 2 else self.mask()[..., None])

    def draw_background(self) -> None:
        """Also learns the detail that an analysis at a smaller scale lacks."""
        if not self._drawn:
            picture = self._background.colour
            check(lib.sunder_render_background(self.handle, picture), "background")
            check(lib.sunder_sharpen_background(self.handle, picture, self._input.grey),
                  "background")
            self._drawn = True

    def background(self) -> Image:
        self.draw_background()
        if self._frame.ndim == 2:
            return corner(self._background.luma, self._frame).copy()
        image = np.empty_like(self._frame)
        check(lib.sunder_to_rgb(self._background.colour, *self._packed(image)), "background")
        return image

    def ignore(self, areas: NDArray[np.bool_] | None) -> None:
        if areas is None:
            lib.sunder_set_ignore(self.handle, None, 0)
            return
        if padded(areas.shape) != self._mask.shape:
            raise ValueError(f"ignore has shape {areas.shape}, but frames have {self._mask.shape}")
        mask = np.ones_like(self._mask)
        np.copyto(corner(mask, areas), areas)
        lib.sunder_set_ignore(self.handle, mask.ctypes.data, mask.shape[1])

    def save(self) -> bytes:
        model = ctypes.create_string_buffer(lib.sunder_model_size(self.handle))
        check(lib.sunder_save_model(self.handle, model, len(model)), "cannot save the model")
        return model.raw

    def load(self, model: bytes, name: str) -> None:
        status = lib.sunder_load_model(self.handle, model, len(model))
        if status == c.ERR_MISMATCH:
            raise ValueError(f"{name}: was saved with another scale, or a higher rank")
        check(status, name)


def shape_of_model(model: bytes, name: str) -> tuple[int, int]:
    """The frames' height and width, from the opening bytes of a saved model."""
    if len(model) < MODEL_HEADER.size or not model.startswith(MODEL_MAGIC):
        raise ValueError(f"{name}: is not a model of sunder's")
    width, height = MODEL_HEADER.unpack_from(model)
    return height, width
