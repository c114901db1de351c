"""Hours of a camera at full speed. Every 20 minutes of footage something goes wrong."""
import collections
import contextlib
import glob
import json
import os
import random
import shutil
import signal
import socket
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from filming import PATIENCE, ffmpeg, film, listen

RATE = 5  # so low that no frame is dropped, however fast they come
PERIOD, WALK = 300, (140, 146)  # seconds: a walk in each period
PERIODS = 4  # in a stretch between two troubles
TIMEOUT = 4
TOLERANCE = 1.0  # seconds, of an event's start
MAX_GROWTH = 1.05
TROUBLES = ("hang-up", "stream's clock ahead", "pruning", "stream's clock back", "stall",
            "wall clock", "stream's clock wraps", "rotation")
OPTIONS = ("--events events --append --clips clips --clips-max-size 1MB --mask mask.mkv "
           "--background still.png --load-model model --save-model model --save-every 1h "
           f"--timeout {TIMEOUT}")


def read_events(kind: str) -> list[dict[str, Any]]:
    text = "".join(path.read_text() for path in [*sorted(Path().glob("events.*")), Path("events")]
                   if path.exists())
    events = map(json.loads, text[:text.rfind("\n") + 1].splitlines())
    return [event for event in events if event["type"] == kind]


def await_events(kind: str, count: int) -> None:
    deadline = time.monotonic() + PATIENCE
    while len(read_events(kind)) < count:
        if time.monotonic() > deadline:
            sys.exit(f"{kind} number {count} never came")
        time.sleep(0.05)


def usage_of(process: int) -> dict[str, float]:
    status = dict(line.split(":") for line in open(f"/proc/{process}/status"))
    return {"memory, MB": int(status["VmRSS"].split()[0]) * 1024 / 1e6,
            "descriptors": len(os.listdir(f"/proc/{process}/fd")),
            "threads": int(status["Threads"])}


def collect_clips(prune: bool = False) -> None:
    """Keeps a copy of each, as full as it has been seen. One may be finished while it is pruned,
    so they are read afterwards."""
    folder = Path("clips").rename("pruned") if prune else Path("clips")
    with contextlib.ExitStack() as stack:
        clips = {}
        for path in folder.glob("*.mp4"):
            with contextlib.suppress(FileNotFoundError):
                clips[path.name] = stack.enter_context(path.open("rb"))
        if prune:
            shutil.rmtree(folder, ignore_errors=True)  # sunder may be deleting there too
        for name, clip in clips.items():
            copy, data = Path("seen", name), clip.read()
            if not copy.exists() or copy.stat().st_size < len(data):
                copy.write_bytes(data)


class Camera:
    def __init__(self) -> None:
        self.server, self.url = listen()
        self.client: socket.socket | None = None
        self.clock = 0.0
        self.walks: list[list[float]] = []  # for each connection, seconds from its start
        self.filmed = 0

    def send(self) -> None:
        if not self.client:
            self.client, self.filmed = self.server.accept()[0], 0
            self.walks.append([])
        self.client.sendall(ffmpeg(f"-stream_loop {PERIODS - 1} -i period.mkv -c copy "
                                   f"-output_ts_offset {self.clock} -f mpegts -"))
        self.walks[-1] += [self.filmed + n * PERIOD + WALK[0] for n in range(PERIODS)]
        self.filmed += PERIODS * PERIOD
        self.clock += PERIODS * PERIOD

    def make_trouble(self, trouble: str, chance: random.Random) -> None:
        assert self.client
        if trouble == "stall":
            await_events("input_lost", len(self.walks))
        if trouble in ("hang-up", "stall"):
            self.client.close()
            self.client = None
        elif trouble == "stream's clock ahead":
            self.clock += chance.uniform(60, 20000)
        elif trouble == "stream's clock back":
            self.clock = max(self.clock - chance.uniform(60, 3000), 0)
        elif trouble == "stream's clock wraps":
            self.clock = 2**33 / 90000 - chance.uniform(10, PERIODS * PERIOD)
        elif trouble == "wall clock":
            Path("next-clock").write_text(f"{chance.randint(-86400, 86400):+d}\n")
            os.rename("next-clock", "clock")
        elif trouble == "rotation":
            os.rename("events", f"events.{len(glob.glob('events.*')):04d}")
        else:
            collect_clips(prune=True)
            Path("mask.mkv").unlink(missing_ok=True)


