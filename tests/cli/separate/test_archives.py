"""Many inputs, time ranges, saved models, and long runs."""
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from support import (FRAMES, ROOT, SAMPLE, WALK, assert_motion, decode, events_of, f_measure,
                     ffmpeg, make_clip, of_type, probe, read_events, refusal, statistic, sunder,
                     walk_truth)


@pytest.mark.threads
def test_a_bad_file_is_reported_and_the_rest_go_on(walk, still):
    Path("bad.mp4").write_text("no video")
    done = sunder(walk, "bad.mp4", still, "--events e --mask out/{index}-{name}.mkv", status=3)
    assert "sunder: bad.mp4: " in done.stderr and "2 whole, 0 damaged, 1 unreadable" in done.stderr
    ends = of_type(read_events("e"), "input_done")
    assert [(end["status"], end["frames"]) for end in ends] == [("ok", 100), ("failed", 0),
                                                                ("ok", 100)]
    assert "bad.mp4" in ends[1]["error"]
    assert sorted(os.listdir("out")) == ["1-walk.mkv", "3-still.mkv"]
    sunder("bad.mp4 absent.mp4", status=1)


def test_names_that_would_collide_are_refused_at_once(walk):
    for day in ("mon", "tue"):
        os.mkdir(day)
        shutil.copy(walk, f"{day}/cam.mp4")
    inputs = "mon/cam.mp4 tue/cam.mp4 --end 4"
    for output in ("--mask m.mkv", "--mask {name}.mkv", "--clips clips"):
        assert "{parent}" in refusal(inputs, output, "--force", status=2)
    assert sorted(os.listdir()) == ["mon", "tue"]
    sunder(inputs, "--events out/{parent}/{name}.jsonl --clips out/{parent}")
    assert len(os.listdir("out/mon")) == len(os.listdir("out/tue")) == 2


@pytest.fixture(scope="session")
def parked(tmp_path_factory):
    """The thing stands in the street throughout."""
    return make_clip(tmp_path_factory.mktemp("clips") / "parked.mp4", walk_truth()[[50] * 50])


def test_each_input_starts_afresh_unless_carried(still, parked):
    assert_motion(events_of(still, parked))
    assert_motion(events_of(still, parked, "--carry"), (0, 4.9))
    ffmpeg("-i", parked, "-s 160x90 small.mp4")
    assert "afresh" in sunder(still, "small.mp4 --carry").stderr


def test_a_parked_thing_is_absorbed_unless_frozen(still, parked):
    sunder(still, "--save-model model")
    options = "--load-model model --absorb-after 1.5"
    assert of_type(events_of(parked, options), "motion_end")[0]["end"] < 4
    assert_motion(events_of(parked, options, "--freeze"), (0, 4.9))


def test_saving_and_loading_match_one_unbroken_run():
    size = (640, 360)
    ffmpeg("-i", SAMPLE, "-c copy -f segment -segment_frames 100 -reset_timestamps 1 part%d.mp4")
    sunder(SAMPLE, "--live --mask whole.mkv")
    sunder("part0.mp4 --live --mask 0.mkv --save-model model")
    sunder("part1.mp4 --live --mask 1.mkv --load-model model")
    truth = decode(ROOT / "samples/street-truth.mkv", size=size)[100:]
    whole = f_measure(decode("whole.mkv", size=size)[100:], truth)
    assert f_measure(decode("1.mkv", size=size), truth) == pytest.approx(whole, abs=0.01)


@pytest.mark.memory
def test_a_damaged_or_foreign_model_is_refused(still):
    both = "--end 1 --load-model model --save-model model"
    sunder(still, both)
    sunder(still, both)
    assert os.listdir() == ["model"]
    good = Path("model").read_bytes()
    middle = len(good) // 2
    for bad in (b"", good[:-1], good + b"x",
                good[:middle] + bytes([good[middle] ^ 1]) + good[middle + 1:]):
        Path("model").write_bytes(bad)
        assert "model: not a model, or damaged" in refusal(still, both)
        assert Path("model").read_bytes() == bad
    Path("model").write_bytes(good)
    assert "another size" in refusal(SAMPLE, both)
    assert "absent" in refusal(still, "--load-model absent")


