"""Clips from kept packets: their sound, copies, their cost, and their folder."""
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from servers import transport_frames
from support import (RATE, WALK, assert_motion, await_events, await_message, decode, events_of,
                     ffmpeg, finish, of_type, probe, read_events, refusal, started, statistic,
                     sunder, turn, wait_for)

BEEP = 5.0  # seconds into the walk
WITH_BEEP = f"-f lavfi -i \"sine=d=10,volume=0:enable='lt(t,{BEEP})'\""


def pictures(path):
    """The checksums of its decoded frames."""
    lines = ffmpeg("-i", Path(path), "-an -vsync passthrough -f framemd5 -").splitlines()
    return [line.split(b",")[-1] for line in lines if not line.startswith(b"#")]


def beep_in(clip):
    """Seconds from its first frame."""
    sound = np.frombuffer(ffmpeg("-copyts -i", Path(clip), "-af aresample=async=1:first_pts=0",
                                 "-ar 1000 -ac 1 -f f32le -"), np.float32)
    return np.argmax(np.abs(sound) > 0.02) / 1000 - probe(clip)["times"][0]


@pytest.mark.memory("copy")
@pytest.mark.parametrize("name, codec, options", [
    ("in.mp4", "aac", ""),
    ("in.ts", "aac", "--live"),
    ("in.ts", "aac", "--clip-mode copy --clip-format mkv"),
    ("in.mkv", "pcm_mulaw -ar 8000", "--clip-mode copy"),
    ("in.mkv", "flac -ac 6", "--clip-format webm"),
])
def test_a_clip_keeps_its_sound_in_step(walk, name, codec, options):
    ffmpeg("-i", walk, WITH_BEEP, "-c:v copy -c:a", codec, name)
    start = events_of(name, "--clips c --pre-roll 0.5", options)[0]
    first = 2.0 if "copy" in options else start["start"] - 0.5
    assert beep_in(start["clip"]) == pytest.approx(BEEP - first, abs=0.06)
    if not options:
        before = Path(start["clip"]).read_bytes()
        sunder(name, "--clips c --pre-roll 0.5 --force --threads 1")
        assert Path(start["clip"]).read_bytes() == before


@pytest.mark.memory("in.h264")
@pytest.mark.parametrize("name, recipe", [
    ("in.mp4", "-c copy"),
    ("in.h264", "-c copy"),
    ("in.ts", "-c:v libx265 -preset ultrafast -x265-params keyint=20:scenecut=0:log-level=none"),
    ("in.avi", "-c:v mpeg4 -q:v 2 -g 20"),
])
def test_a_copy_has_the_very_frames_from_a_key_frame_on(walk, name, recipe):
    ffmpeg("-i", walk, recipe, name)
    if name == "in.mp4":
        turn(name, name, 1)
    end = events_of(name, "--clips c --clip-mode copy --pre-roll 0.5 --post-roll 0.5")[1]
    clip, wanted = pictures(end["clip"]), pictures(name)[2 * RATE:round(RATE * end["end"]) + 6]
    assert clip[:len(wanted)] == wanted and len(clip) <= len(wanted) + 2
    assert np.allclose(probe(end["clip"])["times"][:len(wanted)], np.arange(len(wanted)) / RATE)


def test_what_cannot_be_copied_is_encoded(walk):
    ffmpeg("-i", walk, "in.y4m")
    assert "are encoded" in sunder("in.y4m --clips c --clip-mode copy").stderr
    assert len(decode(*Path("c").iterdir())) > 70


@pytest.mark.threads("encode")
@pytest.mark.parametrize("mode", ["copy", "encode"])
def test_a_camera_gives_whole_clips_with_sound(walk, camera, mode):
    frames = transport_frames("-i", walk, WITH_BEEP, "-c:v copy -c:a aac")
    with started(camera.url, "--events e --clips c --pre-roll 9 --reconnect 0 --clip-mode",
                 mode) as process:
        camera.send(frames)
        camera.hang_up()
        finish(process)
    end = of_type(read_events("e"), "motion_end")[0]
    assert len(decode(end["clip"])) >= RATE * (end["end"] + 2)
    assert beep_in(end["clip"]) == pytest.approx(BEEP, abs=0.06)