def run(program: str, camera: Camera, stretches: int) -> list[dict[str, float]]:
    """Returns what the program used after each stretch."""
    Path("clock").write_text("+0\n")
    environment = {**os.environ, "LD_PRELOAD": glob.glob("/usr/lib/*/faketime/*MT.so.1")[0],
                   "FAKETIME_TIMESTAMP_FILE": "clock", "FAKETIME_CACHE_DURATION": "1",
                   "FAKETIME_DONT_FAKE_MONOTONIC": "1", "NO_FAKE_STAT": "1"}
    chance, samples = random.Random(1), []
    with (open("log", "w") as log,
          subprocess.Popen([program, camera.url, *OPTIONS.split()], env=environment,
                           stderr=log) as process):
        try:
            for number in range(stretches):
                if number:
                    camera.make_trouble(TROUBLES[(number - 1) % len(TROUBLES)], chance)
                camera.send()
                await_events("motion_end", PERIODS * (number + 1))
                samples.append(usage_of(process.pid))
                collect_clips()
            await_events("input_lost", len(camera.walks))
        finally:
            process.send_signal(signal.SIGTERM)
    collect_clips()
    if process.returncode:
        sys.exit(Path("log").read_text())
    return samples


def check_events(camera: Camera) -> bool:
    origins = [0, *(event["time"] for event in read_events("input_back"))]
    planted = [origin + walk for origin, walks in zip(origins, camera.walks) for walk in walks]
    found = read_events("motion_end")
    matches = collections.Counter(sum(abs(event["start"] - start) < TOLERANCE for event in found)
                                  for start in planted)
    print(f"{len(planted)} walks planted: {matches[1]} found once, {matches[0]} missed; "
          f"{len(found)} events in all; {len(origins) - 1} outages")
    whole = 0
    for event in found:
        clip = Path("seen", Path(event["clip"]).name)
        packets = ffmpeg(f"-i {clip} -c copy -f framecrc -") if clip.exists() else b""
        frames = packets.count(b"\n0,")
        if frames >= RATE * (event["end"] - event["start"] + 4) - 1 and b"\n1," in packets:
            whole += 1
        else:
            print(f"{frames} frames in the clip of {event}")
    print(f"{whole} clips whole and with sound")
    return matches[1] == len(planted) == len(found) == whole == sum(map(len, camera.walks))


def check_usage(samples: list[dict[str, float]]) -> bool:
    """Medians over a round of troubles, since an open clip has descriptors and threads too."""
    size = len(TROUBLES)
    flat = True
    for key in samples[0]:
        rounds = [statistics.median_low(sample[key] for sample in samples[start:start + size])
                  for start in range(0, len(samples) - size + 1, size)]
        print(f"{key}, by round:", *(f"{value:.4g}" for value in rounds))
        flat &= rounds[-1] <= MAX_GROWTH * rounds[1]
    return flat


def main(program: str, hours: str = "24") -> bool:
    stretches = max(round(float(hours) * 3600 / PERIOD / PERIODS), 2 * len(TROUBLES))
    film("period.mkv", 90, RATE, PERIOD, f"between(t,{WALK[0]},{WALK[1]})",
         f"-crf 26 -af atrim=end={PERIOD - 1}")
    os.mkdir("seen")
    camera, began = Camera(), time.monotonic()
    samples = run(program, camera, stretches)
    print(f"{stretches * PERIODS * PERIOD / 3600:.1f} hours of footage in "
          f"{time.monotonic() - began:.0f} s, at a load of {os.getloadavg()[0]:.1f}")
    return all([check_events(camera), check_usage(samples)])


if __name__ == "__main__":
    sys.exit(None if main(*sys.argv[1:]) else "the soak failed")
