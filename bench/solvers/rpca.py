"""sunder/rpca.h through ctypes, for the benchmarks."""
import ctypes as c
import os
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
BUILD = Path(os.environ.get('SUNDER_BUILD', Path(__file__).resolve().parents[2] / 'build'))
SVD_METHODS = ['auto', 'gram', 'dense', 'randomized', 'lanczos']


def fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Result(c.Structure):
    _fields_ = (fields(c.c_int, 'iterations rank converged warm')
                + fields(c.c_double, 'error residual objective nuclear_norm l1_norm sparsity '
                                     'tolerance lambda_ noise mu tau target_sparsity')
                + fields(c.c_int, 'target_rank') + fields(c.c_double, 'gap kappa'))


PROGRESS = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(Result))
MAP = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_void_p, c.c_void_p)


class Settings(c.Structure):
    _fields_ = ([('size', c.c_size_t), ('solver', c.c_char_p), ('progress', PROGRESS),
                 ('user', c.c_void_p)]
                + fields(c.c_int, 'precision svd threads warm_start max_iterations nonnegative '
                                  'rank')
                + fields(c.c_double, 'sparsity tolerance lambda_ noise mu tau huber growth '
                                     'forgetting kappa')
                + fields(c.c_int, 'retraction groups tile_width tile_height frame_width '
                                  'measurements')
                + fields(MAP, 'forward adjoint') + fields(c.c_void_p, 'operator_user'))


class Solver(c.Structure):
    _fields_ = fields(c.c_char_p, 'name family summary') + fields(c.c_uint, 'features')


lib = c.CDLL(str(BUILD / 'libsunder.so'))
lib.sunder_rpca_solver.restype = c.POINTER(Solver)
lib.sunder_rpca_result.restype = c.POINTER(Result)
lib.openblas_set_num_threads(1)


def solvers() -> dict[str, str]:
    """The family of every solver, by name."""
    found: dict[str, str] = {}
    while solver := lib.sunder_rpca_solver(len(found)):
        found[solver.contents.name.decode()] = solver.contents.family.decode()
    return found


class Rpca:
    """One handle. `watch` is called after every iteration, off the clock, and may cancel."""

    def __init__(self, solver: str, shape: tuple[int, ...], dtype: Any = np.float64,
                 watch: Optional[Callable[['Rpca'], bool]] = None, **options: float) -> None:
        self.shape, self.dtype, self.handle = shape, dtype, c.c_void_p()
        self.seconds = self.resumed = 0.0
        self.settings = Settings()
        lib.sunder_rpca_default_settings(c.byref(self.settings), c.c_size_t(c.sizeof(Settings)))
        self.settings.solver = solver.encode()
        self.settings.precision = dtype == np.float32
        for name, value in options.items():
            getattr(self.settings, name)  # a misspelt option raises here
            setattr(self.settings, name, value)

        def progress(_user: int, _state: Any) -> bool:
            self.seconds += time.process_time() - self.resumed
            cancel = watch is not None and watch(self)
            self.resumed = time.process_time()
            return cancel

        if watch:
            self.settings.progress = PROGRESS(progress)
        if lib.sunder_rpca_open(c.byref(self.handle), c.byref(self.settings), *shape):
            raise ValueError(f'cannot open {solver} with {options}')

    def close(self) -> None:
        lib.sunder_rpca_close(c.byref(self.handle))

    def set(self, columns: Array, first: int = 0) -> None:
        data = np.asfortranarray(columns, self.dtype)
        lib.sunder_rpca_set_columns(self.handle, first, data.shape[1],
                                    c.c_void_p(data.ctypes.data), c.c_size_t(data.shape[0]))

    def get(self, part: int) -> Array:
        data: Array = np.empty(self.shape, self.dtype, order='F')
        lib.sunder_rpca_get_columns(self.handle, part, 0, data.shape[1],
                                    c.c_void_p(data.ctypes.data), c.c_size_t(data.shape[0]))
        return data

    def solve(self) -> int:
        self.seconds, self.resumed = 0.0, time.process_time()
        status = int(lib.sunder_rpca_solve(self.handle))
        self.seconds += time.process_time() - self.resumed
        return status

    def result(self) -> Result:
        return Result.from_buffer_copy(lib.sunder_rpca_result(self.handle).contents)


@dataclass
class Answer:
    L: Array
    S: Array
    status: int
    result: Result
    seconds: float  # of CPU


def solve(solver: str, M: Array, watch: Optional[Callable[[Rpca], bool]] = None,
          **options: float) -> Answer:
    rpca = Rpca(solver, M.shape, M.dtype, watch, **options)
    rpca.set(M)
    status = rpca.solve()
    answer = Answer(rpca.get(0), rpca.get(1), status, rpca.result(), rpca.seconds)
    rpca.close()
    return answer


def error(estimate: Array, truth: Array) -> float:
    return float(np.linalg.norm(estimate - truth) / np.linalg.norm(truth))
