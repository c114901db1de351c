"""--quick gives what a full scan gives, from a part of the frames."""
import os
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest

from servers import transport_frames
from support import (HEIGHT, PATIENCE, RATE, WIDTH, assert_motion, await_events, decode, events_of,
                     ffmpeg, finish, make_clip, of_type, parse_events, probe, read_events, refusal,
                     started, sunder, walk_truth)

SECONDS, VISIT = 30, (16.3, 20.3)
X264 = "-c:v libx264 -preset veryfast -crf 20 -sc_threshold 0"


def filmed(folder, name, masks, start):
    """The street for SECONDS, with these masks from `start` on."""
    truth = np.zeros((SECONDS * RATE, HEIGHT, WIDTH), np.uint8)
    truth[round(start * RATE):][:len(masks)] = masks
    return make_clip(folder.mktemp("quick") / name, truth, "-crf 16 -sc_threshold 0")


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    return filmed(tmp_path_factory, "visit.mp4", walk_truth(), VISIT[0] - 3)


def spans(events):
    return [(event["start"], event["end"]) for event in of_type(events, "motion_end")]


def assert_as_in_full(*arguments, least_skipped=0.4):
    full, quick = events_of(*arguments), events_of(*arguments, "--quick")
    assert spans(full)
    assert_motion(quick, *spans(full), tolerance=0.15)
    assert quick[-1].pop("skipped") >= least_skipped * full[-1]["frames"]
    assert quick[-1] == full[-1]


@pytest.mark.memory("open.mkv")
@pytest.mark.threads("keys.mp4")
@pytest.mark.parametrize("name, options", [
    ("keys.mp4", "-c copy"),
    ("bare.h264", "-c copy"),
    ("late.ts", "-c copy -output_ts_offset 900"),
    ("open.mkv", f"{X264} -g 20 -x264-params open-gop=1:b-adapt=0:bframes=2"),
    ("open.mp4", "-c:v libx265 -preset ultrafast -g 20 -x265-params scenecut=0:log-level=none"),
    ("short.avi", "-c:v mpeg4 -q:v 4 -g 4"),
    ("intra.avi", "-c:v mjpeg -q:v 4"),
    ("uneven.mkv", rf"-vf 'select=mod(n\,7)' -vsync vfr {X264} -g 15"),
])
def test_events_and_counts_are_those_of_a_full_scan(visit, name, options):
    ffmpeg("-i", visit, options, name)
    assert_as_in_full(name)


def test_a_clock_that_starts_over_is_closed_up(visit):
    Path("twice.ts").write_bytes(2 * ffmpeg("-i", visit, "-t 23 -c copy -f mpegts -"))
    assert_as_in_full("twice.ts")


def test_what_is_skipped_does_not_depend_on_the_threads(visit):
    assert events_of(visit, "--quick --threads 1") == events_of(visit, "--quick --threads 16")


def test_any_range_has_its_own_frames(visit):
    random = np.random.default_rng(15)
    for start, end in zip(random.uniform(5, 13, 2), random.uniform(22, 29, 2)):
        assert_as_in_full(visit, f"--start {start:.2f} --end {end:.2f}", least_skipped=0.05)


def test_jobs_merge_to_one_run(visit):
    Path("plan").write_text(sunder("plan --jobs 2", visit, "-- --quick").stdout)
    subprocess.run(["sh", "-e", "plan"], check=True, capture_output=True, timeout=PATIENCE)
    events = parse_events(sunder("merge plan").stdout)
    assert_motion(events, VISIT)
    assert events[-1]["frames"] == SECONDS * RATE > events[-1]["skipped"] > 100


@pytest.mark.memory("copy")
@pytest.mark.parametrize("mode", ["encode", "copy"])
def test_clips_have_the_frames_that_were_skipped(visit, mode):
    options = f"--pre-roll 7 --post-roll 8 --clip-mode {mode} --clips"
    quick = events_of(visit, "--quick", options, "quick")
    assert quick[-1]["skipped"] > 100
    clips = [quick[0]["clip"], events_of(visit, options, "full")[0]["clip"]]
    assert probe(clips[0])["times"] == probe(clips[1])["times"]
    assert np.array_equal(decode(clips[0]), decode(clips[1]))


