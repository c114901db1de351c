"""How late motion_start comes from a 1080p camera, with clips and without."""
import json
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from typing import NamedTuple

from filming import ffmpeg, film, listen

RATE, SECONDS = 25, 21
WALK = "between(t,14,18)"
FLICKER = "gt(t,2)*lt(mod(n,20),2)"
COMMON = "--events - --stats --reconnect 0 --min-length 0.3"
CLIPS = "--clips clips --pre-roll 10"
MAX_EXTRA_DELAY, MAX_MEGABYTES = 0.3, 450


class Result(NamedTuple):
    delay: float | None  # seconds from sending the first frame with motion
    dropped: int
    megabytes: float


def frames_of(name: str) -> list[bytes]:
    data = ffmpeg(f"-i {name} -c copy -f mpegts -")
    starts = [at for at in range(0, len(data), 188) if data.startswith(b"\x47\x41\x00", at)]
    return [data[a:b] for a, b in zip([0, *starts[1:]], [*starts[1:], len(data)])]


def watch(program: str, frames: list[bytes], options: str) -> Result:
    server, url = listen()
    sent: list[float] = []

    def send() -> None:
        with server, server.accept()[0] as client:
            began = time.monotonic()
            for number, frame in enumerate(frames):
                time.sleep(max(began + number / RATE - time.monotonic(), 0))
                sent.append(began + number / RATE)
                client.sendall(frame)

    threading.Thread(target=send, daemon=True).start()
    command = [program, url, *COMMON.split(), *options.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout and run.stderr
        events = [(time.monotonic(), json.loads(line)) for line in run.stdout]
        report = run.stderr.read().decode()
    shutil.rmtree("clips", ignore_errors=True)
    memory = re.search(r"peak memory +([\d.]+)", report)
    if run.returncode or not memory:
        sys.exit(report)
    delays = [moment - sent[round(event["start"] * RATE)]
              for moment, event in events if event["type"] == "motion_start"]
    return Result(delays[0] if delays else None, events[-1][1]["dropped"], float(memory[1]))


def main(program: str) -> bool:
    footage = {}
    for name, shown in (("walk", WALK), ("flicker", FLICKER)):
        film(f"{name}.mp4", 1080, RATE, SECONDS, shown, "-preset superfast -b:v 4M")
        footage[name] = frames_of(f"{name}.mp4")
    print("| Footage | Options | Alarm, s | Dropped | Peak memory, MB | Load |")
    print("|---" * 6 + "|")
    results = []
    for name, options in (("walk", ""), ("walk", CLIPS), ("flicker", CLIPS),
                          ("walk", CLIPS + " --clip-mode copy")):
        results.append(result := watch(program, footage[name], options))
        delay = "none" if result.delay is None else f"{result.delay:.2f}"
        print(f"| {name} | {options} | {delay} | {result.dropped} | {result.megabytes:.0f} "
              f"| {os.getloadavg()[0]:.1f} |", flush=True)
    without, encoded, _, copied = (result.delay for result in results)
    return (without is not None and max(result.megabytes for result in results) < MAX_MEGABYTES
            and all(delay is not None and delay < without + MAX_EXTRA_DELAY
                    for delay in (encoded, copied)))


if __name__ == "__main__":
    sys.exit(None if main(sys.argv[1]) else "clips cost more than they may")
