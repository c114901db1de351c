"""The warm start against a cold one, on a window that slides over real frames."""
from pathlib import Path

import numpy as np

from common import Array, read_grey, table
from rpca import Rpca, solve

WIDTH, HEIGHT, WINDOW, EVERY, MOVES = 64, 48, 32, 2, 16
HOPS = (1, 4, 8)  # columns replaced per solve


def slide(solver: str, frames: Array, hop: int, tolerance: float) -> Array:
    """For each move: iterations warm and cold, and the RMS distance between the two L."""
    window = frames[:, :WINDOW].copy()
    rpca = Rpca(solver, window.shape, np.float32, warm_start=1, tolerance=tolerance)
    rpca.set(window)
    rpca.solve()
    found = []
    for at in range(WINDOW, WINDOW + hop * MOVES, hop):
        window[:, at % WINDOW:at % WINDOW + hop] = frames[:, at:at + hop]
        rpca.set(frames[:, at:at + hop], at % WINDOW)
        status = rpca.solve()
        cold = solve(solver, window, tolerance=tolerance)
        if status or cold.status or not rpca.result().warm:
            raise SystemExit(f'{solver} did not converge, or did not start warm')
        found.append([rpca.result().iterations, cold.result.iterations,
                      np.sqrt(np.mean((rpca.get(0) - cold.L) ** 2))])
    rpca.close()
    return np.array(found)


def compare(clip: Path, start: int) -> None:
    frames = read_grey(clip / 'input.mp4', WIDTH, HEIGHT, start, WINDOW + max(HOPS) * MOVES, EVERY,
                       'neighbor').astype(np.float32)
    rows = []
    for solver in ('ialm', 'apg'):
        for tolerance in ('1e-5', '1e-3'):
            for hop in HOPS:
                found = slide(solver, frames, hop, float(tolerance))
                warm, cold, apart = found.mean(axis=0)
                rows.append([f'`{solver}`', tolerance, str(hop), f'{warm:.1f}', f'{cold:.1f}',
                             f'{apart:.2f}', f'{found[:, 2].max():.2f}'])
    table(['Solver', 'Tolerance', 'New columns', 'Iterations, warm', 'Cold',
           'Grey levels RMS apart', 'At worst'], rows)
