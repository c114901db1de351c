"""The headers of include/sunder/ for ctypes, which releases the GIL during every call.

The library's structs grow only at their end, so a declaration here stays right when they do.
"""
import ctypes
from ctypes import (CFUNCTYPE, POINTER, Structure, c_char_p, c_double, c_int, c_int64, c_size_t,
                    c_ssize_t, c_uint, c_void_p)
from pathlib import Path
from typing import Any, Callable, Mapping

import numpy as np

OK, AGAIN, STOPPED_EARLY = range(3)
ERR_ARGUMENT, ERR_MEMORY, ERR_LIMIT, ERR_UNSUPPORTED = -1, -2, -3, -4
ERR_DATA, ERR_NUMERIC, ERR_CANCELLED, ERR_MISMATCH = -5, -6, -7, -8
MIN_SIDE, MAX_SIDE, MAX_PIXELS = 16, 16384, 8192 * 8192
MAX_ZONES = MAX_LINES = 32
CAMERA_DELAY = 1.0
RPCA_MAX_LONG_SIDE, RPCA_MAX_SHORT_SIDE = 1 << 30, 16384
RPCA_LOW_RANK, RPCA_SPARSE, RPCA_INPUT = range(3)

# The values of each enum in order, by the field that holds it.
CHOICES: dict[str, list[Any]] = {
    "mode": ["hybrid", "online", "window"],
    "cpu": ["auto", "c", "avx2", "avx512", "neon"],
    "type": ["motion_start", "motion_end", "scene_change", "outlier_frame", "object_start",
             "object_end", "zone_enter", "zone_leave", "line_cross"],
    "side": [None, "left", "right"],
    "packing": ["rgb", "bgr", "rgba", "bgra"],
    "precision": ["float64", "float32"],
    "svd": ["auto", "gram", "dense", "randomized", "lanczos"],
    "groups": [None, "columns", "rows", "tiles"],
    "retraction": ["orthographic", "projective"],
}
FEATURES = ["warm_start", "missing", "nonnegative", "huber", "outlying_columns", "tune", "operator",
            "groups"]


