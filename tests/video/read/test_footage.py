"""Footage as it comes, and inputs that are no footage at all."""
import os
import shutil
import subprocess
import threading
from pathlib import Path

import numpy as np
import pytest

from support import (FRAMES, HEIGHT, WALK, WIDTH, assert_motion, decode, events_of, f_measure,
                     ffmpeg, of_type, probe, refusal, running, street, sunder, turn, walk_truth)

X264 = "-c:v libx264 -preset ultrafast -crf 16"


def check_walk(*arguments, truth=None, **options):
    """The walk must come out whole, at the right times and in the right place."""
    truth = walk_truth() if truth is None else truth
    events = events_of("--mask m.y4m --force", *arguments, **options)
    assert_motion(events, WALK)
    _header, *frames = Path("m.y4m").read_bytes().split(b"FRAME\n")
    masks = np.frombuffer(b"".join(frames), np.uint8).reshape(-1, *truth.shape[1:])
    assert f_measure(masks, truth) > 0.8
    return events


@pytest.mark.memory("grey.mkv")
@pytest.mark.parametrize("name, recipe", [
    ("no-timestamps.h264", X264),
    ("late-start.ts", f"{X264} -output_ts_offset 5000"),
    ("clock-wraps.ts", f"{X264} -output_ts_offset 95438"),
    ("full-range-422.avi", "-pix_fmt yuvj422p -c:v mjpeg -q:v 2"),
    ("ten-bit.mkv", f"-pix_fmt yuv420p10le {X264}"),
    ("grey.mkv", "-pix_fmt gray -c:v ffv1"),
    ("grey-16-bit.nut", "-pix_fmt gray16le -c:v rawvideo"),
    ("rgb.avi", "-pix_fmt bgr24 -c:v rawvideo"),
    ("nv12.nut", "-pix_fmt nv12 -c:v rawvideo"),
    ("interlaced.ts", f"-vf setfield=tff -flags +ildct {X264}"),
    ("extra-tracks.mov", f"-f lavfi -i sine=d=10 -f lavfi -i color=s=32x32:d=10 -map 1 -map 2 "
                         f"-map 0 -timecode 01:00:00:00 {X264}"),
])
def test_formats(walk, name, recipe):
    ffmpeg("-i", walk, recipe, name)
    check_walk(name)


def test_combing_does_not_split_what_moves(walk):
    ffmpeg("-i", walk, "-vf tinterlace=interleave_top -r 5 -flags +ildct", X264, "combed.mp4")
    check_walk("combed.mp4", truth=walk_truth()[::2] | walk_truth()[1::2])


@pytest.mark.parametrize("output", ["o.mkv", "o.mp4"])
def test_a_variable_rate_keeps_its_timestamps(walk, output):
    ffmpeg("-i", walk, r"-vf 'select=gt(t\,2.5)+not(mod(n\,4))' -vsync vfr", X264, "vfr.mkv")
    assert_motion(events_of("vfr.mkv --overlay", output), WALK)
    assert np.allclose(probe(output)["times"], probe("vfr.mkv")["times"], 0, 1e-3)


@pytest.mark.parametrize("jump", [-500, 500])
def test_a_clock_that_jumps(walk, jump):
    ffmpeg("-i", walk, "-t 5", X264, "-output_ts_offset 1000 a.ts")
    ffmpeg("-i", walk, "-ss 5", X264, f"-output_ts_offset {1000 + jump} b.ts")
    Path("joined.ts").write_bytes(Path("a.ts").read_bytes() + Path("b.ts").read_bytes())
    check_walk("joined.ts --overlay o.mkv")
    assert np.allclose(np.diff(probe("o.mkv")["times"]), 0.1)


def test_a_wrong_rate_can_be_replaced(walk):
    ffmpeg("-i", walk, "-vf setpts=PTS/5 -r 50", X264, "fast.h264")
    check_walk("fast.h264 --input-rate 10")


@pytest.mark.memory("640")
@pytest.mark.parametrize("change", ["-s 640x360", "-pix_fmt yuvj444p", "-pix_fmt yuvj420p"])
def test_a_change_in_mid_stream_is_no_event(walk, change):
    ffmpeg("-i", walk, "-t 2", X264, "a.h264")
    ffmpeg("-i", walk, "-ss 2", change, X264, "b.h264")
    Path("joined.h264").write_bytes(Path("a.h264").read_bytes() + Path("b.h264").read_bytes())
    assert of_type(check_walk("joined.h264"), "scene_change") == []


