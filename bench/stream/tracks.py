"""Scores tracks against labelled boxes, and counts the crossings of three lines.

A clip's folder has input.mp4, and truth.txt in MOTChallenge's form. The scores are MOTA (Bernardin
and Stiefelhagen) and IDF1 (Ristani et al.), where two boxes match from an overlap of a half.
"""
import argparse
import json
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

import table
from clips import FFMPEG

Rows = NDArray[np.float64]  # frame, id, x, y, width, height, scored
Line = tuple[float, float, float, float]

# As shares of the picture: two upright lines and a level one.
LINES: list[Line] = [(1 / 3, 0, 1 / 3, 1), (2 / 3, 0, 2 / 3, 1), (0, 0.5, 1, 0.5)]
STEP = r"(?m)^    (\w+) +([\d.]+) s "  # of the separator, in --stats
JITTER = 0.1  # share of a labelled box's height by which it has to be across a line


def read(path: Path) -> Rows:
    rows = [line.split(",")[:7] for line in path.read_text().split()]
    return np.array(rows, float).reshape(-1, 7)


def overlaps(a: Rows, b: Rows) -> Rows:
    low = np.maximum(a[:, None, 2:4], b[None, :, 2:4])
    high = np.minimum((a[:, 2:4] + a[:, 4:6])[:, None], (b[:, 2:4] + b[:, 4:6])[None])
    shared = np.clip(high - low, 0, None).prod(2)
    return np.array(shared / (a[:, 4:6].prod(1)[:, None] + b[:, 4:6].prod(1) - shared))


def score(truth: Rows, found: Rows) -> tuple[float, float]:
    last = np.full(int(truth[:, 1].max()) + 1, -1.0)  # the track that each label last had
    agreed = np.zeros((len(last), int(found[:, 1].max(initial=0)) + 1))
    errors = boxes = 0
    for frame in np.union1d(truth[:, 0], found[:, 0]):
        labels, tracks = truth[truth[:, 0] == frame], found[found[:, 0] == frame]
        overlap = overlaps(labels, tracks)
        scored = labels[:, 6] != 0
        kept = (overlap[scored] >= 0.5).any(0) | ~(overlap[~scored] >= 0.5).any(0)
        names, ids = labels[scored, 1].astype(int), tracks[kept, 1].astype(int)
        overlap = overlap[scored][:, kept]
        close = overlap >= 0.5
        agreed[np.ix_(names, ids)] += close
        worth = close * (overlap + len(ids) * (last[names, None] == ids))
        pairs = [(i, j) for i, j in zip(*linear_sum_assignment(worth, True)) if close[i, j]]
        errors += len(names) + len(ids) - 2 * len(pairs)
        boxes += len(names) + len(ids)
        for i, j in pairs:
            errors += last[names[i]] not in (-1, ids[j])
            last[names[i]] = ids[j]
    return (1 - errors / np.count_nonzero(truth[:, 6]),
            2 * agreed[linear_sum_assignment(agreed, True)].sum() / boxes)


def labelled_crossings(truth: Rows, line: Line) -> int:
    """Of a line that spans the picture."""
    x0, y0, x1, y1 = line
    count = 0
    for name in np.unique(truth[:, 1]):
        rows = truth[truth[:, 1] == name]
        x, y = rows[:, 2] + rows[:, 4] / 2, rows[:, 3] + rows[:, 5]
        off = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / np.hypot(x1 - x0, y1 - y0)
        count += np.count_nonzero(np.diff(off[abs(off) > JITTER * rows[:, 5]] > 0))
    return count


def measure(build: Path, video: Path, truth: Rows, size: tuple[int, int], scratch: Path,
            *options: str) -> list[str]:
    lines: list[Line] = [(a * size[0], b * size[1], c * size[0], d * size[1])
                         for a, b, c, d in LINES]
    command = [str(build / "sunder"), str(video), "--force", "--stats", "--events", "-", "--tracks",
               str(scratch / "tracks.txt"), *options]
    command += [f"--line={i}=%.0f,%.0f %.0f,%.0f" % line for i, line in enumerate(lines)]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    crossed = Counter(json.loads(text).get("line") for text in done.stdout.splitlines())
    steps = {name: float(seconds) for name, seconds in re.findall(STEP, done.stderr)}
    return [*(f"{value:.3f}" for value in score(truth, read(scratch / "tracks.txt"))),
            ", ".join(f"{crossed[str(i)]} of {labelled_crossings(truth, line)}"
                      for i, line in enumerate(lines)),
            f"{steps['tracks'] / (sum(steps.values()) - steps['tracks']):.1%}"]


def main(build: Path, arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="bench/run tracks", description=__doc__)
    parser.add_argument("folders", metavar="FOLDER", type=Path, nargs="+")
    table.head("Tracks", "Clip", "", "MOTA", "IDF1", "Crossings", "CPU time added")
    for folder in parser.parse_args(arguments).folders:
        video, truth = folder / "input.mp4", read(folder / "truth.txt")
        capture = cv2.VideoCapture(str(video))
        width, height, frames = (int(capture.get(key)) for key in (
            cv2.CAP_PROP_FRAME_WIDTH, cv2.CAP_PROP_FRAME_HEIGHT, cv2.CAP_PROP_FRAME_COUNT))
        turned = truth[::-1].copy()
        turned[:, 0], turned[:, 2] = frames + 1 - turned[:, 0], width - turned[:, 2] - turned[:, 4]
        with tempfile.TemporaryDirectory() as name:
            scratch = Path(name)
            subprocess.run([*FFMPEG, "-i", str(video), "-vf", "hflip,reverse", "-preset",
                            "veryfast", "-crf", "16", str(scratch / "turned.mp4")], check=True)
            for way, clip, labels in (("", video, truth),
                                      (" mirrored and backwards", scratch / "turned.mp4", turned)):
                for options in ((), ("--live",)):
                    table.row(f"`{folder.name}`{way}", "`--live`" if options else "",
                              *measure(build, clip, labels, (width, height), scratch, *options))
