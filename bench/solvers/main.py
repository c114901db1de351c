"""Runs the solvers' benchmarks, prints their tables and draws their plots into docs/images."""
import argparse
from pathlib import Path
from typing import Callable

import matplotlib

import hard
import papers
import pictures
import ranking
import speed
import warm


def main() -> None:
    parser = argparse.ArgumentParser(prog='bench/solvers/run', description=__doc__)
    parser.add_argument('parts', nargs='*', metavar='PART', help='without any, all of them')
    parser.add_argument('--clip', type=Path, metavar='FOLDER',
                        help='with input.mp4 and truth.mkv; the parts on real video need it')
    parser.add_argument('--start', type=int, default=700, help='the first frame to take from it')
    on_matrices: dict[str, Callable[[], None]] = {
        'hard': hard.recovery, 'pictures': pictures.draw,
        'gandy-1': papers.gandy_table_1, 'gandy-2': papers.gandy_table_2,
        'region': papers.gandy_figure_2, 'tang': papers.tang_table_3,
        'survey': papers.survey_figure_1, 'aravkin': papers.aravkin_exponential_noise}
    on_video: dict[str, Callable[[Path, int], None]] = {
        'speed': speed.compare, 'warm': warm.compare, 'ranking': ranking.rank_solvers,
        'window': ranking.rank_window_solvers}
    parser.epilog = f'Parts: {", ".join(on_matrices)}; with --clip: {", ".join(on_video)}.'
    arguments = parser.parse_args()
    available = [*on_matrices, *(on_video if arguments.clip else [])]
    if unknown := set(arguments.parts) - set(available):
        parser.error(f'cannot run {", ".join(unknown)}. {parser.epilog}')

    matplotlib.use('Agg')
    for part in arguments.parts or available:
        print(f'## {part}\n', flush=True)
        if part in on_video:
            on_video[part](arguments.clip, arguments.start)
        else:
            on_matrices[part]()


if __name__ == '__main__':
    main()
