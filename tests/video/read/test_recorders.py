"""The files of cheap cameras, microscopes and thermal cameras."""
import http.server
import os
import re
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

from servers import http_server
from support import (FRAMES, HEIGHT, RATE, WALK, WIDTH, assert_motion, decode, events_of, ffmpeg,
                     probe, refusal, street, sunder, walk_truth)

CODECS = {
    "264": "-c:v libx264 -preset ultrafast -crf 16 -g 20 -x264-params aud=1:slices=2 -f h264",
    "265": "-c:v libx265 -preset ultrafast -crf 16 -x265-params "
           "aud=1:keyint=20:bframes=0:open-gop=0:log-level=none -f hevc",
}


def block(tag, payload, clock=0, kind=0):
    return tag + struct.pack("<3I", len(payload), clock % 2**32, kind) + payload


def hichip(walk, kind="264", clock=5000):
    """A block for each NAL unit, sound after each picture, and an index at the end."""
    blocks = [(b"HXVS" if kind == "264" else b"HXVT") + struct.pack("<3I", WIDTH, HEIGHT, 0)]
    for unit in re.split(b"\0?\0\0\1", ffmpeg("-i", walk, CODECS[kind], "-"))[1:]:
        if unit[0] == (9 if kind == "264" else 70):  # a delimiter, which cameras do not write
            clock += 1000 // RATE
            blocks.append(block(b"HXAF", b"\0\1\x50\0" + bytes(range(200)) * 4, clock))
        else:
            blocks.append(block(b"HXVF", b"\0\0\0\1" + unit, clock, 2))
    return [*blocks, block(b"HXFI", bytes(200000))]


@pytest.mark.memory("264")
@pytest.mark.parametrize("kind, clock", [("264", 5000), ("265", 2**32 - 4000)])
def test_hichip_files_keep_their_times_and_sound(walk, kind, clock):
    Path(name := f"A.{kind}").write_bytes(b"".join(hichip(walk, kind, clock)))
    events = events_of(name, "--clips c --clip-mode copy")
    assert_motion(events, WALK)
    assert events[-1]["frames"] == FRAMES
    assert len(ffmpeg("-i", events[0]["clip"], "-ar 1000 -f u8 -")) > 7000
    assert events_of(name, "--start 6.5 --warm-up 1")[-1]["frames"] == 35
    assert len(sunder("plan --length 5", name).stdout.splitlines()) == 2


def test_hichip_files_from_a_pipe_and_over_http(walk):
    Path("A.264").write_bytes(b"".join(hichip(walk)))
    with subprocess.Popen(["cat", "A.264"], stdout=subprocess.PIPE) as pipe:
        assert_motion(events_of("-", stdin=pipe.stdout), WALK)
    with http_server(http.server.SimpleHTTPRequestHandler) as url:
        assert_motion(events_of(f"{url}/A.264"), WALK)


@pytest.mark.memory
def test_hichip_files_after_a_power_cut(walk):
    blocks = hichip(walk)
    Path("padded.264").write_bytes(b"".join(blocks[:-1]) + bytes(5000))
    assert events_of("padded.264")[-1]["frames"] == FRAMES
    blocks[30] = b"rubbish" + blocks[30]
    Path("cut.264").write_bytes(b"".join(blocks[:-1])[:-9])
    done = events_of("cut.264", status=3)[-1]
    assert done["frames"] >= FRAMES - 1 and done["damaged"] >= 2


PAGES = np.random.default_rng(1).integers(0, 256, (6, 40, 52), np.uint8)
DEEP = PAGES.astype(np.uint16) * 257
COLOUR = np.stack([PAGES] * 3, -1)
OTHER = np.zeros_like(PAGES)


def with_thumbnails(name):
    with tifffile.TiffWriter(name) as tiff:
        for page in PAGES:
            tiff.write(page, metadata=None)
            tiff.write(page[::2, ::2], subfiletype=1, metadata=None)


def through_pil(mode, **options):
    first, *rest = (Image.fromarray(page).convert(mode) for page in PAGES)
    return lambda name: first.save(name, save_all=True, append_images=rest, **options)


def written(data, **options):
    options.setdefault("photometric", "minisblack")
    return lambda name: tifffile.imwrite(name, data, **options)


