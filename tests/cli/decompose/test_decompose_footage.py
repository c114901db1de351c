"""`sunder decompose` on videos, images and stacks of frames."""
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import (FRAMES, HEIGHT, RATE, SAMPLE, WIDTH, decode, f_measure, ffmpeg, probe, refusal,
                     street, sunder, walk_truth)


def test_a_clip_splits_into_the_street_and_the_thing(walk):
    sunder("decompose", walk, "--every 4 --tolerance 1e-3 --low-rank L.mkv --sparse S.mkv")
    assert np.abs(decode("L.mkv", "rgb24") - street().astype(float)).mean() < 3
    moving = 255 * (decode("S.mkv", "rgb24").max(axis=3) > 40)
    assert f_measure(moving, walk_truth()[::4]) > 0.9
    assert np.allclose(probe("L.mkv")["times"], np.arange(0, FRAMES, 4) / RATE)


@pytest.mark.memory
def test_a_frame_is_a_column(walk):
    sunder("decompose", walk, "--grey --scale 10 --start 2 --end 5 --low-rank L.npy",
           "--sparse S.mp4 --report report.json")
    low, report = np.load("L.npy"), json.loads(Path("report.json").read_text())
    assert low.shape == (WIDTH * HEIGHT // 100, 30) and low.dtype == np.float32
    assert (report["width"], report["height"]) == (WIDTH // 10, HEIGHT // 10)
    small = decode(walk)[0].reshape(HEIGHT // 10, 10, WIDTH // 10, 10).mean(axis=(1, 3))
    assert np.abs(low[:, 0].reshape(small.shape) - small).mean() < 4
    assert len(probe("S.mp4")["times"]) == 30


def cloudy_passes():
    """A 16-bit scene under changing light, and the same with a bright patch in each pass."""
    random = np.random.default_rng(5)
    clear = (random.uniform(5000, 30000, (24, 31)) * random.uniform(0.7, 1.3, (20, 1, 1))).round()
    cloudy = clear.copy()
    for index, image in enumerate(cloudy):
        image[index:index + 4, 7 * index % 27:][:, :4] = 60000
    return cloudy.astype(np.uint16), clear


@pytest.mark.memory
@pytest.mark.parametrize("extension", ["png", "tiff"])
def test_images_keep_their_sixteen_bits(extension):
    cloudy, clear = cloudy_passes()
    Path("in").mkdir()
    for index, image in enumerate(cloudy):
        Image.fromarray(image).save(f"in/pass{index}.{extension}")
    sunder("decompose in --nonnegative --low-rank clear/ --sparse S.npy")
    found = [np.array(Image.open(path)) for path in sorted(Path("clear").iterdir())]
    assert np.abs(found - clear).max() <= 3 and np.load("S.npy").min() == 0
    assert "--force" in refusal("decompose in --low-rank clear")
    assert "is an input" in refusal(f"decompose in --force --low-rank in/pass%d.{extension}")


def test_a_stack_in_npy_becomes_pictures():
    cloudy, clear = cloudy_passes()
    np.save("stack.npy", np.asfortranarray(cloudy / 65535))
    sunder("decompose stack.npy --low-rank L.mkv")
    assert np.abs(decode("L.mkv", size=(31, 24)) - clear / 257).max() < 1


def test_lbd_lists_foreign_frames():
    frames = ffmpeg("-i", SAMPLE, "-frames:v 60 -s 64x36 -f rawvideo -pix_fmt gray -")
    clip = np.frombuffer(frames, np.uint8).reshape(60, 36, 64).copy()
    clip[17] = clip[17, ::-1]
    clip[40] = clip[40, :, ::-1]
    ffmpeg("-f rawvideo -pix_fmt gray -s 64x36 -r 10 -i - -c:v ffv1 spliced.mkv",
           input=clip.tobytes())
    listed = sunder("decompose spliced.mkv --solver lbd --start 1 --report report.json").stdout
    assert listed == "frame 17 at 1.700 s\nframe 40 at 4.000 s\n"
    report = json.loads(Path("report.json").read_text())
    assert report["outlying_columns"] == [7, 30]
    assert report["outlying_frames"] == [{"frame": 17, "time": 1.7}, {"frame": 40, "time": 4}]


def test_a_long_video_is_sent_to_the_stream():
    ffmpeg("-f lavfi -i color=s=1920x1080:r=25 -frames:v 2 -vf setpts=N*36000/TB -vsync passthrough"
           " -c:v mjpeg long.mkv")
    line = refusal("decompose long.mkv --low-rank L.mkv")
    assert "TB of memory" in line and "`sunder long.mkv --background" in line


@pytest.mark.memory
def test_inputs_without_frames(walk):
    Path("text.mp4").write_text("not a video")
    assert "text.mp4" in refusal("decompose text.mp4")
    assert "no frame" in refusal("decompose", walk, "--scale 8 --start 60")