def each(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class SunderSettings(Structure):
    _fields_ = [("size", c_size_t), *each(c_char_p, "solver without"),
                *each(c_int, "mode cpu scale threads window rank"),
                *each(c_double, "sensitivity absorb_after min_area min_length event_gap")]


class SunderPicture(Structure):
    _fields_ = [("data", c_void_p * 3), ("stride", c_ssize_t * 3)]


class SunderBox(Structure):
    _fields_ = each(c_int, "x y width height")


class SunderResult(Structure):
    _fields_ = [("index", c_int64), ("time", c_double), ("area", c_int64), ("box", SunderBox),
                ("rank", c_int), ("undecided", c_double)]


class SunderPlace(Structure):
    _fields_ = [("time", c_double), *each(c_int, "x y")]


class SunderEvent(Structure):
    _fields_ = [("type", c_int), ("id", c_int64), *each(c_double, "start end"), ("box", SunderBox),
                *each(c_int64, "peak_area object"), *each(c_int, "number side"),
                ("path", POINTER(SunderPlace)), ("path_length", c_int)]


class SunderObject(Structure):
    _fields_ = [("id", c_int64), ("box", SunderBox), ("hidden", c_int), ("start", c_double),
                ("path", POINTER(SunderPlace)), ("path_length", c_int)]


class SunderTracks(Structure):
    _fields_ = [("index", c_int64), ("time", c_double), ("count", c_int),
                ("objects", POINTER(POINTER(SunderObject)))]


class SunderRpcaSolver(Structure):
    _fields_ = [*each(c_char_p, "name family summary"), ("features", c_uint),
                ("tolerance", c_double), ("max_iterations", c_int)]


class SunderRpcaResult(Structure):
    _fields_ = [*each(c_int, "iterations rank converged warm"),
                *each(c_double, "error residual objective nuclear_norm l1_norm sparsity"),
                *each(c_double, "tolerance lam noise mu tau target_sparsity"),
                ("target_rank", c_int), *each(c_double, "gap kappa")]


SunderRpcaProgress = CFUNCTYPE(c_int, c_void_p, POINTER(SunderRpcaResult))
SunderRpcaMap = CFUNCTYPE(c_int, c_void_p, c_void_p, c_void_p)


class SunderRpcaSettings(Structure):
    _fields_ = [("size", c_size_t), ("solver", c_char_p), ("progress", SunderRpcaProgress),
                ("user", c_void_p),
                *each(c_int, "precision svd threads warm_start max_iterations nonnegative rank"),
                *each(c_double, "sparsity tolerance lam noise mu tau huber growth forgetting"),
                ("kappa", c_double),
                *each(c_int, "retraction groups tile_width tile_height frame_width measurements"),
                *each(SunderRpcaMap, "forward adjoint"), ("operator_user", c_void_p)]


_pointer, _status = c_void_p, c_int
PROTOTYPES: dict[str, tuple[Any, ...]] = {  # the result, then the parameters
    "version": (c_char_p,),
    "status_text": (c_char_p, _status),
    "from_rgb": (_status, _pointer, _pointer, c_ssize_t, c_int, c_int, c_int),
    "to_rgb": (_status, _pointer, _pointer, c_ssize_t, c_int, c_int, c_int),

    "default_settings": (None, _pointer, c_size_t),
    "open": (_status, _pointer, _pointer, c_int, c_int),
    "close": (None, _pointer),
    "look_ahead": (_status, _pointer, _pointer, c_double),
    "survey": (_status, _pointer, c_double, c_double),
    "next_sample": (_status, _pointer, _pointer, _pointer),
    "add_sample": (_status, _pointer, _pointer, c_double),
    "send": (_status, _pointer, _pointer, c_double),
    "flush": (_status, _pointer),
    "receive": (_status, _pointer, _pointer),
    "next_event": (_status, _pointer, _pointer),
    "render_mask": (_status, _pointer, _pointer, c_ssize_t),
    "render_background": (_status, _pointer, _pointer),
    "sharpen_background": (_status, _pointer, _pointer, _pointer),
    "set_ignore": (_status, _pointer, _pointer, c_ssize_t),
    "set_sensitivity": (_status, _pointer, c_double),
    "freeze": (None, _pointer, c_int),
    "relearn": (None, _pointer),
    "model_size": (c_size_t, _pointer),
    "save_model": (_status, _pointer, _pointer, c_size_t),
    "load_model": (_status, _pointer, _pointer, c_size_t),

    "track": (_status, _pointer, c_double),
    "add_zone": (_status, _pointer, _pointer, c_ssize_t),
    "add_line": (_status, _pointer, c_double, c_double, c_double, c_double),
    "current_tracks": (_status, _pointer, _pointer),
    "next_tracks": (_status, _pointer, _pointer),

    "rpca_solver": (POINTER(SunderRpcaSolver), c_int),
    "rpca_default_settings": (None, _pointer, c_size_t),
    "rpca_lacking": (c_char_p, _pointer),
    "rpca_memory": (_status, _pointer, c_int, c_int, _pointer),
    "rpca_open": (_status, _pointer, _pointer, c_int, c_int),
    "rpca_close": (None, _pointer),
    "rpca_set_columns": (_status, _pointer, c_int, c_int, _pointer, c_size_t),
    "rpca_set_measurements": (_status, _pointer, _pointer),
    "rpca_tune": (_status, _pointer),
    "rpca_solve": (_status, _pointer),
    "rpca_result": (POINTER(SunderRpcaResult), _pointer),
    "rpca_get_columns": (_status, _pointer, c_int, c_int, c_int, _pointer, c_size_t),
    "rpca_get_factors": (_status, _pointer, c_int, _pointer, _pointer, _pointer),
    "rpca_is_outlying": (c_int, _pointer, c_int),
}

lib = ctypes.CDLL(str(Path(__file__).with_name("libsunder.so")))
for _name, (_result, *_parameters) in PROTOTYPES.items():
    _function = getattr(lib, f"sunder_{_name}")
    _function.restype, _function.argtypes = _result, _parameters


def check(status: int, subject: str) -> int:
    """Raises the exception that suits an error, and passes any other status on."""
    if status < 0:
        kind = {ERR_MEMORY: MemoryError, ERR_NUMERIC: ArithmeticError}.get(status, ValueError)
        raise kind(f"{subject}: {lib.sunder_status_text(status).decode()}")
    return status


def fill(settings: Structure, given: Mapping[str, Any]) -> None:
    """Sets fields from Python's values."""
    for name, value in given.items():
        value = value.item() if isinstance(value, np.generic) else value
        if name in CHOICES:
            if value not in CHOICES[name]:
                raise ValueError(f"{name} must be one of {CHOICES[name]}, not {value!r}")
            value = CHOICES[name].index(value)
        wanted = {c_char_p: "a string", c_int: "an integer", c_double: "a number"}[
            {field[0]: field[1] for field in settings._fields_}[name]]
        try:
            # ctypes would take an integer for the address of a string.
            setattr(settings, name, str.encode(value) if wanted == "a string" else value)
        except TypeError:
            raise TypeError(f"{name} must be {wanted}, not {value!r}") from None
        if wanted == "an integer" and getattr(settings, name) != value:
            raise ValueError(f"{name}={value!r} is out of range")


def check_settings(given: Mapping[str, Any], judge: Callable[[Mapping[str, Any]], int]) -> None:
    """Raises if the library refuses these settings. It does not say which is at fault, so that is
    found by leaving out each in turn."""
    status = judge(given)
    if status < 0:
        culprits = [name for name in given
                    if judge({key: given[key] for key in given if key != name}) >= 0]
        check(status, ", ".join(f"{name}={given[name]!r}" for name in culprits or given))
