"""Times the separator beside OpenCV's MOG2, KNN and CNT, and the program beside FFmpeg.

Every method gets the same frames from memory, in turns of a few frames, so that all meet the same
load on the machine. Times are CPU time on all threads; ours include rendering the mask.
"""
import argparse
import ctypes
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Callable, Iterator

import cv2
import numpy as np

import library
import table
from clips import FFMPEG, Bytes, read_frames

PEERS = {"MOG2": cv2.createBackgroundSubtractorMOG2, "KNN": cv2.createBackgroundSubtractorKNN,
         "CNT": cv2.bgsegm.createBackgroundSubtractorCNT}
SIZES = [(320, 240), (768, 576), (1920, 1080), (3840, 2160)]
TURN = 10  # frames
WARM_UP = 50  # frames that are not timed, for any method

Method = Callable[[Bytes], object]


@dataclass
class Scene:
    name: str
    video: Path
    start: float

    def frames(self, size: tuple[int, int], count: int) -> Iterator[Bytes]:
        yield from read_frames(self.video, "yuv420p", (size[1] * 3 // 2, size[0]), "-ss",
                               str(self.start), "-s", "%dx%d" % size, "-frames:v", str(count))


def race(frames: Iterator[Bytes], ours: dict[str, library.Stream],
         peers: dict[str, Method]) -> dict[str, float]:
    """Milliseconds a frame for each method, and for each step of ours as "method step"."""
    spent: dict[str, float] = {}
    methods: dict[str, Method] = {name: stream.apply for name, stream in ours.items()}
    methods.update(peers)
    seen = 0
    while turn := list(islice(frames, TURN)):
        colour = [cv2.cvtColor(frame, cv2.COLOR_YUV2BGR_I420) for frame in turn] if peers else []
        before = {name: stream.steps() for name, stream in ours.items()}
        times = {}
        for name, method in methods.items():
            start = time.process_time()
            for frame in turn if name in ours else colour:
                method(frame)
            times[name] = time.process_time() - start
        times.update({f"{name} {step}": seconds - before[name][step]
                      for name, stream in ours.items() for step, seconds in stream.steps().items()})
        seen += len(turn)
        for name, seconds in times.items() if seen > WARM_UP else ():
            spent[name] = spent.get(name, 0) + seconds
    if seen <= WARM_UP:
        raise SystemExit(f"a scene needs more than {WARM_UP} frames")
    for stream in ours.values():
        stream.close()
    return {name: 1000 * seconds / (seen - WARM_UP) for name, seconds in spent.items()}


def separators(lib: ctypes.CDLL, scenes: list[Scene], count: int) -> None:
    table.head("CPU milliseconds a frame", "Scene", "Size", "`--scale 1`", "times MOG2",
               "ns a pixel", "`--scale auto`", *PEERS)
    details = {}
    # The first solve of a process pages LAPACK in. The peers' code is paged in by the warm-up.
    first = library.Stream(lib, *SIZES[0], mode=library.MODES.index("window"))
    race(scenes[0].frames(SIZES[0], WARM_UP + TURN), {"first": first}, {})
    for scene in scenes:
        for size in SIZES:
            ours = {"full": library.Stream(lib, *size, scale=1), "auto": library.Stream(lib, *size)}
            frames = scene.frames(size, count if size != SIZES[-1] else WARM_UP + count // 5)
            ms = race(frames, ours, {name: make().apply for name, make in PEERS.items()})
            table.row(scene.name, "%d×%d" % size, f"{ms['full']:.2f}",
                      f"**{ms['MOG2'] / ms['full']:.1f}**",
                      f"{1e6 * ms['full'] / size[0] / size[1]:.2f}", f"{ms['auto']:.2f}",
                      *(f"{ms[name]:.2f}" for name in PEERS))
            if size in SIZES[1:3]:
                details[f"{scene.name} {size[0]}×{size[1]}"] = ms
    steps = [name.split()[1] for name in ms if name.startswith("full ")]
    table.head("CPU milliseconds a frame by step, with `--scale 1`", "Scene", *steps)
    for name, ms in details.items():
        table.row(name, *(f"{ms['full ' + step]:.2f}" for step in steps))


def window_mode(lib: ctypes.CDLL, scene: Scene, count: int) -> None:
    size = (640, 480)
    table.head(f"`--mode window` on the {scene.name} scene at 640×480", "Solver", "Start",
               "CPU ms a frame", "of it, the window", "frames a CPU second")
    ours = {f"{solver}/{start}": library.Stream(lib, *size, mode=library.MODES.index("window"),
                                                solver=solver, without=without)
            for solver in ("ialm", "apg")
            for start, without in (("warm", ""), ("cold", "warm-start"))}
    ms = race(scene.frames(size, count), ours, {})
    for name in ours:
        table.row(*name.split("/"), f"{ms[name]:.2f}", f"{ms[name + ' window']:.2f}",
                  f"{1000 / ms[name]:.0f}")


def run(*command: object) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds, and peak megabytes."""
    with tempfile.NamedTemporaryFile("r") as report:
        start = time.perf_counter()
        subprocess.run(["/usr/bin/time", "-f", "%U %S %M", "-o", report.name, *map(str, command)],
                       stdout=subprocess.DEVNULL, check=True)
        wall = time.perf_counter() - start
        user, system, kilobytes = map(float, report.read().split())
    return wall, user + system, kilobytes / 1000


def scans(build: Path, scenes: list[Scene], seconds: int) -> None:
    table.head(f"Scanning {seconds} s of 1080p H.264 for events; medians of 5 runs", "Scene",
               "Mbit/s", "ffmpeg, wall s", "sunder, wall s", "ratio", "sunder, CPU s", "peak MB",
               "peak MB, `--scale 1`")
    for scene in scenes:
        with tempfile.TemporaryDirectory() as folder:
            video = Path(folder) / "scan.mp4"
            run(*FFMPEG, "-stream_loop", -1, "-ss", scene.start, "-i", scene.video, "-t", seconds,
                "-s", "1920x1080", "-c:v", "libx264", "-preset", "veryfast", video)
            scan = [build / "sunder", "--quiet", "--events", "-", video]
            pairs = [(run(*FFMPEG, "-i", video, "-f", "null", "-"), run(*scan)) for _ in range(5)]
            table.row(scene.name, f"{video.stat().st_size * 8e-6 / seconds:.1f}",
                      f"{median(a[0] for a, _ in pairs):.2f}",
                      f"{median(b[0] for _, b in pairs):.2f}",
                      f"**{median(b[0] / a[0] for a, b in pairs):.2f}**",
                      f"{median(b[1] for _, b in pairs):.2f}", f"{max(b[2] for _, b in pairs):.0f}",
                      f"{run(*scan, '--scale', 1)[2]:.0f}")


def bandwidth() -> None:
    """What one thread can stream through memory, far beyond the caches."""
    block = np.ones(1 << 26, np.float64)
    table.head("Memory bandwidth of one thread, in GB/s", "Reading", "Reading and writing back")
    rates = []
    works: list[Callable[..., object]] = [np.dot, np.negative]
    for passes, work in enumerate(works, 1):
        times = []
        for _ in range(5):
            start = time.perf_counter()
            work(block, block)
            times.append(time.perf_counter() - start)
        rates.append(f"{passes * block.nbytes / min(times) / 1e9:.0f}")
    table.row(*rates)


def parse_scene(name: str, text: str) -> Scene:
    path, _, start = text.rpartition("@") if not Path(text).exists() else (text, "", "0")
    if not Path(path).is_file():
        raise SystemExit(f"{text}: no such file")
    return Scene(name, Path(path), float(start))


def main(build: Path, arguments: list[str]) -> None:
    parts = ["separators", "window", "scans", "bandwidth"]
    parser = argparse.ArgumentParser(prog="bench/run speed", description=__doc__)
    parser.add_argument("busy", metavar="BUSY[@SECONDS]", help="a video, and where to start in it")
    parser.add_argument("quiet", metavar="QUIET[@SECONDS]", nargs="?")
    parser.add_argument("--frames", type=int, default=350, help="of each scene; fewer at 4K")
    parser.add_argument("--seconds", type=int, default=60, help="of each scan")
    parser.add_argument("--only", choices=parts, action="append")
    args = parser.parse_args(arguments)
    scenes = [parse_scene(name, text) for name in ("busy", "quiet") if (text := vars(args)[name])]

    cv2.setNumThreads(1)
    lib = library.load(build)
    print(f"{os.cpu_count()} processors; OpenCV {cv2.__version__}")
    for part in args.only or parts:
        if part == "separators":
            separators(lib, scenes, args.frames)
        elif part == "window":
            window_mode(lib, scenes[0], args.frames)
        elif part == "scans":
            scans(build, scenes, args.seconds)
        else:
            bandwidth()
