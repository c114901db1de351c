"""Runs a program, and tells what it cost on all its threads."""
import contextlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

RTSP_SERVER = Path(__file__).resolve().parents[2] / "tests/video/read/rtsp_server.py"


class Cost(NamedTuple):
    seconds: float  # of CPU time
    megabytes: float
    events: list[dict[str, Any]]

    def motions(self) -> list[tuple[float, float]]:
        return [(one["start"], one["end"]) for one in self.events if one["type"] == "motion_end"]

    def skipped(self) -> float:
        return float(self.events[-1].get("skipped", 0) / self.events[-1]["frames"])


def enter_footage_folder() -> None:
    os.makedirs(os.environ["FOOTAGE"], exist_ok=True)
    os.chdir(os.environ["FOOTAGE"])


def run(*command: str) -> Cost:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        assert process.stdout
        events = [json.loads(line) for line in process.stdout]
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, events)


def decode(video: str) -> Cost:
    return run("ffmpeg", "-v", "error", "-threads", "1", "-i", video, "-f", "null", "-")


def scan(video: str, *options: str) -> Cost:
    return run(os.environ["SUNDER"], video, "--quiet", "--events", "-", *options)


def probe(video: str, entry: str) -> str:
    return subprocess.check_output(["ffprobe", "-v", "error", "-select_streams", "v:0", "-of",
                                    "default=nw=1:nk=1", "-show_entries", entry, video],
                                   text=True).split()[0]


def duration(video: str) -> float:
    return float(probe(video, "format=duration"))


@contextlib.contextmanager
def camera(video: str) -> Iterator[str]:
    """A URL on loopback, which plays this MP4 of H.264 in real time to each who asks."""
    command = [sys.executable, str(RTSP_SERVER), "0", "user", "secret",
               f"filesrc location={video} ! qtdemux"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        assert server.stdout
        try:
            yield f"rtsp://user:secret@127.0.0.1:{int(server.stdout.readline())}/live"
        finally:
            server.kill()


def watch(video: str, seconds: float) -> tuple[Cost, Cost]:
    """As a camera, without --quick and with it at the same time."""
    with camera(video) as url, ThreadPoolExecutor() as pool:
        arguments = [url, "--input-kind", "camera", "--end", str(seconds)]
        quick = pool.submit(scan, *arguments, "--quick")
        return scan(*arguments), quick.result()


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(*cells: str) -> None:
    row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")
