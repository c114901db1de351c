"""--tracks, --objects, --zone and --line."""
import csv
import json
import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import (WALK, await_events, decode, events_of, ffmpeg, finish, of_type, parse_events,
                     read_events, refusal, started, sunder, walk_truth)

# The walker's feet go right along y = 158, and pass x = 160 at 5 s.
BORDERS = "--zone 'porch=200,100 280,180' --line 'gate=50%,100% 50%,0'"
COUNTS = {"objects": 1, "zones": {"porch": {"enter": 1, "leave": 1}},
          "lines": {"gate": {"left": 0, "right": 1}}}


def story(events):
    return [event["type"] for event in events if "object" in event]


def counts(done):
    return {key: done[key] for key in COUNTS}


def true_box(frame):
    rows, columns = np.nonzero(walk_truth()[frame - 1])
    return columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1


@pytest.mark.memory
@pytest.mark.threads
def test_a_walker_is_one_object_that_passes_a_line_and_a_zone(walk):
    done = sunder(walk, BORDERS, "--line 'down=100,0 100,180' --line 'sky=160,0 160,90'",
                  "--objects --events - --tracks t.txt")
    events = parse_events(done.stdout)
    start, down, gate, enter, leave, end = [event for event in events if "object" in event]
    assert list(start) == ["type", "input", "object", "start", "box"] and start["object"] == 1
    assert [(event["line"], event["direction"]) for event in (down, gate)] == [
        ("down", "left"), ("gate", "right")]
    assert (enter["type"], leave["type"], leave["zone"]) == ("zone_enter", "zone_leave", "porch")
    assert np.allclose([gate["time"], enter["time"], leave["time"]], [5, 5.5, 6.4], 0, 0.2)
    assert np.allclose([end["start"], end["end"]], WALK, 0, 0.5)
    x, y, time = np.array(end["path"]).T
    assert (np.diff(time) > 0).all() and x[0] < 60 and x[-1] > 280 and np.allclose(y, 158, 0, 6)
    assert events[-1]["lines"] == {"gate": {"left": 0, "right": 1}, "down": {"left": 1, "right": 0},
                                   "sky": {"left": 0, "right": 0}}
    assert "zone porch: 1 entered, 1 left" in done.stderr
    assert "line gate: 0 to the left, 1 to the right" in done.stderr

    rows = np.loadtxt("t.txt", int, delimiter=",")
    assert (np.diff(rows[:, 0]) == 1).all() and len(rows) > 30
    assert (rows[:, [1, 6, 7, 8, 9]] == (1, 1, -1, -1, -1)).all()
    assert np.allclose(rows[5:-5, 2:6], [true_box(frame) for frame in rows[5:-5, 0]], 0, 5)


def test_each_option_adds_only_its_own(walk):
    plain = events_of(walk)
    assert list(plain[-1]) == ["type", "input", "frames", "damaged", "dropped", "status"]
    assert events_of(walk, "--tracks t.jsonl")[:-1] == plain[:-1]
    assert story(events_of(walk, "--line 'a=160,0 160,180'")) == ["line_cross"]
    table = sunder(walk, BORDERS, "--objects").stdout
    assert all(words in table for words in ("object 1", "crosses gate, right", "enters porch"))


@pytest.mark.memory
def test_csv_has_what_json_has_and_runs_no_formula(walk):
    shutil.copy(walk, "=a,b.mp4")
    name = '@"Tür", <b>\\'
    options = "=a,b.mp4 --end 6 --objects --line", Path(f"{name}=160,0 160,180")
    boxes = parse_events(sunder(*options, "--events e.jsonl --tracks -").stdout)
    sunder(*options, "--events e.csv --events-format csv --tracks t.csv")
    assert list(read_events("e.jsonl")[-1]["lines"]) == [name]
    for path, events in ("e.csv", read_events("e.jsonl")), ("t.csv", boxes):
        rows = list(csv.DictReader(Path(path).open(newline="")))
        assert len(rows) == len(events) > 4
        for row, event in zip(rows, events):
            event.update(zip(("x", "y", "width", "height"), event.get("box", ())))
            for column, cell in row.items():
                value = event.get(column, "")
                assert cell.removeprefix("'") == value or json.loads(cell) == value
                assert not cell.startswith(("=", "@"))


