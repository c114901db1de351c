"""One handle of rpca.h, and the calls back into Python."""
import ctypes
import os
from concurrent.futures import ThreadPoolExecutor
from ctypes import byref
from typing import Any, Callable, Mapping

import numpy as np

from . import _library as c
from ._guards import Handle, one_blas_thread
from ._library import check, lib
from ._records import Factors, Matrix, Progress, progress_of

Map = Callable[[Matrix], Any]


class Callbacks:
    """An exception cannot pass through C. So it is kept, and the solver is asked to stop."""

    def __init__(self) -> None:
        self.error: BaseException | None = None

    def guarded(self, call: Callable[..., object]) -> Callable[..., bool]:
        def callback(user: int, *arguments: object) -> bool:
            try:
                return bool(self.error is not None or call(*arguments))
            except BaseException as error:
                self.error = error
                return True
        return callback

    def progress(self, listener: Callable[[Progress], object] | None) -> Any:
        return c.SunderRpcaProgress(self.guarded(
            lambda state: listener and state[0].iterations and listener(progress_of(state[0]))))

    def map(self, name: str, function: Map, dtype: str, source: tuple[int, ...],
            target: tuple[int, ...]) -> Any:
        def call(source_address: int, target_address: int) -> None:
            given = np.empty(source, dtype, order="F")
            ctypes.memmove(given.ctypes.data, source_address, given.nbytes)
            answer = np.asfortranarray(function(given), dtype)
            if answer.shape != target:
                raise ValueError(f"{name} must return shape {target}, not {answer.shape}")
            ctypes.memmove(target_address, answer.ctypes.data, answer.nbytes)
        return c.SunderRpcaMap(self.guarded(call))


class Problem:
    """The settings are those of Options, with the precision. An operator's are `measurements`,
    `forward` and `adjoint`."""

    def __init__(self, settings: Mapping[str, Any], shape: tuple[int, int]) -> None:
        if max(shape) > c.RPCA_MAX_LONG_SIDE or min(shape) > c.RPCA_MAX_SHORT_SIDE:
            raise ValueError(f"a matrix of shape {shape} is too large: the limits are "
                             f"{c.RPCA_MAX_SHORT_SIDE} and {c.RPCA_MAX_LONG_SIDE} a side")
        self.settings, self.shape = settings, shape
        given = dict(settings)
        self._dtype = dtype = given.pop("precision")
        self._tune = given.pop("tune", False)
        self._callbacks = callbacks = Callbacks()
        self._fixed = dict(progress=callbacks.progress(given.pop("progress", None)))
        if count := given.pop("measurements", 0):
            self._fixed["measurements"] = count
            for name, source, target in ("forward", shape, (count,)), ("adjoint", (count,), shape):
                self._fixed[name] = callbacks.map(name, given.pop(name), dtype, source, target)

        filled, needed = self._filled(given), ctypes.c_uint64()
        if lacking := lib.sunder_rpca_lacking(filled):
            raise ValueError(f"with an operator, {given['solver']} needs "
                             + lacking.decode().replace("lambda", "lam"))
        c.check_settings(given, lambda some: int(
            lib.sunder_rpca_memory(self._filled(some), *shape, byref(needed))))
        # The kernel would grant it, and then kill the process.
        if needed.value > os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"):
            raise MemoryError(f"this needs {needed.value / 1e9:.0f} GB, more than the machine has")
        self.handle = Handle()
        check(lib.sunder_rpca_open(byref(self.handle), filled, *shape), "cannot open a solver")
        self.handle.own(lib.sunder_rpca_close)
        self._solved = False

    def _filled(self, given: Mapping[str, Any]) -> Any:
        settings = c.SunderRpcaSettings()
        lib.sunder_rpca_default_settings(byref(settings), ctypes.sizeof(settings))
        c.fill(settings, {**given, "precision": self._dtype})
        for name, value in self._fixed.items():
            setattr(settings, name, value)
        return byref(settings)

    def set(self, data: Matrix) -> None:
        """A warm start counts the columns that were set, so only those that differ are."""
        data = np.asfortranarray(data, self._dtype)
        if "measurements" in self.settings:
            check(lib.sunder_rpca_set_measurements(self.handle, data.ctypes.data), "measurements")
            return
        runs = [(0, self.shape[1])]
        if self._solved:
            old = self.part(c.RPCA_INPUT)
            changed = ((old != data) & ~(np.isnan(old) & np.isnan(data))).any(axis=0)
            runs = [(column, 1) for column in np.flatnonzero(changed).tolist()]
        for first, count in runs:
            check(lib.sunder_rpca_set_columns(self.handle, first, count, data[:, first].ctypes.data,
                                              self.shape[0]), "matrix")

    def _work(self) -> int:
        with one_blas_thread:
            status = lib.sunder_rpca_tune(self.handle) if self._tune and not self._solved else c.OK
            return int(status or lib.sunder_rpca_solve(self.handle))

    def solve(self) -> c.SunderRpcaResult:
        """Works on another thread, which leaves this one free for Python's signal handlers."""
        with ThreadPoolExecutor(1, "sunder") as pool:
            try:
                status = pool.submit(self._work).result()
            except BaseException as error:
                if self._callbacks.error is None:
                    self._callbacks.error = error
        if self._callbacks.error is not None:
            raise self._callbacks.error
        if status != c.ERR_CANCELLED:
            check(status, self.settings["solver"])
        self._solved = True
        return c.SunderRpcaResult.from_buffer_copy(lib.sunder_rpca_result(self.handle).contents)

    def part(self, which: int) -> Matrix:
        part = np.empty(self.shape, self._dtype, order="F")
        check(lib.sunder_rpca_get_columns(self.handle, which, 0, self.shape[1], part.ctypes.data,
                                          self.shape[0]), "answer")
        return part

    def factors(self, count: int) -> Factors:
        ut, vt = (np.empty((count, side), self._dtype) for side in self.shape)
        values = np.empty(count)
        with one_blas_thread:
            check(lib.sunder_rpca_get_factors(self.handle, count, ut.ctypes.data,
                                              values.ctypes.data, vt.ctypes.data), "factors")
        return Factors(ut.T, values.astype(self._dtype), vt)

    def outlying(self) -> list[int]:
        count = self.shape[0 if self.settings.get("groups") == "rows" else 1]
        return [index for index in range(count) if lib.sunder_rpca_is_outlying(self.handle, index)]
