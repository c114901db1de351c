"""Events, the table, clips, and where not to look."""
import os
import re
from datetime import datetime, timezone
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import (HEIGHT, RATE, THING_HEIGHT, THING_TOP, THING_WIDTH, WALK, WIDTH,
                     assert_motion, decode, events_of, ffmpeg, make_clip, of_type, probe,
                     read_events, refusal, sunder, walk_truth)


@pytest.fixture(scope="session")
def twice(tmp_path_factory):
    """The walk, hidden from 4 s to 6 s."""
    masks = walk_truth()
    masks[4 * RATE:6 * RATE] = 0
    return make_clip(tmp_path_factory.mktemp("clips") / "twice.mp4", masks)


def test_the_fields(walk):
    start, end, done = events_of(walk)
    assert list(start) == ["type", "input", "id", "start", "box"]
    assert list(end) == ["type", "input", "id", "start", "end", "box", "peak_area"]
    assert (start["type"], start["id"], start["start"]) == ("motion_start", 1, end["start"])
    assert np.allclose(end["box"], [0, THING_TOP, WIDTH, THING_HEIGHT], 0, 8)
    assert end["peak_area"] == pytest.approx(THING_WIDTH * THING_HEIGHT, rel=0.25)
    assert done == {"type": "input_done", "input": str(walk), "frames": 100, "damaged": 0,
                    "dropped": 0, "status": "ok"}


def test_live_events_have_the_wall_clock(walk):
    end = of_type(events_of(walk, "--live"), "motion_end")[0]
    first, last = (datetime.fromisoformat(end[key]) for key in ("start_clock", "end_clock"))
    assert (last - first).total_seconds() == pytest.approx(end["end"] - end["start"], abs=0.002)
    assert abs((datetime.now(timezone.utc) - last).total_seconds()) < 60


def test_the_table(walk, still):
    heading, row = sunder(walk).stdout.splitlines()
    assert heading.split()[:3] == ["event", "start", "end"]
    assert re.fullmatch(r"motion 1 +0:03\.\d +0:0[67]\.\d +\d+,\d+ \d+x\d+ +\d+", row)
    assert sunder(still, walk).stdout.splitlines()[1] == f"{row}  {walk}"
    assert sunder(still).stdout == ""


def test_what_makes_an_event(twice):
    assert_motion(events_of(twice, "--event-gap 1"), (3, 4), (6, 7))
    assert_motion(events_of(twice, "--event-gap 3"), WALK)
    assert_motion(events_of(twice, "--event-gap 1 --min-length 1.5"))
    assert_motion(events_of(twice, "--min-area 5%"))


def test_events_can_be_appended(walk):
    for _ in range(2):
        sunder(walk, "--end 1 --events e --append")
    assert len(read_events("e")) == 2


@pytest.mark.memory("2-2-1")
@pytest.mark.parametrize("before, after, gap", [(2, 2, 1), (0.5, 0.3, 1.5), (0, 0, 3), (9, 9, 1)])
def test_clips_hold_each_event_with_its_margins(twice, before, after, gap):
    events = events_of(twice, f"--clips c --pre-roll {before} --post-roll {after}",
                       f"--event-gap {gap}")
    ends, frames = of_type(events, "motion_end"), decode(twice).astype(int)
    assert len(ends) == (1 if gap > 2 else 2)
    assert [end["clip"] for end in ends] == sorted(map(str, Path("c").iterdir()))
    for end in ends:
        first, last = round(RATE * (end["start"] - before)), round(RATE * (end["end"] + after))
        expected, clip = frames[max(first, 0):last + 1], decode(end["clip"])
        assert len(clip) == len(expected) and probe(end["clip"])["times"][0] == 0
        assert (np.abs(clip - expected) > 60).sum(axis=(1, 2)).max() < 20


def test_a_clip_is_not_overwritten(walk):
    sunder(walk, "--clips c --clip-format mkv")
    (clip,) = Path("c").glob("walk_00h00m03.*s.mkv")
    assert str(clip) in refusal(walk, "--clips c --clip-format mkv")
    assert "is an input" in refusal(walk, clip, "--clips c --clip-format mkv --force")
    assert len(decode(clip)) > 70


def right_half(mode, off, on, scale=1):
    image = Image.new(mode, (WIDTH * scale, HEIGHT * scale), off)
    image.paste(on, (WIDTH * scale // 2, 0, WIDTH * scale, HEIGHT * scale))
    return image


@pytest.mark.memory("areas", "large")
@pytest.mark.parametrize("area", [
    "'160,0 320,0 320,180 160,180'", "'50%,0 75%,100%' --ignore '75%,0 100%,100%'", "areas.txt",
    "white.png", "layer.png", "large.jpg"])
def test_ignore(walk, area):
    Path("areas.txt").write_text("# the road\r\n160,0 240,180\r\n240,0 320,180\r\n", "utf-16")
    right_half("1", 0, 1).save("white.png")
    right_half("RGBA", (255, 255, 255, 0), (0, 0, 0, 255)).save("layer.png")
    right_half("RGB", "black", "red", 2).save("large.jpg")
    assert_motion(events_of(walk, "--mask m.mkv --ignore", area), (WALK[0], 5.1))
    assert not decode("m.mkv")[..., WIDTH // 2:].any()


def test_a_burned_in_clock(still):
    ffmpeg("-i", still, "-vf \"drawbox=8:8:64:32:black:fill,drawbox=48:12:20:24:white:fill:"
           "enable='gt(mod(t,9),7.5)'\" -preset ultrafast clock.mp4")
    assert of_type(events_of("clock.mp4"), "motion_end")
    assert_motion(events_of("clock.mp4 --ignore '0,0 80,48'"))


def test_ignore_that_cannot_be_meant(walk):
    Image.new("L", (WIDTH, HEIGHT)).save("black.png")
    right_half("L", 0, 255).resize((100, 100)).save("square.png")
    Path("areas.txt").write_text("0,0 9,9\n1,1 2;2\n")
    assert "marks none" in refusal(walk, "--ignore black.png")
    assert "not the shape" in refusal(walk, "--ignore square.png")
    assert "no pixel" in refusal(walk, "--ignore '1000,0 1200,100'")
    assert "areas.txt, line 2" in refusal(walk, "--ignore areas.txt", status=2)
    assert "absent.png" in refusal(walk, "--ignore absent.png", status=2)
    assert not os.path.exists("m.mkv")