def test_a_config_file_and_areas_in_files(walk):
    picture = np.zeros((90, 160), np.uint8)
    picture[50:, 100:140] = 255
    Image.fromarray(picture).save("porch.png")
    Path("porch.txt").write_text("# the porch\r\n200,100 280,180\r\n", "utf-16")
    Path("c.conf").write_text("zone = Front door = porch.png  # painted\nzone = bay #2=porch.txt\n"
                              'line = "a:b = 50%,0 50%,100%"\nobjects = yes\n')
    events = events_of(walk, "-c c.conf --zone 'roof=0,0 100%,20%'")
    assert events[-1]["zones"] == {"Front door": {"enter": 1, "leave": 1},
                                   "bay #2": {"enter": 1, "leave": 1},
                                   "roof": {"enter": 0, "leave": 0}}
    assert events[-1]["lines"]["a:b"]["left"] == 1 and of_type(events, "object_end")
    assert "is an input" in refusal(walk, "-c c.conf --tracks porch.txt --force")


@pytest.mark.memory("twice", "outside", "pixel")
@pytest.mark.parametrize("options, hint", [
    ("--zone '0,0 9,9'", "expected NAME=AREA"),
    ("--zone '=0,0 9,9'", "expected NAME=AREA"),
    ("--zone a=", "expected NAME=AREA"),
    ("--zone 'a=0,0 9,x'", "--zone a, at '9,x'"),
    ("--zone a=absent.png", "--zone a: absent.png"),
    ("--zone 'a=0,0 9,9' --zone 'a =9,9 20,20'", "--zone a: is named twice"),
    ("--zone 'a=400,0 500,50'", "(320x180): --zone a, at '400,0 500,50': this area covers no"),
    ("--zone 'a\udcff=0,0 9,9'", "printable UTF-8"),
    ("--line 'a\tb=0,0 9,9'", "printable UTF-8"),
    ("--line a=1,1", "two points"),
    ("--line 'a=1,1 5,5 9,1'", "two points"),
    ("--line 'a=1,1 5,5; 9,1 9,9'", "two points"),
    ("--line 'a=160,90 50%,50%'", "less than a pixel"),
    ("--line 'a=300,-50 400,20'", "outside the picture"),
    ("--line 'a=0,100% 100%,100%'", "outside the picture"),
    pytest.param(" ".join(f"--line '{n}=0,0 9,9'" for n in range(33)), "at most 32", id="many"),
    ("--tracks t.xml", "try .txt"),
    ("--tracks - --events -", "both write to standard output"),
    ("--events-format csv", "needs --events"),
    ("--for-merge", "sunder plan"),
])
def test_wrong_usage(walk, options, hint):
    assert hint in refusal(walk, options, status=2)


@pytest.mark.memory
def test_several_inputs_count_apart_even_with_one_model(walk):
    ffmpeg("-i", walk, "-t 0.5 -s 160x90 small.mp4")
    events = events_of(walk, walk, "small.mp4 --carry --tracks t.jsonl", BORDERS, status=2)
    first, second, small = of_type(events, "input_done")
    assert counts(first) == counts(second) == COUNTS and "--zone porch" in small["error"]
    boxes = read_events("t.jsonl")
    assert {(box["object"], box["frame"] - round(10 * box["time"])) for box in boxes} == {(1, 1)}
    assert [box["frame"] for box in boxes].count(50) == 2
    assert "several inputs" in refusal(walk, walk, "--tracks t.txt", status=2)


