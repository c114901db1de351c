"""Runs one cv2.VideoCapture loop with the Python package and with MOG2, on a labelled clip.

Times are the CPU time of apply() on all threads, with the conversion from BGR. The methods take
turns of a few frames, so that all meet the same load on the machine.
"""
import argparse
import ctypes
import importlib
import os
import sys
import time
from itertools import islice
from pathlib import Path
from typing import Any, Iterator

import cv2

import table
from clips import Bytes, Truth, find_clips

TURN = 10  # frames
FULL_HD = (1920, 1080)


def frames_of(video: Path) -> Iterator[Bytes]:
    capture = cv2.VideoCapture(str(video))
    while (frame := capture.read()[1]) is not None:
        yield frame


def race(frames: Iterator[Bytes], models: dict[str, Any]) -> dict[str, float]:
    """Milliseconds a frame."""
    spent, seen = dict.fromkeys(models, 0.0), 0
    while turn := list(islice(frames, TURN)):
        seen += len(turn)
        for name, model in models.items():
            start = time.process_time()
            for frame in turn:
                model.apply(frame)
            spent[name] += time.process_time() - start
    return {name: 1000 * seconds / seen for name, seconds in spent.items()}


def main(build: Path, arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="bench/run python", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--frames", type=int, default=500, help="that are enlarged to 1080p")
    args = parser.parse_args(arguments)
    clips = find_clips(args.folder)
    if len(clips) != 1:
        parser.error(f"{args.folder}: has {len(clips)} labelled clips, not one")
    video, truth = clips[0].footage, Truth(clips[0])

    sys.path.insert(0, str(build / "python"))
    ours = importlib.import_module("sunder").BackgroundSubtractor
    cv2.setNumThreads(1)
    # As in a script whose author has never heard of OPENBLAS_NUM_THREADS.
    ctypes.CDLL(str(build / "libsunder.so")).openblas_set_num_threads(os.cpu_count())
    print(f"{os.cpu_count()} processors at a load of {os.getloadavg()[0]:.1f}; "
          f"OpenCV {cv2.__version__}")

    models = {"sunder": ours(), "primed": ours().prime(cv2.VideoCapture(str(video))),
              "MOG2": cv2.createBackgroundSubtractorMOG2()}
    table.head("F-measure", "Clip", *models)
    table.row(clips[0].name, *(f"{truth.f_measure(map(model.apply, frames_of(video))):.3f}"
                               for model in models.values()))

    variants: dict[str, dict[str, object]] = {
        "sunder": {}, "`threads=1`": {"threads": 1}, "`sharpen=False`": {"sharpen": False},
        "`scale=1`": {"scale": 1}}
    table.head("CPU milliseconds a frame, and the share of MOG2's", "Size", "MOG2", *variants)
    enlarged = (cv2.resize(frame, FULL_HD) for frame in islice(frames_of(video), args.frames))
    for size, frames in ((truth.width, truth.height), frames_of(video)), (FULL_HD, enlarged):
        ms = race(frames, {"MOG2": cv2.createBackgroundSubtractorMOG2(),
                           **{name: ours(**settings) for name, settings in variants.items()}})
        table.row("%d×%d" % size, f"{ms['MOG2']:.2f}",
                  *(f"{ms[name]:.2f} ({ms[name] / ms['MOG2']:.2f})" for name in variants))