def test_packets_give_away_a_dash_between_two_key_frames(tmp_path_factory):
    assert_as_in_full(filmed(tmp_path_factory, "dash.mp4", walk_truth()[30:70:3], 16.3))


def test_it_says_what_it_can_miss_once(visit):
    assert sunder(visit, visit, "--quick").stderr.count("comes and goes between two") == 1


def test_key_frames_too_far_apart_are_decoded_between(visit):
    ffmpeg("-i", visit, X264, "-g 50 far.mp4")
    done = sunder("far.mp4 --quick --events -")
    assert done.stderr.count("every frame where key frames are more than 3 s apart") == 1
    assert parse_events(done.stdout) == events_of("far.mp4")
    assert_as_in_full("far.mp4 --quick-gap 5", least_skipped=0.1)


@pytest.mark.parametrize("source, options, words", [
    ("in%d.jpg", "", "of images"),
    ("in.gif", "", "of this codec|more than 3 s"),
    ("in.mp4", f"{X264} -g 10 -intra-refresh 1", "more than 3 s"),
    ("in.avi", "-c:v mpeg4 -g 12 -bf 2", "B-frames have no timestamps"),
    ("in.h264", "-c copy", "B-frames have no timestamps"),
])
def test_what_cannot_be_skipped_is_decoded_with_a_word(visit, source, options, words):
    ffmpeg("-i", visit, "-t 8", options, source)
    errors = sunder(source, "--quick --clips c").stderr
    assert "skipped" not in errors and any(part in errors for part in words.split("|"))


def test_damage_at_a_key_frame_is_reported(visit):
    data = bytearray(ffmpeg("-i", visit, "-c copy -f mpegts -"))
    at = sum(map(len, transport_frames("-i", visit, "-c copy")[:100])) + 10 * 188
    del data[at:at + 5 * 188]
    Path("torn.ts").write_bytes(data)
    assert events_of("torn.ts --quick", status=3)[-1]["status"] == "damaged"


@pytest.mark.parametrize("option", ["--mask m.mkv", "--foreground f.mkv", "--overlay o/",
                                    "--background b.mp4", "--preview"])
def test_an_output_of_every_frame_is_wrong_usage(visit, option):
    line = refusal(visit, "--quick", option, status=2)
    assert f"{option.split()[0]} needs every frame" in line and not os.listdir()


def test_a_still_and_a_model_need_no_more(visit):
    sunder(visit, "--quick --background quick.png --save-model model")
    sunder(visit, "--end 1 --load-model model --background full.png")
    assert np.abs(decode("quick.png").astype(int) - decode("full.png")).mean() < 2


@pytest.mark.threads
@pytest.mark.memory
def test_an_idle_camera_catches_up_and_outlasts_an_outage(visit, camera):
    frames = transport_frames("-i", visit, "-c copy")
    with started(camera.url, "--quick --events e --clips c --pre-roll 5 --reconnect 1") as process:
        camera.send(frames[:175])  # it goes before a key frame has shown the visitor
        camera.hang_up()
        first = await_events("motion_end")[0]
        camera.send(frames)
        second = await_events("motion_end", 2)[1]
        finish(process, 15)
    events = read_events("e")
    (lost,), (back,) = of_type(events, "input_lost"), of_type(events, "input_back")
    assert lost["time"] == pytest.approx(17.4, abs=0.25) and events[-1]["skipped"] > 100
    assert first["start"] == pytest.approx(VISIT[0], abs=0.35)
    assert second["start"] - back["time"] == pytest.approx(VISIT[0], abs=0.35)
    length = second["end"] - second["start"] + 5 + 2
    assert len(probe(second["clip"])["times"]) == pytest.approx(length * RATE + 1, abs=1)


@pytest.mark.parametrize("limit, skips", [(60, True), (2, False)])
def test_frames_come_often_enough_for_the_watchdog(visit, limit, skips):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("notify")
        watched = {**os.environ, "NOTIFY_SOCKET": "notify", "WATCHDOG_USEC": f"{limit}000000"}
        assert ("skipped" in events_of(visit, "--quick --end 12", env=watched)[-1]) == skips
        assert [systemd.recv(99), systemd.recv(99)] == [b"READY=1", b"WATCHDOG=1"]