def test_tracks_are_added_to_only_where_they_name_their_input(walk):
    for _ in range(2):
        sunder(walk, "--end 5 --tracks t.csv --append")
    lines = Path("t.csv").read_text().splitlines()
    assert lines[1:] == 2 * lines[1:len(lines) // 2 + 1] and lines[0].startswith("input,frame")
    Path("t.txt").write_text("mine")
    assert refusal(walk, "--tracks t.txt --append").endswith("--force overwrites it")


@pytest.mark.memory
def test_an_object_under_way_begins_with_the_range(walk):
    events = events_of(walk, BORDERS, "--zone 'left=0,100 100,180' --objects --tracks t.txt",
                       "--start 6")
    start, enter, leave, end = [event for event in events if "object" in event]
    assert start["start"] == enter["time"] == end["start"] == 6 and start["since"] < 3.6
    assert enter["zone"] == leave["zone"] == "porch" and enter["since"] < 5.8
    first = np.loadtxt("t.txt", int, delimiter=",")[0]
    assert (*first[:2],) == (1, 1) and np.allclose(first[2:6], true_box(61), 0, 5)
    assert story(events_of(walk, BORDERS, "--objects --start 8")) == []


def test_a_quick_scan_numbers_frames_as_a_full_one(walk):
    ffmpeg("-i", walk, "-vf tpad=start=60:start_mode=clone -preset ultrafast -g 10 late.mp4")
    done = events_of("late.mp4 --quick --tracks t.jsonl", BORDERS)[-1]
    assert done["skipped"] > 30 and counts(done) == COUNTS
    (box,) = [box for box in read_events("t.jsonl") if box["frame"] == 111]
    assert box["time"] == 11 and np.allclose(box["box"], true_box(51), 0, 5)


@pytest.mark.threads
def test_a_camera_answers_soon_and_an_outage_ends_its_objects(camera, stream):
    with started(camera.url, "--objects --events e --tracks t.jsonl --line 'a=60,0 60,180'",
                 "--zone 'all=0,0 100%,100%'") as process:
        camera.send(stream[:62])
        (crossing,) = await_events("line_cross")
        assert "clock" in crossing and "object_end" not in story(read_events("e"))
        camera.hang_up()
        await_events("input_lost")
        assert story(read_events("e"))[-2:] == ["zone_leave", "object_end"]
        camera.send(stream[100:180])
        assert await_events("line_cross", 2)[1]["object"] == 2
        finish(process, signal.SIGTERM)
    start, end = (of_type(read_events("e"), kind)[0] for kind in ("object_start", "object_end"))
    assert start["start_clock"] == end["start_clock"] < end["end_clock"]
    assert {box["object"] for box in read_events("t.jsonl")} == {1, 2}


def overlay(walk, options):
    sunder(walk, "--start 5 --end 5.1 --force --overlay o.y4m", options)
    return decode("o.y4m", "rgb24")[0].astype(int)


@pytest.mark.memory
def test_an_overlay_shows_them_only_when_asked(walk):
    plain = overlay(walk, "")
    drawn = overlay(walk, "--zone 'Tür Ж=200,20 300,80' --line 'g=40,-999 40,90'")
    changed = np.abs(drawn - plain).max(axis=2) > 12
    left, top, _, height = true_box(51)
    assert changed[top - 14:top - 4, left + 2:left + 8].mean() > 0.8, "the number's plate"
    assert changed[top + 4:top + height - 4, left - 5:left + 2].any(axis=1).all(), "the box"
    assert changed[152:164, 70:130].any(axis=0).all(), "the trail"
    assert changed[16:80, 38:42].any(axis=1).all() and changed[79, 210:290].mean() > 0.9
    assert not changed[:90, 60:196].any()
    label = drawn[20:34, 200:228].mean(axis=2)
    assert 20 < np.count_nonzero(label < 90) < label.size / 3, "dark letters on a light plate"


def test_without_a_font_there_is_a_note_and_no_text(walk):
    Path("fonts.conf").write_text("<fontconfig><cachedir>cache</cachedir></fontconfig>")
    done = sunder(walk, "--start 5 --end 5.1 --overlay o.y4m --zone 'a=200,20 300,80'",
                  env={**os.environ, "FONTCONFIG_FILE": os.path.abspath("fonts.conf")})
    assert done.stderr.count("no font is installed") == 1
    frame = decode("o.y4m", "rgb24")[0].astype(int)
    assert (frame[79, 210:290, 2] - frame[79, 210:290, 0]).mean() > 40, "the zone's blue edge"