@pytest.mark.memory("1")
@pytest.mark.parametrize("turns", [1, 2, 3])
def test_rotation(walk, turns):
    turn(walk, "phone.mp4", turns)
    check_walk("phone.mp4", truth=np.rot90(walk_truth(), turns, (1, 2)))


def test_a_mirror_in_the_display_matrix(walk):
    turn(walk, "mirror.mp4", mirror=True)
    check_walk("mirror.mp4", truth=walk_truth()[..., ::-1])


@pytest.mark.parametrize("rotation, aspect", [(0, "4:3"), (90, "3:4")])
def test_pixels_that_are_not_square(walk, rotation, aspect):
    ffmpeg("-i", walk, "-t 1 -vf setsar=4/3", X264, "wide.mp4")
    turn("wide.mp4", "in.mp4", rotation // 90)
    sunder("in.mp4 --mask m.mkv --overlay o.mp4")
    assert probe("m.mkv")["sample_aspect_ratio"] == probe("o.mp4")["sample_aspect_ratio"] == aspect


@pytest.mark.memory
def test_odd_sizes(walk):
    ffmpeg("-i", walk, "-vf format=yuv444p,crop=319:179:0:0", X264, "odd.mkv")
    check_walk("odd.mkv --overlay o.mp4 --foreground f.mov --background b.jpg",
               truth=walk_truth()[:, :179, :319])
    assert {(facts["width"], facts["height"]) for facts in map(probe, ("o.mp4", "f.mov", "b.jpg"))
            } == {(319, 179)}


@pytest.mark.parametrize("recipe", ["-pix_fmt yuvj420p", "-c:v libx264rgb",
                                    "-vf scale=out_color_matrix=bt709 -colorspace bt709"])
def test_colours_survive_any_range_and_matrix(still, recipe):
    ffmpeg("-i", still, "-t 2", X264, recipe, "in.mkv")
    sunder("in.mkv --background b.png --overlay o.mp4")
    for name in ("b.png", "o.mp4"):
        error = decode(name, "rgb24")[-1].astype(int) - street()
        for channel in range(3):
            brightest = street()[..., channel] > np.percentile(street()[..., channel], 90)
            assert abs(error[brightest, channel].mean()) < 6, name


@pytest.mark.memory("udce9")
@pytest.mark.parametrize("name", ["12:30 é%d[R] {name}.mp4", "-x.mp4", 'a"b\\c\n.mp4', "\udce9.mp4",
                                  "concat:a|b.mp4"])
def test_odd_file_names(walk, name):
    shutil.copy(walk, name)
    sunder("--end 1 --events e --mask {name}.mkv --background {name}.png --", Path(name))
    assert sorted(os.listdir()) == sorted(["e", name, name[:-3] + "mkv", name[:-3] + "png"])
    assert events_of("--end 1", Path.cwd() / name)[-1]["input"] == str(Path.cwd() / name)


def test_image_sequences(walk):
    os.mkdir("in")
    ffmpeg("-i", walk, "-q:v 2 -start_number 95 in/f%d.jpg")  # 99 comes before 100
    check_walk("in/f%d.jpg --input-rate 10")
    ffmpeg("-i in/f110.jpg in/f110.png")
    os.remove("in/f110.jpg")
    Path("in/notes.txt").write_text("not an image")
    check_walk("in --input-rate 10")
    Path("in/f100.jpg").write_text("broken")
    done = events_of("in", status=3)[-1]
    assert (done["frames"], done["damaged"]) == (FRAMES - 1, 1)


def test_one_image_is_one_frame(walk):
    ffmpeg("-i", walk, "-frames:v 1 one.jpg")
    os.rename("one.jpg", "100%d.jpg")
    assert events_of("100%d.jpg --mask m.mkv")[-1]["frames"] == len(decode("m.mkv")) == 1


def test_standard_input(walk):
    with running(["ffmpeg", "-nostdin", "-v", "error", "-i", walk, "-f", "yuv4mpegpipe", "-"],
                 stdout=subprocess.PIPE) as writer:
        check_walk("-", stdin=writer.stdout)


def test_raw_video_through_a_fifo(walk):
    os.mkfifo("fifo")
    frames = decode(walk, "rgb24").tobytes()
    threading.Thread(target=Path("fifo").write_bytes, args=[frames], daemon=True).start()
    check_walk(f"fifo --input-format rawvideo --input-size {WIDTH}x{HEIGHT} --input-rate 10",
               "--input-pixels rgb24")


@pytest.mark.memory("mkv")
@pytest.mark.parametrize("name, recipe", [
    ("cut.mp4", "-c copy -movflags faststart"), ("cut.mkv", "-c copy"), ("cut.ts", "-c copy"),
    ("cut.avi", "-c:v mjpeg"), ("cut.h264", "-c copy"), ("cut.y4m", "")])
def test_a_truncated_file_is_read_as_far_as_it_goes(walk, name, recipe):
    ffmpeg("-i", walk, recipe, name)
    os.truncate(name, os.path.getsize(name) * 7 // 10)
    done = events_of(name, "--mask m.mkv", status=3)[-1]
    assert done["status"] == "damaged" and 50 < done["frames"] == len(decode("m.mkv")) < FRAMES


@pytest.mark.threads("ts")
@pytest.mark.parametrize("name", ["bad.ts", "bad.mkv"])
def test_damage_is_counted_and_passed_over(walk, name):
    ffmpeg("-i", walk, "-c copy", name)
    video = bytearray(Path(name).read_bytes())
    middle = len(video) // 4
    video[middle:middle + 2000] = np.random.default_rng(2).bytes(2000)
    Path(name).write_bytes(video)
    done = events_of(name, "--mask m.mkv", status=3)[-1]
    assert done["damaged"] > 0 and done["frames"] > 70
    assert probe("m.mkv")["times"][-1] == pytest.approx(9.9)


def test_what_is_no_video_gets_one_clear_line(walk):
    Path("empty.mp4").touch()
    Path("notes.txt").write_text("Nothing to see here.\n" * 500)
    Path("noise.mp4").write_bytes(np.random.default_rng(3).bytes(50000))
    Path("unfinished.mp4").write_bytes(walk.read_bytes()[:20000])
    os.mkdir("folder")
    ffmpeg("-f lavfi -i sine=d=1 tone.wav -f lavfi -i color=s=8x8:d=1 -map 1 tiny.mp4")
    ffmpeg("-i tone.wav -i", walk, "-map 0 -map 1 -frames:v 1 -c:v mjpeg -disposition:v "
           "attached_pic song.flac")
    for name, cause in {"absent.mp4": "No such file", "empty.mp4": "is empty", "-": "is empty",
                        "notes.txt": "not a video", "noise.mp4": "", "unfinished.mp4": "moov atom",
                        "folder": "no images", "x%03d.png": "no images", "tone.wav": "no video",
                        "song.flac": "no video", "tiny.mp4": "too small"}.items():
        line = refusal(name, "--mask m.mkv")
        assert line.startswith(f"sunder: {name}: ") and cause in line
        assert not os.path.exists("m.mkv")


@pytest.mark.parametrize("name, header", [
    ("wide.y4m", b"YUV4MPEG2 W20000 H100 F25:1\nFRAME\n"),
    ("huge.y4m", b"YUV4MPEG2 W16000 H16000 F25:1\nFRAME\n"),
    ("huge.pgm", b"P5 16000 16000 255\n" + bytes(100))])
def test_sizes_beyond_the_limit_are_refused_before_allocation(name, header):
    Path(name).write_bytes(header)
    report = sunder(name, "--stats", status=1).stderr
    assert "too large" in report and float(report.split()[-2]) < 150


def test_8k_works():
    ffmpeg("-f lavfi -i color=gray:s=7680x4320:d=0.08 -c:v mjpeg big.avi")
    assert events_of("big.avi --live --mask m.mkv")[-1]["frames"] == 2
    assert probe("m.mkv")["width"] == 7680


@pytest.mark.parametrize("kind, text", [
    ("concat", "ffconcat version 1.0\nfile other.ts\n"),
    ("hls", "#EXTM3U\n#EXT-X-TARGETDURATION:10\n#EXTINF:10,\nother.ts\n#EXT-X-ENDLIST\n")])
def test_a_local_file_cannot_open_another(walk, kind, text):
    ffmpeg("-i", walk, "-c copy other.ts")
    for name in ("innocent.mp4", "list.m3u8"):
        Path(name).write_text(text)
        line = refusal(name)
    assert f"--input-format {kind}" in line
    check_walk("innocent.mp4 --input-format", kind)
