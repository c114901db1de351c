"""IALM on real video against the usual NumPy IALM: wall time, objective, memory and scaling."""
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from common import Array, read_grey, short, table
from rpca import BUILD, lib, solve

WIDTH, HEIGHT, FRAMES, TOLERANCE, REPEATS = 240, 160, 100, 1e-7, 3


def numpy_ialm(M: Array) -> tuple[Array, Array, int]:
    """Algorithm 7 of the review with its authors' constants, and a dense SVD in every step."""
    weight = max(M.shape) ** -0.5
    spectral, norm = np.linalg.norm(M, 2), np.linalg.norm(M)
    Y = M / max(float(spectral), np.abs(M).max() / weight)
    S, mu = np.zeros_like(M), 1.25 / spectral
    for iteration in range(1, 1000):
        U, sigma, Vt = np.linalg.svd(M - S + Y / mu, full_matrices=False)
        rank = np.count_nonzero(sigma > 1 / mu)
        L = (U[:, :rank] * (sigma[:rank] - 1 / mu)) @ Vt[:rank]
        T = M - L + Y / mu
        S = np.sign(T) * np.maximum(np.abs(T) - weight / mu, 0)
        residual = M - L - S
        Y += mu * residual
        mu = min(1.5 * mu, 1.25e7 / spectral)
        if np.linalg.norm(residual) < TOLERANCE * norm:
            break
    return L, S, iteration


def objective(L: Array, S: Array) -> float:
    return float(np.linalg.norm(L, 'nuc') + np.abs(S).sum() / max(L.shape) ** 0.5)


def run_program(M: Array, threads: int) -> tuple[float, float, float, float, int]:
    """Wall and CPU seconds and peak bytes of the whole command, its objective and iterations."""
    with tempfile.TemporaryDirectory() as folder:
        np.save(f'{folder}/M.npy', M)
        started, used = time.perf_counter(), sum(os.times()[2:4])
        done = subprocess.run(
            ['/usr/bin/time', '-f', '%M', BUILD / 'sunder', 'decompose', 'M.npy', '--quiet',
             f'--tolerance={TOLERANCE}', f'--threads={threads}', '--low-rank=L.npy',
             '--sparse=S.npy', '--report=report.json'], cwd=folder, check=True, capture_output=True)
        seconds, cpu = time.perf_counter() - started, sum(os.times()[2:4]) - used
        steps = json.loads(Path(folder, 'report.json').read_text())['iterations']
        found = objective(np.load(f'{folder}/L.npy'), np.load(f'{folder}/S.npy'))
    return seconds, cpu, 1024 * int(done.stderr), found, steps


def compare(clip: Path, start: int) -> None:
    M = read_grey(clip / 'input.mp4', WIDTH, HEIGHT, start, FRAMES)
    rows = []
    for threads in (1, 2):
        lib.openblas_set_num_threads(threads)
        started, used = time.perf_counter(), time.process_time()
        L, S, peer_steps = numpy_ialm(M)
        peer, peer_cpu = time.perf_counter() - started, time.process_time() - used
        lib.openblas_set_num_threads(1)
        seconds, cpu, peak, found, steps = min(run_program(M, threads) for _ in range(REPEATS))
        rows.append([str(threads), f'{peer:.1f} s', f'{seconds:.2f} s', f'{peer / seconds:.1f}',
                     f'{peer_cpu / cpu:.1f}', f'{peer_steps}, {steps}',
                     short(abs(found / objective(L, S) - 1)), f'{peak / M.nbytes:.1f}'])
    table(['Threads', 'NumPy', '`sunder decompose`', 'Ratio', 'In CPU time', 'Iterations',
           'Objectives apart', 'Peak memory / M'], rows)

    tall = np.vstack([read_grey(clip / 'input.mp4', WIDTH, HEIGHT, start + 7 * k, FRAMES)
                      for k in range(10)])
    rows = []
    for matrix in (M, tall):
        best = min((solve('ialm', matrix) for _ in range(REPEATS)), key=lambda a: a.seconds)
        rows.append([f'{len(matrix):,}', f'{best.seconds:.2f}', str(best.result.iterations)])
    table(['Rows', 'Seconds, one thread', 'Iterations'], rows)
