"""Signals, kills and full disks: what was written stays readable."""
import os
import resource
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest

from support import (FRAMES, SAMPLE, SUNDER, decode, ffmpeg, finish, of_type, parse_events, probe,
                     read_events, refusal, started, wait_for)


@pytest.mark.threads("15")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_cleanly(walk, number):
    ffmpeg("-stream_loop 999 -i", walk, "-c copy long.mp4")
    with started("long.mp4 --events e --overlay o.mp4 --mask m.mkv --save-model model") as process:
        wait_for(lambda: read_events("e"))
        assert "stopped" in finish(process, number)
    events = read_events("e")
    assert len(of_type(events, "motion_start")) == len(of_type(events, "motion_end"))
    assert (events[-1]["status"], events[-1]["damaged"]) == ("stopped", 0)
    assert events[-1]["frames"] == len(decode("o.mp4")) == len(decode("m.mkv"))
    assert os.path.exists("model")


@pytest.mark.threads("[0]")
@pytest.mark.parametrize("frames", [0, 60])
def test_a_signal_ends_the_wait_on_a_silent_pipe(walk, frames):
    with started("- --events e", stdin=subprocess.PIPE) as process:
        process.stdin.write(ffmpeg("-i", walk, f"-frames:v {frames} -f yuv4mpegpipe -")
                            if frames else b"")
        process.stdin.flush()
        wait_for(lambda: read_events("e") if frames else os.path.exists("e"))
        finish(process, signal.SIGINT)
    assert read_events("e")[-1]["status"] == "stopped"


def test_a_kill_loses_under_two_seconds_of_a_live_input(walk):
    videos = {"--mask": "m.mkv", "--overlay": "o.mp4", "--background": "b.mkv",
              "--foreground": "f.webm"}
    with started(f"--input-format lavfi movie={walk},realtime --events e --clips c",
                 *(f"{option} {name}" for option, name in videos.items())) as process:
        start = wait_for(lambda: read_events("e"))[0]
        time.sleep(1)
        process.kill()
    assert Path("e").read_text().endswith("}\n")
    for name in videos.values():
        assert probe(name)["times"][-1] > start["start"] + 1.5 - 2, name
        assert len(decode(name)) > 25
    assert len(decode(start["clip"])) > 15


def limited(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize("name", ["o.mp4", "o.mkv", "o.y4m"])
def test_a_file_that_cannot_grow_stays_readable(name):
    size = 3_000_000 if "y4m" in name else 200_000
    assert f"{name}: cannot write" in refusal(SAMPLE, "--overlay", name, preexec_fn=limited(size))
    assert 5 < len(decode(name, size=(640, 360))) < 400


def test_an_event_line_is_whole_or_absent(walk):
    one_and_a_half_lines = limited(len(str(walk)) + 150)
    assert "e: cannot write" in refusal(walk, "--events e", preexec_fn=one_and_a_half_lines)
    assert len(parse_events(Path("e").read_text())) >= 1


def test_a_model_is_replaced_whole_or_not_at_all(walk):
    Path("model").write_text("old")
    assert "model: cannot write" in refusal(walk, "--force --events /dev/null --save-model model",
                                            preexec_fn=limited(1000))
    assert os.listdir() == ["model"] and Path("model").read_text() == "old"


@pytest.mark.memory("mask")
@pytest.mark.parametrize("option", ["--events full", "--mask full.mkv", "--background full.png"])
def test_no_space_at_all(walk, option):
    os.symlink("/dev/full", option.split()[1])
    assert "No space left" in refusal(walk, option)


def test_a_disk_that_fills_up(walk):
    os.mkdir("disk")
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = "mount -t tmpfs -o size=400k none disk"
    if subprocess.run([*private, mount], capture_output=True).returncode:
        pytest.skip("this user cannot mount a small file system")
    ffmpeg("-stream_loop 19 -i", walk, "-c copy long.mp4")
    done = subprocess.run(
        [*private, f"{mount}; {shlex.quote(SUNDER)} long.mp4 --overlay disk/o.mp4 "
                   "--mask disk/m.mkv --events disk/e; status=$?; cp disk/* .; exit $status"],
        capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "No space left" in done.stderr
    assert FRAMES < len(decode("o.mp4")) < 20 * FRAMES and len(decode("m.mkv")) > FRAMES
    assert parse_events(Path("e").read_text())[-1]["status"] == "failed"