STACKS = {
    "plain": written(PAGES),
    "big-endian-16": written(DEEP, byteorder=">"),
    "bigtiff-tiles": written(DEEP, bigtiff=True, tile=(32, 32), compression="zlib", predictor=True),
    "signed": written((DEEP - 32768).astype(np.int16), rowsperstrip=7),
    "float": written(PAGES / np.float32(255)),
    "white-is-zero": written(~PAGES, photometric="miniswhite"),
    "rgb": written(COLOUR, photometric="rgb"),
    "rgb-planes": written(np.moveaxis(COLOUR, 3, 1), photometric="rgb", planarconfig="separate"),
    "palette-lzw": through_pil("P", compression="tiff_lzw"),
    "thumbnails": with_thumbnails,
    "one-directory": written(DEEP, imagej=True, truncate=True, byteorder=">"),
    "imagej-channels": written(np.stack([PAGES, OTHER], 1), imagej=True, metadata={"axes": "TCYX"}),
    "ome-channels": written(np.stack([PAGES, OTHER]), ome=True, metadata={"axes": "CTYX"}),
}


@pytest.mark.memory("tiles", "one-directory", "palette")
@pytest.mark.parametrize("kind", STACKS)
def test_every_page_of_a_stack_is_a_frame(kind):
    STACKS[kind]("stack.tif")
    sunder("stack.tif --min-area 1 --sensitivity 0.1 --overlay o.mkv --encoder ffv1")
    frames = decode("o.mkv", size=(52, 40))
    assert len(frames) == len(PAGES)
    assert np.median(np.abs(frames.astype(int) - PAGES), (1, 2)).max() <= 1


def test_a_stack_has_its_own_rate_and_can_be_sought_and_decomposed():
    tifffile.imwrite("stack.tif", DEEP, imagej=True, metadata={"axes": "TYX", "finterval": 2.5})
    sunder("stack.tif --start 5 --warm-up 0 --mask m.mkv")
    assert probe("m.mkv")["times"] == [5, 7.5, 10, 12.5]
    sunder("decompose stack.tif --low-rank L.npy --sparse S.npy")
    assert np.allclose((np.load("L.npy") + np.load("S.npy")).T, DEEP.reshape(6, -1), 0, 1)


@pytest.mark.memory
@pytest.mark.parametrize("kind", ["thumbnails", "one-directory"])
def test_a_stack_that_is_cut_short_is_damaged(kind):
    STACKS[kind]("stack.tif")
    os.truncate("stack.tif", os.path.getsize("stack.tif") * 6 // 10)
    assert events_of("stack.tif", status=3)[-1]["frames"] in (3, 4)


@pytest.mark.memory
def test_a_stack_in_a_pipe_is_not_cut_to_one_page():
    STACKS["plain"]("stack.tif")
    with subprocess.Popen(["cat", "stack.tif"], stdout=subprocess.PIPE) as pipe:
        assert events_of("-", stdin=pipe.stdout)[-1]["frames"] == len(PAGES)


def thermal(drift=0.0):
    """The street over 300 counts, with dead pixels, and a thing that is warmer."""
    scene = 7800 + street().mean(axis=2) * 300 / 255 + drift * np.arange(FRAMES)[:, None, None]
    scene[walk_truth() > 0] = 8300
    frames = scene + np.random.default_rng(1).normal(0, 2, scene.shape)
    frames[:, ::31, ::37], frames[:, 5::41, 5::43] = 0, 65535
    return frames.astype("<u2")


def raw(frames):
    Path("in.raw").write_bytes(frames.tobytes())
    return (f"in.raw --input-format rawvideo --input-size {WIDTH}x{HEIGHT} --input-rate {RATE} "
            "--input-pixels gray16le")


@pytest.mark.memory
def test_thermal_frames_are_stretched_and_so_are_their_clips():
    events = events_of(source := raw(thermal()), "--clips c")
    assert_motion(events, WALK)
    assert np.ptp(np.percentile(decode(events[0]["clip"])[0], [2, 98])) > 120
    assert_motion(events_of(source, "--input-levels 7700:8400"), WALK)
    assert "--input-levels" in refusal(source, "--input-levels 9:1", status=2)


def test_thermal_floats_are_stretched():
    tifffile.imwrite("celsius.tif", thermal().astype(np.float32) / 25 - 330)
    assert_motion(events_of(f"celsius.tif --input-rate {RATE}"), WALK)


def test_levels_follow_a_shutter_and_a_sensor_that_warms_up():
    frames = thermal(drift=1.5)
    frames[:3] = 0
    sunder(raw(frames), "--overlay o.y4m")
    last = decode("o.y4m")[-1]
    assert np.mean((last == 0) | (last == 255)) < 0.15 and last.std() > 20
    sunder(raw(frames[-2:]), "--input-levels full --overlay flat.y4m")
    assert np.ptp(np.percentile(decode("flat.y4m"), [2, 98])) <= 3