def test_waiting_for_an_event_takes_little_memory():
    flicker = "drawbox=100:100:200:200:white:fill:enable='lt(mod(n+2,20),2)'"
    ffmpeg(f"-f lavfi -i \"color=gray:1280x720:d=8,{flicker}\" -preset ultrafast -g 50 in.mp4")
    without, kept = (statistic(sunder("in.mp4 --live --stats --min-length 0.3", clips).stderr,
                               "peak memory") for clips in ("", "--clips c --pre-roll 10"))
    assert kept < without + 20


def test_a_clip_that_is_slow_to_write_delays_no_event(walk):
    options = "--live --clips c --clip-format y4m"
    clip = events_of(walk, options)[0]["clip"]
    os.remove(clip)
    os.mkfifo(clip)
    reader = os.open(clip, os.O_RDONLY | os.O_NONBLOCK)
    with started(walk, options, "--events e") as process:
        assert_motion(await_events("motion_end"), WALK)
        os.set_blocking(reader, True)
        with open(reader, "rb") as pipe:
            assert wait_for(pipe.read).count(b"FRAME\n") > 70
        finish(process)


@pytest.mark.memory
def test_the_folder_can_be_pruned_away_at_any_time(stream):
    with started("- --events e --clips dvr/{name}/c --input-option fpsprobesize=3",
                 stdin=subprocess.PIPE, bufsize=0) as process:
        wait_for(lambda: os.path.exists("e"))
        shutil.rmtree("dvr")
        process.stdin.write(b"".join(stream[:65]))
        clip = await_events("motion_start")[0]["clip"]
        wait_for(lambda: os.path.exists(clip))
        shutil.rmtree("dvr")
        process.stdin.write(b"".join(stream[65:100]))
        process.stdin.close()
        finish(process)
    assert len(decode(clip)) > 75


@pytest.mark.threads
def test_a_clip_waits_until_its_folder_is_back(stream, camera):
    with started(camera.url, "--events e --clips c") as process:
        wait_for(lambda: os.path.exists("e"))
        os.rmdir("c")
        Path("c").touch()
        camera.send(stream[:200])
        await_message(process, "trying again")
        ends = await_events("motion_end", 2)
        os.remove("c")
        await_message(process, "can be written again")
        finish(process, signal.SIGTERM)
    assert min(len(decode(end["clip"])) for end in ends) > 70


def aged(path, days):
    os.utime(path, (time.time() - 86400 * days,) * 2)


@pytest.mark.memory("mp4")
@pytest.mark.parametrize("extension", ["mp4", "mkv", "ts", "avi"])
def test_only_its_own_old_clips_are_deleted(walk, still, extension):
    old = events_of(walk, "--clips c --end 4 --clip-format", extension)[0]["clip"]
    kept = [f"c/burglar.{extension}", "c/gate_00h00m01.000s.mp4", "c/link_00h00m01.000s.mp4"]
    shutil.copy(old, kept[0])
    shutil.copy(walk, kept[1])
    os.symlink(Path(old).name, kept[2])
    for path in (old, *kept):
        aged(path, 3)
    sunder(still, "--end 0.1 --clips c --clips-max-age 4d")
    assert os.path.exists(old)
    sunder(still, "--end 0.1 --clips c --clips-max-age 2d")
    assert sorted(map(str, Path("c").iterdir())) == kept


def test_the_oldest_clips_make_room(stream):
    Path("in.ts").write_bytes(b"".join(stream))
    ends = of_type(events_of("in.ts --clips c --clip-mode copy"), "motion_end")
    clips = [end["clip"] for end in ends]
    two = sum(map(os.path.getsize, clips[1:]))
    for limit, left in ((f"{two / 1000 + 1}kB", clips[1:]), ("1k", clips[2:])):
        sunder("in.ts --clips c --force --clip-mode copy --clips-max-size", limit)
        assert sorted(map(str, Path("c").iterdir())) == left
    assert "20GB" in refusal("in.ts --clips c --clips-max-size 20", status=2)
    assert "mark" in refusal("in.ts --clips c --clips-max-age 1d --clip-format y4m", status=2)
