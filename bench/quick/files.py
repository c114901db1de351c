"""The CPU time of --quick on files, beside that of decoding them and of a full scan. Like
ffmpeg, and like the jobs of a plan, sunder runs with --threads 1, but for one column."""
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from footage import B_FRAMES, H264, H265, SAMPLE, VARIABLE, enlarge, restless, street
from measure import decode, duration, enter_footage_folder, head, row, scan

MOST_OF_DECODING = 0.2  # on the first footage
MOST_SHIFT = 0.3  # seconds, on the same
MOST_OF_FULL_SCAN = 1.1  # on any
OTHER_SECONDS = 60  # of a VIDEO, or of the sample
ONE_THREAD = "--threads", "1"

FOOTAGE: dict[str, Callable[[], str]] = {
    "h264": partial(street, H264, 3),
    "b-frames": partial(street, B_FRAMES, 1),
    "h265": partial(street, H265, 1),
    "variable": partial(street, VARIABLE, 1),
    "restless": partial(restless, H264),
    "busy": partial(enlarge, H264, SAMPLE, OTHER_SECONDS),
}


def largest_shift(one: list[tuple[float, float]], other: list[tuple[float, float]]) -> float | None:
    """None if the events cannot be paired."""
    shifts = [abs(a - b) for pair in zip(one, other) for a, b in zip(*pair)]
    return max(shifts, default=0) if len(one) == len(other) else None


def compare(name: str, video: str) -> bool:
    """--quick runs before and after ffmpeg, in case the machine's speed drifts."""
    full, quick = scan(video, *ONE_THREAD), scan(video, "--quick", *ONE_THREAD)
    decoding, threaded = decode(video), scan(video, "--quick")
    seconds = (quick.seconds + scan(video, "--quick", *ONE_THREAD).seconds) / 2
    shift = largest_shift(full.motions(), quick.motions())
    row(name, f"{duration(video):.0f}", f"{decoding.seconds:.1f}",
        f"{full.seconds / decoding.seconds:.2f}", f"{seconds / decoding.seconds:.3f}",
        f"{threaded.seconds / decoding.seconds:.3f}", f"{seconds / full.seconds:.2f}",
        f"{quick.skipped():.0%}",
        f"{len(full.motions())}, {len(quick.motions())}", "" if shift is None else f"{shift:.2f}")
    if name == "h264":
        return (seconds <= MOST_OF_DECODING * decoding.seconds and bool(full.motions())
                and shift is not None and shift <= MOST_SHIFT)
    return seconds <= MOST_OF_FULL_SCAN * full.seconds


def main(names: list[str]) -> bool:
    makers = {name: FOOTAGE.get(name) or partial(enlarge, H264, Path(name).resolve(), OTHER_SECONDS)
              for name in names or FOOTAGE}
    enter_footage_folder()
    videos = {name: make() for name, make in makers.items()}
    head("Footage", "Length, s", "ffmpeg, CPU s", "Full scan / ffmpeg", "`--quick` / ffmpeg",
         "on all threads", "`--quick` / full scan", "Skipped", "Events: full, quick",
         "Largest shift, s")
    return all([compare(name, video) for name, video in videos.items()])


if __name__ == "__main__":
    sys.exit(None if main(sys.argv[1:]) else "--quick misses a goal")
