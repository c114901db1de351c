"""What --report adds to a scan, and what viewers of --serve cost a 720p camera."""
import argparse
import contextlib
import json
import re
import socket
import subprocess
import tempfile
import threading
from pathlib import Path
from statistics import median

import table
from clips import FFMPEG
from timing import run

LAYERS = ["overlay", "input", "background", "foreground", "mask"]


def reports(program: Path, videos: list[Path], pairs: int, folder: Path) -> None:
    table.head(f"A scan with `--report` over one without; medians of {pairs} pairs of runs",
               "Video", "Options", "Scan, CPU s", "CPU time", "Wall time", "Report, kB")
    page = folder / "report.html"
    for video in videos:
        for options in ("", "--objects", "--quick"):
            scan = [program, "--quiet", "--force", "--events", "-", *options.split(), video]
            times = [(run(*scan), run(*scan, "--report", page)) for _ in range(pairs)]
            table.row(video.name, options and f"`{options}`",
                      f"{median(plain[1] for plain, _ in times):.2f}",
                      *(f"{median(b[i] / a[i] for a, b in times):.3f}" for i in (1, 0)),
                      f"{page.stat().st_size / 1000:.0f}")


def connect(port: int, layer: str) -> socket.socket:
    client = socket.create_connection(("127.0.0.1", port))
    client.sendall(f"GET /stream.mjpg?layer={layer} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    return client


def watch(port: int, layer: str, counts: list[int]) -> None:
    pictures = 0
    with connect(port, layer) as client, contextlib.suppress(ConnectionError):
        while data := client.recv(1 << 20):
            pictures += data.count(b"Content-Type: image/jpeg")
    counts.append(pictures)


def viewers(program: Path, footage: Path, seconds: int, watching: int, stalled: int) -> None:
    """FFmpeg sends the footage at its own speed, to a socket that makes it a camera."""
    counts: list[int] = []
    with contextlib.ExitStack() as stack:
        camera = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        sunder = stack.enter_context(subprocess.Popen(
            [program, f"tcp://127.0.0.1:{camera.getsockname()[1]}", "--serve", "0",
             "--events", "-", "--reconnect", "0"],
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        assert sunder.stderr
        port = int(re.findall(r":(\d+)/", sunder.stderr.readline())[0])
        for i in range(stalled):
            stack.enter_context(connect(port, LAYERS[i % len(LAYERS)]))
        threads = [threading.Thread(target=watch, args=(port, LAYERS[i % len(LAYERS)], counts))
                   for i in range(watching)]
        for thread in threads:
            thread.start()
        with camera.accept()[0] as wire:
            subprocess.run([*FFMPEG, "-re", "-i", footage, "-c", "copy", "-f", "mpegts", "-"],
                           stdout=wire.fileno(), check=True)
            used = sum(map(int, Path(f"/proc/{sunder.pid}/stat").read_text().split()[13:15])) / 100
        events, _ = sunder.communicate()
        for thread in threads:
            thread.join()
    done = json.loads(events.splitlines()[-1])
    table.row(watching, stalled, done["frames"], done["dropped"], f"{used / seconds:.2f}",
              f"{min(counts) / seconds:.1f}" if counts else "")


def main(build: Path, arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="bench/run pages", description=__doc__)
    parser.add_argument("videos", metavar="VIDEO", type=Path, nargs="+",
                        help="the first is also the camera")
    parser.add_argument("--pairs", type=int, default=9, help="of scans")
    parser.add_argument("--seconds", type=int, default=20, help="of the camera")
    parser.add_argument("--only", choices=["report", "serve"])
    args = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as folder:
        if args.only != "serve":
            reports(build / "sunder", args.videos, args.pairs, Path(folder))
        if args.only != "report":
            footage = Path(folder) / "camera.ts"
            run(*FFMPEG, "-stream_loop", -1, "-i", args.videos[0], "-frames:v", 25 * args.seconds,
                "-an", "-vf", "scale=1280:720,settb=1/25,setpts=N", "-r", 25, "-c:v", "libx264",
                "-preset", "veryfast", "-bf", 0, "-g", 50, footage)
            table.head(f"A 720p camera at 25 frames a second, for {args.seconds} s", "Watching",
                       "Stalled", "Frames", "Dropped", "CPU s per s", "Pictures a second, fewest")
            for clients in [(0, 0), (1, 0), (10, 10)]:
                viewers(build / "sunder", footage, args.seconds, *clients)
