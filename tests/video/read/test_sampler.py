"""A file's background comes from all of it, whatever its container and its key frames."""
from pathlib import Path

import numpy as np
import pytest

from support import RATE, decode, ffmpeg, sunder


@pytest.mark.parametrize("name, options", [
    ("keys.mp4", "-c:v libx264 -preset veryfast -g 10"),
    ("one-key.mkv", "-c:v libx264 -preset veryfast -g 1000"),
    ("broadcast.ts", "-c:v libx264 -preset veryfast -g 50 -output_ts_offset 900"),
    ("bare.h264", "-c:v libx264 -preset veryfast -g 50"),
    ("intra.avi", "-c:v mjpeg -q:v 3"),
])
def test_who_stands_there_for_most_of_a_file_is_not_its_background(still, name, options):
    """The box stays for 34 of 40 seconds, and is gone in the end."""
    ffmpeg("-stream_loop -1 -i", still, "-t 40 -vf",
           r"'drawbox=x=140:y=60:w=40:h=60:c=white:t=fill:enable=lt(t\,34)'", options, name)
    sunder(name, "--end 1 --mask mask.mkv")
    mask = decode("mask.mkv")[0]
    assert np.mean(mask[60:120, 140:180] > 127) > 0.9
    assert np.mean(mask > 127) < 0.06


def test_b_frames_that_are_left_out_on_the_way_change_no_sample(walk):
    """AVI has no times of showing, so there every frame is decoded."""
    ffmpeg("-i", walk, "-preset veryfast -g 1000 -x264-params b-adapt=0 b.mp4")
    ffmpeg("-i b.mp4 -c copy -r", str(RATE), "b.avi")
    for name in ("b.mp4", "b.avi"):
        sunder(name, f"--end 0.1 --save-model {name}.model")
    assert Path("b.mp4.model").read_bytes() == Path("b.avi.model").read_bytes()
