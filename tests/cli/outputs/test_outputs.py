"""The four layers, in every kind of file."""
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import (FRAMES, HEIGHT, RATE, ROOT, SAMPLE, WIDTH, assert_motion, decode, events_of,
                     f_measure, ffmpeg, probe, refusal, street, sunder, walk_truth)

ALL_FOUR = "--background b.mp4 --foreground f.mp4 --mask m.mkv --overlay o.mp4"


def difference(a, b):
    return np.abs(a.astype(np.int16) - b)


def test_the_sample():
    assert_motion(events_of(SAMPLE, "--mask m.mkv"), (1.0, 7.4), (10.7, 14.9))
    size = (640, 360)
    truth = decode(ROOT / "samples/street-truth.mkv", size=size)
    assert f_measure(decode("m.mkv", size=size), truth) > 0.8


@pytest.mark.threads("[window]")
@pytest.mark.parametrize("mode", ["hybrid", "online", "window", "window --solver apg"])
def test_four_layers_show_the_same_frame(walk, mode):
    done = sunder(walk, ALL_FOUR, "--mode", mode)
    assert done.stdout == "" and "100 frames" in done.stderr and done.stderr.count("\n") == 1
    masks, frames = decode("m.mkv"), decode(walk, "rgb24")
    background, foreground, overlay = (decode(f"{name}.mp4", "rgb24") for name in "bfo")
    assert set(np.unique(masks)) == {0, 255} and f_measure(masks, walk_truth()) > 0.85
    assert len(background) == len(foreground) == len(overlay) == FRAMES

    moving = masks > 0
    assert difference(background, street())[moving].mean() < 6
    assert foreground[~moving].mean() < 1
    assert difference(foreground, frames)[moving].mean() < 15
    assert difference(overlay, frames)[~moving].mean() < 4
    greener = overlay[..., 1].astype(np.int16) - overlay[..., 2] - frames[..., 1] + frames[..., 2]
    edge = moving & ~np.roll(moving, 1, axis=2)
    assert greener[edge].mean() > 40


@pytest.mark.parametrize("mode", ["hybrid", "window"])
def test_every_run_writes_the_same_bytes(walk, mode):
    ffmpeg("-i", walk, "-ss 2 -t 3 -s 800x450 -preset ultrafast in.mp4")  # enough for threads
    results = []
    for run, options in enumerate(["", "--threads 1", "--threads 5", "--cpu c"]):
        os.mkdir(f"run{run}")
        sunder("../in.mp4", ALL_FOUR, "--events e.jsonl --save-model model --mode", mode, options,
               cwd=f"run{run}")
        results.append({path.name: path.read_bytes() for path in Path(f"run{run}").iterdir()})
    assert len(results[0]) == 6
    for result in results[1:]:
        assert [name for name in result if result[name] != results[0][name]] == []


def test_lossless_masks_agree(walk):
    sunder(walk, "--end 5 --mask m.mkv")
    expected = decode("m.mkv")
    for path, written in {"m.y4m": "m.y4m", "m.avi": "m.avi", "m/%03d.png": "m/%03d.png",
                          "n/": "n/%06d.png"}.items():
        sunder(walk, "--end 5 --mask", path)
        assert np.array_equal(decode(written), expected), path
    with open("piped.y4m", "wb") as pipe:
        sunder(walk, "--end 5 --mask -", stdout=pipe)
    assert np.array_equal(decode("piped.y4m"), expected)
    assert sorted(os.listdir("m")) == [f"{number:03}.png" for number in range(1, 51)]


def test_a_large_mask_is_lossless_too(walk):
    size = (1281, 721)
    ffmpeg("-ss 3.2 -i", walk, "-t 1 -s 1281x721 -pix_fmt yuv444p -preset ultrafast in.mkv")
    sunder("in.mkv --live --mask m.mkv")
    sunder("in.mkv --live --mask m.y4m")
    masks = decode("m.mkv", size=size)
    assert masks.any() and np.array_equal(masks, decode("m.y4m", size=size))


@pytest.mark.memory("--start")
@pytest.mark.parametrize("options", ["", "--mode window", "--start 1 --warm-up 0.5", "--end 2"])
def test_results_do_not_depend_on_the_other_outputs(walk, options):
    """A large file's opening is decoded only once, unless an output shows the input."""
    ffmpeg("-i", walk, "-vf setpts=2*PTS,trim=5:18,scale=960:540 -r 2 -preset ultrafast in.mp4")
    once = events_of("in.mp4 --mask once.mkv", options)
    assert once == events_of("in.mp4 --mask twice.mkv --background b.png", options)
    assert Path("once.mkv").read_bytes() == Path("twice.mkv").read_bytes()


