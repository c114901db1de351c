"""A folder of videos as an input."""
import os
import shutil
from pathlib import Path

import pytest

from support import ffmpeg, of_type, parse_events, sunder


def inputs_of(done):
    return [(end["input"], end["status"])
            for end in of_type(parse_events(done.stdout), "input_done")]


@pytest.fixture
def short(walk):
    ffmpeg("-i", walk, "-t 0.3 short.mp4 -frames:v 1 picture.jpg")


@pytest.mark.memory
def test_videos_come_in_natural_order_and_strays_are_named(short):
    os.makedirs("dvr/day2/clips")
    os.makedirs("dvr/day10")
    videos = ["dvr/cam.rec", "dvr/day2/9.mp4", "dvr/day2/10.MP4", "dvr/day10/1.mp4"]
    for name in [*videos, "dvr/._cam.mp4", "dvr/day2/clips/old.mp4"]:
        shutil.copy("short.mp4", name)
    for name in ("dvr/cam.jpg", "dvr/logo.jpg"):
        shutil.copy("picture.jpg", name)
    Path("dvr/notes.txt").write_text("Nothing to see here.\n" * 500)
    ffmpeg("-f lavfi -i sine=d=0.1 dvr/tone.wav")
    os.mkfifo("dvr/pipe.mp4")
    os.symlink("..", "dvr/day10/up")
    done = sunder("dvr --events - --clips dvr/day2/clips")
    assert inputs_of(done) == [(name, "ok") for name in videos]
    assert [line.split(": ")[1] for line in done.stderr.splitlines() if "skipped" in line] == [
        f"dvr/{name}" for name in ("cam.jpg", "day2/clips", "day10/up", "logo.jpg", "notes.txt",
                                   "pipe.mp4", "tone.wav")]


def test_a_broken_video_is_no_stray(short):
    os.mkdir("dvr")
    shutil.copy("short.mp4", "dvr/a.mp4")
    Path("dvr/b.mp4").touch()
    assert inputs_of(sunder("dvr --events -", status=3)) == [("dvr/a.mp4", "ok"),
                                                             ("dvr/b.mp4", "failed")]
    assert len(sunder("plan dvr", status=3).stdout.splitlines()) == 2


def test_frames_beside_a_video_made_of_them_stay_a_sequence(short):
    os.mkdir("frames")
    ffmpeg("-i short.mp4 frames/%d.png frames/all.mp4")
    done = sunder("frames --events -")
    assert inputs_of(done) == [("frames", "ok")] and "all.mp4: skipped" in done.stderr
