"""What the library leaves to its caller: threads, BLAS, and the life of a handle."""
import ctypes
import os
import threading
import weakref
from typing import Any, Callable

from ._library import lib


class Handle(ctypes.c_void_p):
    """A pointer that is closed with its last reference, as an argument for ctypes."""

    def own(self, close: Callable[[Any], None]) -> None:
        self._process = os.getpid()
        closing = weakref.finalize(self, self._close, close, self.value, self._process)
        closing.atexit = False  # a daemon thread may still be at work

    @staticmethod
    def _close(close: Callable[[Any], None], address: int | None, process: int) -> None:
        if process == os.getpid():
            close(ctypes.byref(ctypes.c_void_p(address)))

    @property
    def inherited(self) -> bool:
        """True after a fork, which the library's threads do not survive."""
        return self._process != os.getpid()


class OneBlasThread:
    """Holds OpenBLAS to one thread while any call is at work, and then gives NumPy its own setting
    back. More would spin between the library's small jobs, and make its answers vary."""

    def __init__(self) -> None:
        self._users = self._before = 0
        self._unlock()
        os.register_at_fork(after_in_child=self._unlock)

    def _unlock(self) -> None:
        self._lock = threading.Lock()

    def __enter__(self) -> None:
        with self._lock:
            self._users += 1
            if self._users == 1:
                self._before = lib.openblas_get_num_threads()
                if self._before > 1:
                    lib.openblas_set_num_threads(1)

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users and self._before > 1:
                lib.openblas_set_num_threads(self._before)


one_blas_thread = OneBlasThread()


class Exclusive:
    """Lets one call at a time into a model. Waiting would mix up the order of the frames."""

    def __init__(self) -> None:
        self._lock = threading.Lock()

    def __enter__(self) -> None:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError("this model is already at work; give each thread its own")

    def __exit__(self, *exception: object) -> None:
        self._lock.release()
