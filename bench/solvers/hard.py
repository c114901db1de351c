"""Which solver recovers what: every one with its defaults, on matrices more like real data."""
import numpy as np

from common import Array, table
from rpca import error, solve, solvers

DRAWS, RECOVERED = 3, 1e-3
# Shape, rank, condition, and the share and size of the outliers, for an RMS entry of 1.
CASES = {'Flat': ((80, 60), 3, 1, 0.05, 5), 'Falls 80×': ((80, 60), 3, 80, 0.05, 5),
         'Falls 1000×': ((80, 60), 3, 1e3, 0.05, 5), 'Tall': ((300, 30), 2, 10, 0.05, 5),
         '20% outliers': ((80, 60), 3, 3, 0.2, 5), 'Outliers of 1e36': ((80, 60), 3, 3, 0.05, 1e36)}
OWN_MODEL = ('median', 'static', 'lbd', 'trimmed')


def plant_decaying(shape: tuple[int, int], rank: int, condition: float, sparsity: float,
                   size: float, seed: int) -> tuple[Array, Array]:
    random = np.random.default_rng(seed)
    U, V = (np.linalg.qr(random.normal(size=(side, rank)))[0] for side in shape)
    L = (U * np.geomspace(1, 1 / condition, rank)) @ V.T
    L /= np.sqrt(np.mean(L ** 2))
    return L + (random.random(shape) < sparsity) * random.uniform(-size, size, shape), L


def score(solver: str, problems: list[tuple[Array, Array]]) -> str:
    """The draws that were recovered, and a star for each other one that it stopped early on."""
    answers = [(solve(solver, M), L) for M, L in problems]
    missed = [answer for answer, L in answers if not error(answer.L, L) < RECOVERED]
    return str(len(answers) - len(missed)) + '\\*' * sum(answer.status != 0 for answer in missed)


def recovery() -> None:
    problems = [[plant_decaying(*case, seed) for seed in range(DRAWS)] for case in CASES.values()]
    alike: dict[tuple[str, ...], list[str]] = {}
    for solver in solvers():
        if solver not in OWN_MODEL:
            scores = tuple(score(solver, draws) for draws in problems)
            alike.setdefault(scores, []).append(f'`{solver}`')
    best_first = sorted(alike, key=lambda scores: -sum(int(each[0]) for each in scores))
    table(['Solvers', *CASES], [[', '.join(alike[scores]), *scores] for scores in best_first])