def test_memory_does_not_grow_with_length(walk):
    peaks = []
    for loops in (2, 29):
        ffmpeg(f"-stream_loop {loops} -i", walk, "-c copy long.mp4")
        report = sunder("long.mp4 --force --stats --events e --mask m.mkv --clips c").stderr
        peaks.append(statistic(report, "peak memory"))
    assert peaks[1] < 1.1 * peaks[0]


COUNTER = "-f lavfi -i \"color=s=64x64:r=30000/1001:d=8,geq=lum=N:cb=128:cr=128\""


@pytest.mark.memory("reset")
@pytest.mark.parametrize("name, recipe", [
    ("b-frames.mp4", "-g 25 -bf 3"),
    ("open-gop.mkv", "-g 25 -bf 3 -x264-params open-gop=1:b-adapt=0:scenecut=0"),
    ("variable.mkv", r"-vf 'select=mod(n\,7)*mod(n\,5)' -vsync vfr -g 25"),
    ("late.ts", "-c:v libx264 -g 25 -output_ts_offset 700"),
    ("program.mpg", "-g 12 -bf 2"),
    ("reset.ts", "-c:v libx264 -g 25 -t 4"),
    ("raw.h264", "-g 25"),
    ("%03d.png", "-r 25"),
])
def test_ranges_join_with_no_frame_lost_or_doubled(name, recipe):
    ffmpeg(COUNTER, recipe, name)
    if name == "reset.ts":
        Path(name).write_bytes(2 * Path(name).read_bytes())
    options = "--force --warm-up 0.3 --min-area 1 --sensitivity 0.1 --encoder ffv1 --overlay o.mkv"

    def part(*limits):
        sunder(name, options, *limits)
        lines = ffmpeg("-copyts -i o.mkv -vsync passthrough -enc_time_base 1/1000 -f framemd5 -")
        rows = [line.split(b",") for line in lines.splitlines() if not line.startswith(b"#")]
        return [(int(row[2]) / 1000, row[5]) for row in rows]

    whole = part()
    parts = [part("--end 2.002"), part("--start 2.002 --end 5.5"), part("--start 5.5")]
    assert len(whole) > 150
    assert sum(parts, []) == whole and parts[1][0][0] >= 2.002 > parts[0][-1][0]


@pytest.mark.parametrize("mode", ["hybrid", "window"])
def test_an_event_across_a_cut_is_in_both_ranges(walk, mode):
    first = events_of(walk, "--end 5 --mask 1.mkv --mode", mode)
    second = events_of(walk, "--start 5 --mask 2.mkv --mode", mode)
    assert_motion(first, (WALK[0], 4.9))
    assert_motion(second, (5.0, WALK[1]))
    assert first[1]["end"] == 4.9 and "since" not in first[1]
    assert [(event["id"], event["start"], event["since"]) for event in second[:2]] == [
        (1, 5.0, first[1]["start"])] * 2
    assert first[-1]["frames"] + second[-1]["frames"] == FRAMES
    assert f_measure(np.concatenate([decode("1.mkv"), decode("2.mkv")]), walk_truth()) > 0.85


@pytest.mark.parametrize("live", ["", "--live"])
def test_a_range_keeps_its_times_in_mp4(walk, live):
    sunder(walk, "--start 4 --end 6 --warm-up 1 --overlay o.mp4", live)
    assert np.allclose(probe("o.mp4")["times"], np.arange(40, 60) / 10)


def test_the_warm_up_reports_nothing(walk):
    assert [event["type"] for event in events_of(walk, "--start 7.3")] == ["input_done"]
    done = sunder(walk, "--start 1h --mask m.mkv")
    assert "no frame" in done.stderr and os.listdir() == []


@pytest.mark.parametrize("name", ["long.mp4", "long.ts"])
def test_a_late_range_does_not_decode_what_precedes_it(walk, name):
    ffmpeg("-stream_loop 99 -i", walk, "-c copy", name)
    report = sunder(name, "--start 990 --warm-up 5 --events e --stats").stderr
    assert_motion(read_events("e"), (990 + WALK[0], 990 + WALK[1]))
    early = sunder(name, "--start 10 --end 20 --warm-up 5 --stats").stderr
    assert statistic(report, "CPU time") < 4 * statistic(early, "CPU time")
