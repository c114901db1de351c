"""Footage as a camera would record it. A long file repeats a few encoded pieces, which costs a
decoder as much as if all were different. Files in the current folder are not made again."""
import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple

SAMPLE = Path(__file__).resolve().parents[2] / "samples/street.mp4"
RATE = 25
PIECE = 10  # seconds
MARGIN = 2  # seconds cut from each end of a recording, where the encoder's rate has not settled
NOISE = "noise=alls=6:allf=t"  # a sensor's: new in every frame
NOON = 1797768000

GOP = f"-bf 0 -g {2 * RATE}"
X264 = f"-c:v libx264 -preset veryfast {GOP} -x264-params scenecut=0:filler=1"
X265 = (f"-c:v libx265 -preset ultrafast {GOP} "
        "-x265-params scenecut=0:open-gop=0:strict-cbr=1:log-level=error")


class Camera(NamedTuple):
    name: str
    height: int
    coding: str
    period: int  # seconds after which its footage, and so its clock, starts over


def constant(kilobits: int, buffer_seconds: int = 1) -> str:
    return f"-b:v {kilobits}k -maxrate {kilobits}k -bufsize {kilobits * buffer_seconds}k"


H264 = Camera("h264", 1080, f"{X264} {constant(3000)}", 60)
# A longer buffer lets the encoder put more of its bits into the key frames.
B_FRAMES = Camera("b-frames", 1080, f"{X264} -bf 3 {constant(3000, 2)}", 20)
H265 = Camera("h265", 1080, f"{X265} {constant(3000)}", 20)
VARIABLE = Camera("variable", 1080, f"{X264} -crf 26", 20)
SMALL = Camera("720p", 720, f"{X264} {constant(1500)}", 20)


class Visit(NamedTuple):
    """A striped thing that crosses the picture. Sizes are pixels at 1080p."""
    name: str
    width: int
    height: int
    top: int
    start: float  # seconds into its piece
    length: float


VISITS = [Visit("near", 120, 320, 600, 2.7, 5), Visit("far", 28, 72, 420, 1.3, 6),
          Visit("car", 400, 180, 760, 4.5, 3)]
PIECES_PER_VISIT = 20


def ffmpeg(arguments: str, name: str) -> str:
    if not Path(name).exists():
        subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", *shlex.split(arguments),
                        "part-" + name], check=True)
        Path("part-" + name).rename(name)
    return name


def record(camera: Camera, second: int, length: int, visit: Visit | None = None) -> str:
    """The street from this second on, with a clock burned in whose minute turns at 15."""
    def pixels(at_1080p: int) -> int:
        return at_1080p * camera.height // 1080 // 2 * 2

    still = ffmpeg(f"-i {shlex.quote(str(SAMPLE))} -frames:v 1 -vf scale=-2:{camera.height}",
                   f"street-{camera.height}.png")
    clock = (rf"drawtext=text='%{{pts\:gmtime\:{NOON + 45 + second - MARGIN}}}':x=40:y=40:"
             f"font=monospace:fontsize={pixels(48)}:fontcolor=white:borderw=2")
    thing = "" if not visit else (
        f"[street];smptebars=s={pixels(visit.width)}x{pixels(visit.height)}:r={RATE}[thing];"
        f"[street][thing]overlay=x='(W+w)*(t-{MARGIN + visit.start})/{visit.length}-w':"
        f"y={pixels(visit.top)}")
    return ffmpeg(f"-r {RATE} -i {still} -t {length + 2 * MARGIN} -filter_complex "
                  f"\"format=yuv420p,loop=-1:1{thing},{NOISE},{clock}\" {camera.coding}",
                  f"{camera.name}-{visit.name if visit else 'empty'}-at-{second}.mp4")


def cut(recording: str, second: int = 0) -> str:
    return ffmpeg(f"-ss {MARGIN + second} -i {recording} -frames:v {PIECE * RATE} -c copy",
                  f"{Path(recording).stem}-{second}.mp4")


def join(pieces: list[str], name: str) -> str:
    Path("pieces.txt").write_text("".join(f"file {piece}\nduration {PIECE}\n" for piece in pieces))
    return ffmpeg("-f concat -i pieces.txt -c copy", name)


def street(camera: Camera, visits: int) -> str:
    """200 s for each visit, which comes in the middle of them."""
    empty = record(camera, 0, camera.period)
    seconds = [index * PIECE % camera.period for index in range(visits * PIECES_PER_VISIT)]
    pieces = [cut(empty, second) for second in seconds]
    for index, visit in zip(range(PIECES_PER_VISIT // 2, len(pieces), PIECES_PER_VISIT), VISITS):
        pieces[index] = cut(record(camera, seconds[index], PIECE, visit))
    return join(pieces, f"street-{camera.name}-{visits}.mp4")


def restless(camera: Camera) -> str:
    """A visit every 10 s, so that each rest is over before it has saved anything."""
    return join(10 * [cut(record(camera, 40, PIECE, VISITS[0]))], f"restless-{camera.name}.mp4")


def enlarge(camera: Camera, video: Path, seconds: int) -> str:
    """The start of other footage, repeated if it is shorter, as this camera would record it."""
    name = f"{video.parent.name}-{video.stem}-{camera.name}"
    once = ffmpeg(f"-i {shlex.quote(str(video))} -t {seconds} -r {RATE} -an -pix_fmt yuv420p "
                  f"-vf scale={camera.height * 16 // 9}:{camera.height},{NOISE} {camera.coding}",
                  f"{name}-once.mp4")
    return ffmpeg(f"-stream_loop -1 -i {shlex.quote(once)} -t {seconds} -c copy", f"{name}.mp4")