def test_a_background_analysed_small_keeps_its_detail(still):
    sunder(still, "--scale 4 --background b.y4m")
    sunder(still, "--scale 4 --background b.png")
    for name in ("b.y4m", "b.png"):
        assert difference(decode(name)[-1], decode(still)[-1]).mean() < 4, name


@pytest.mark.parametrize("name", ["o.mkv", "o.mov", "o.webm", "o.avi", "o.ts", "o.y4m", "o.gif",
                                  "o%02d.jpg", "o%02d.tif"])
def test_the_extension_picks_the_format(walk, name):
    sunder(walk, "--end 1 --overlay", name, "--mask", "m" + name)
    error = difference(decode(name, "rgb24"), decode(walk, "rgb24")[:RATE]).mean()
    assert error < (25 if "gif" in name else 6)
    assert decode("m" + name).shape == (RATE, HEIGHT, WIDTH)


@pytest.mark.memory("png")
@pytest.mark.parametrize("name", ["f%02d.png", "f.mov", "f.webm"])
def test_the_foreground_is_transparent_where_it_can_be(walk, name):
    sunder(walk, "--end 4.5 --mask m.mkv --foreground", name)
    decoder = "-c:v libvpx-vp9" if "webm" in name else ""
    data = ffmpeg(decoder, "-i", name, "-f rawvideo -pix_fmt rgba -")
    alpha = np.frombuffer(data, np.uint8).reshape(-1, HEIGHT, WIDTH, 4)[..., 3]
    assert f_measure(alpha, decode("m.mkv")) > 0.99


def test_the_background_as_one_still(walk):
    sunder(walk, "--end 5 --background b.png")
    assert os.listdir() == ["b.png"]
    assert difference(decode("b.png", "rgb24")[0], street())[walk_truth()[49] > 0].mean() < 6


def test_the_encoder_can_be_chosen_and_tuned(walk):
    sunder(walk, "--end 2 --overlay usual.mkv")
    sunder(walk, "--end 2 --overlay rough.mkv --encoder-option crf=45")
    assert os.path.getsize("rough.mkv") < os.path.getsize("usual.mkv") / 3
    sunder(walk, "--end 2 --overlay o.mkv --mask m.mkv --encoder mpeg4")
    assert (probe("o.mkv")["codec_name"], probe("m.mkv")["codec_name"]) == ("mpeg4", "ffv1")
    assert "'crff'" in refusal(walk, "--overlay x.mkv --encoder-option crff=1")
    assert not os.path.exists("x.mkv")


def test_nothing_is_overwritten_unasked(walk):
    os.mkdir("images")
    for option, name, victim in (("--mask", "m.mkv", "m.mkv"), ("--events", "e", "e"),
                                 ("--save-model", "s", "s"), ("--background", "b.png", "b.png"),
                                 ("--mask", "images/%03d.png", "images/007.png")):
        Path(victim).write_text("precious")
        line = refusal(walk, "--overlay new.mp4", option, name)
        assert victim in line and "--force" in line
        assert Path(victim).read_text() == "precious" and not os.path.exists("new.mp4")
        sunder(walk, "--end 1 --force", option, name)
        assert Path(victim).read_bytes() != b"precious"


def test_an_input_is_never_overwritten(walk):
    Path("in.mp4").write_bytes(walk.read_bytes())
    os.link("in.mp4", "hard.mp4")
    os.symlink("in.mp4", "soft.mp4")
    for name in ("in.mp4", "./in.mp4", "hard.mp4", "soft.mp4", "{name}.mp4"):
        assert "is an input" in refusal("in.mp4 --force --overlay", name)
    with open("in.mp4") as redirected:
        assert "is an input" in refusal("- --force --events in.mp4", stdin=redirected)
    assert Path("in.mp4").read_bytes() == walk.read_bytes()
    ffmpeg("-i in.mp4 -frames:v 3 %d.png")
    assert "is an input" in refusal(". --force --mask %d.png")


def test_outputs_cannot_share_a_file(walk):
    assert "both name" in refusal(walk, "--mask a.mkv --overlay ./a.mkv", status=2)
    assert "standard output" in refusal(walk, "--mask - --events -", status=2)


@pytest.mark.memory
def test_unwritable_outputs(walk):
    os.mkdir("folder.mkv")
    Path("file").touch()
    for name in ("nowhere/m.mkv", "folder.mkv", "file/m.mkv"):
        assert f"{name}: cannot write" in refusal(walk, "--force --mask", name)
    assert "nowhere/model" in refusal(walk, "--save-model nowhere/model")


def test_a_closed_pipe_ends_the_run(walk):
    with subprocess.Popen(["true"], stdin=subprocess.PIPE) as reader:
        reader.wait()
        assert "standard output" in refusal(walk, "--mask -", stdout=reader.stdin)
