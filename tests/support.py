"""Runs sunder and FFmpeg for the tests, and makes their footage."""
import contextlib
import functools
import json
import os
import shlex
import struct
import subprocess
import threading
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
SUNDER = os.environ.get("SUNDER", str(ROOT / "build/sunder"))
SAMPLE = ROOT / "samples/street.mp4"
PATIENCE = 45  # seconds; only a hang takes this long
SANITIZER_STATUS = 66

# The walk clip: a thing crosses a still street.
WIDTH, HEIGHT, RATE, FRAMES = 320, 180, 10, 100
WALK = (3.0, 7.0)
THING_TOP, THING_WIDTH, THING_HEIGHT = 110, 24, 48


def words(arguments):
    """Splits text as a shell would, and passes paths whole."""
    return [word for argument in arguments
            for word in (shlex.split(argument) if isinstance(argument, str) else [argument])]


def sunder(*arguments, status=0, **options):
    options.setdefault("stdin", subprocess.DEVNULL)
    options.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run([SUNDER, *words(arguments)], stderr=subprocess.PIPE, timeout=PATIENCE,
                          errors="surrogateescape", **options)
    assert done.returncode in np.atleast_1d(status), done.stderr
    return done


def refusal(*arguments, status=1, **options):
    """The one line with which sunder fails."""
    lines = sunder(*arguments, status=status, **options).stderr.splitlines()
    assert len(lines) == 1 and lines[0].startswith("sunder: "), lines
    return lines[0]


@contextlib.contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def started(*arguments, **options):
    options.setdefault("stdin", subprocess.DEVNULL)
    return running([SUNDER, *words(arguments)], stderr=subprocess.PIPE, **options)


def finish(process, signal=None):
    """Expects a clean exit, and returns standard error."""
    if signal:
        process.send_signal(signal)
    status = process.wait(PATIENCE)
    errors = process.stderr.read().decode()
    assert status == 0, errors
    return errors


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def ffmpeg(*arguments, **options):
    return subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", *words(arguments)],
                          check=True, stdout=subprocess.PIPE, **options).stdout


def turn(source, name, turns=0, mirror=False):
    """Copies an MP4 with a display matrix, which each version of ffmpeg sets in another way."""
    cos, sin = [(1, 0), (0, 1), (-1, 0), (0, -1)][turns]
    video = bytearray(Path(source).read_bytes())
    struct.pack_into(">5i", video, video.index(b"tkhd") + 44,
                     *(value << 16 for value in (-cos if mirror else cos, -sin, 0, sin, cos)))
    Path(name).write_bytes(video)


def probe(path):
    """The video stream's properties, with the sorted `times` of its packets."""
    facts = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "quiet", "-select_streams", "v:0", "-show_streams", "-show_entries",
         "packet=pts_time", "-of", "json", f"file:{path}"]))
    times = sorted(float(packet.get("pts_time", "nan")) for packet in facts["packets"])
    return {**facts["streams"][0], "times": times}


def decode(path, pixels="gray", size=(WIDTH, HEIGHT)):
    """Frames by rows by columns, and by channels unless grey."""
    data = ffmpeg("-i", Path(path).absolute(), "-vsync passthrough -f rawvideo -pix_fmt", pixels,
                  "-")
    channels = {"gray": (), "rgb24": (3,), "rgba": (4,)}[pixels]
    return np.frombuffer(data, np.uint8).reshape(-1, size[1], size[0], *channels)


def parse_events(text):
    return [json.loads(line) for line in text.splitlines()]


def read_events(path):
    """The whole lines so far."""
    text = Path(path).read_text() if Path(path).exists() else ""
    return parse_events(text[:text.rfind("\n") + 1])


def await_events(kind, count=1, path="e"):
    """Those of this type, once there are that many."""
    return wait_for(lambda: len(found := of_type(read_events(path), kind)) >= count and found)


def await_message(process, words):
    """Reads standard error up to the line that has these words."""
    watchdog = threading.Timer(PATIENCE, process.kill)
    watchdog.start()
    try:
        seen = []
        for line in process.stderr:
            seen.append(line.decode())
            if words in seen[-1]:
                return "".join(seen)
        raise AssertionError(f"never said '{words}': {seen}")
    finally:
        watchdog.cancel()


def events_of(*arguments, **options):
    return parse_events(sunder(*arguments, "--events -", **options).stdout)


def of_type(events, kind):
    return [event for event in events if event["type"] == kind]


def assert_motion(events, *expected, tolerance=0.5):
    found = [(event["start"], event["end"]) for event in of_type(events, "motion_end")]
    assert len(found) == len(expected) and np.allclose(found, expected, 0, tolerance), found


def f_measure(masks, truths):
    assert masks.shape == truths.shape
    found, wanted = masks > 127, truths > 127
    return 2 * np.count_nonzero(found & wanted) / (found.sum() + wanted.sum())


def statistic(report, name):
    """A figure from --stats."""
    line = next(line.strip() for line in report.splitlines() if line.strip().startswith(name))
    return float(line[len(name):].split()[0])


def walk_truth():
    masks = np.zeros((FRAMES, HEIGHT, WIDTH), np.uint8)
    for index, mask in enumerate(masks):
        share = (index / RATE - WALK[0]) / (WALK[1] - WALK[0])
        right = 2 * round(share * (WIDTH + THING_WIDTH) / 2)
        mask[THING_TOP:THING_TOP + THING_HEIGHT, max(right - THING_WIDTH, 0):max(right, 0)] = 255
    return masks


@functools.cache
def street():
    """The empty scene, as RGB."""
    data = ffmpeg("-i", SAMPLE, f"-frames:v 1 -s {WIDTH}x{HEIGHT} -f rawvideo -pix_fmt rgb24 -")
    return np.frombuffer(data, np.uint8).reshape(HEIGHT, WIDTH, 3)


def make_clip(path, masks, coding="-crf 16"):
    """The street with sensor noise, and stripes wherever the masks are set."""
    stripes = np.array([(250, 220, 40), (20, 30, 140)])[np.arange(HEIGHT) // 6 % 2, None]
    noise = np.random.default_rng(1).integers(-3, 4, (*masks.shape, 1), np.int16)
    frames = np.empty((*masks.shape, 3), np.uint8)
    for frame, mask, grain in zip(frames, masks, noise):
        scene, (rows, columns) = street().astype(np.int16), mask.nonzero()
        scene[rows, columns] = stripes[rows, 0]
        frame[:] = (scene + grain.repeat(3, 2)).clip(0, 255)
    ffmpeg(f"-f rawvideo -pix_fmt rgb24 -s {WIDTH}x{HEIGHT} -r {RATE} -i - -pix_fmt yuv420p",
           "-preset veryfast -g 20", coding, Path(path), input=frames.tobytes())
    return Path(path)
