"""Footage of a still street, and a camera on loopback to send it."""
import shlex
import socket
import subprocess
from pathlib import Path

SAMPLE = Path(__file__).resolve().parents[2] / "samples/street.mp4"
PATIENCE = 120  # seconds; only a hang takes this long


def ffmpeg(arguments: str) -> bytes:
    command = ["ffmpeg", "-nostdin", "-v", "error", "-y", *shlex.split(arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def film(name: str, height: int, rate: int, seconds: int, shown: str, encoding: str) -> None:
    """While the expression `shown` holds, a striped thing crosses at a seventh a second."""
    ffmpeg(f"-i {shlex.quote(str(SAMPLE))} -frames:v 1 -vf scale=-2:{height} street.png")
    ffmpeg(f"-f lavfi -i smptebars=s={height // 12 * 2}x{height // 8 * 2}:r={rate} "
           f"-f lavfi -i sine=r=16000 -r {rate} -i street.png -t {seconds} -filter_complex "
           f"\"[2]format=yuv420p,loop=-1:1[street];[street][0]overlay=x='W*mod(t,7)/8':y=H*0.6:"
           f"enable='{shown}',noise=alls=6:allf=t\" -c:v libx264 -preset veryfast -bf 0 "
           f"-g {2 * rate} -sc_threshold 0 {encoding} -c:a aac -b:a 16k {name}")


def listen() -> tuple[socket.socket, str]:
    """A server, and its URL."""
    server = socket.create_server(("127.0.0.1", 0))
    server.settimeout(PATIENCE)
    return server, f"tcp://127.0.0.1:{server.getsockname()[1]}"
