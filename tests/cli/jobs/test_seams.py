"""Objects and their passages across the cuts of a plan."""
import json
import random
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import PATIENCE, events_of, of_type, parse_events, refusal, sunder
from test_jobs import events_path, merged, plan

BORDERS = "--zone 'porch=200,100 280,180' --line 'gate=160,180 160,0'"
CUT = 50


def run_jobs(jobs):
    subprocess.run(["sh", "-ec", "\n".join(jobs)], check=True, timeout=4 * PATIENCE)


def of_objects(events):
    return [event for event in events if "object" in event]


@pytest.mark.memory("1.5")
@pytest.mark.parametrize("jobs, warm_up", [(6, 60), (2, 1.5)])
def test_jobs_give_the_objects_and_tracks_of_one_run(walk, jobs, warm_up):
    """The middle cut falls on the crossing, and the object outlasts those beside it."""
    whole = events_of(walk, BORDERS, "--objects --tracks whole.txt")
    Path("c.conf").write_text("objects = yes\ntracks = tracks/{name}.txt")
    run_jobs(plan(walk, f"--jobs {jobs} -- -c c.conf --warm-up {warm_up}", BORDERS))
    joined = merged()
    assert joined[-1] == whole[-1]
    for ours, theirs in zip(of_objects(joined), of_objects(whole), strict=True):
        assert list(ours) == list(theirs) and ours["object"] == 1
        assert all(abs(ours[key] - theirs[key]) < 0.25
                   for key in ours.keys() & {"time", "start", "end"})
    x, _, time = np.array(of_type(joined, "object_end")[0]["path"]).T
    assert (np.diff(time) > 0).all() and x[0] < 60 and x[-1] > 280 and len(x) <= 32
    ours, theirs = (np.loadtxt(path, int, delimiter=",")
                    for path in ("tracks/walk.txt", "whole.txt"))
    assert (np.diff(ours[:, 0]) == 1).all() and len(ours) >= len(theirs) - 3
    assert np.allclose(ours[-25:], theirs[-25:], 0, 6)
    assert "--force overwrites" in refusal("merge plan")
    assert parse_events(sunder("merge -f plan").stdout) == joined


def test_a_plan_with_a_range_and_a_missing_job(walk):
    jobs = plan(walk, "--jobs 2 -- --start 6", BORDERS)
    run_jobs(jobs[:1])
    enter, leave = of_objects(merged(status=3))
    assert (enter["type"], enter["time"], leave["type"]) == ("zone_enter", 6, "zone_leave")


def test_a_plan_checks_zones_against_every_picture_and_follows_their_files(walk):
    assert "outside the picture" in refusal("plan", walk, "-- --line 'a=400,0 400,9'", status=2)
    paths = set()
    for area in "0,0 9,9", "0,0 8,8":
        Path("zone.txt").write_text(area)
        paths.add(events_path(plan(walk, "-- --zone a=zone.txt")[0]))
    assert len(paths) == 2


def test_the_first_plan_with_objects_still_merges():
    """Its results are as they were first written. Never write them again."""
    shutil.copytree(Path(__file__).with_name("with-objects"), ".", dirs_exist_ok=True)
    events = merged()
    assert [event["type"] for event in of_objects(events)] == [
        "object_start", "line_cross", "zone_enter", "zone_leave", "object_end"]
    assert events[-1]["lines"] == {"gate": {"left": 0, "right": 1}}
    frames = np.loadtxt("tracks.txt", int, delimiter=",")[:, 0]
    assert (np.diff(frames) == 1).all() and frames[0] < 40 < 65 < frames[-1]


# The rest needs no footage: it writes what two jobs might say of things that stand at a place.

def thing(number, x, start, end, *passages):
    """A passage is its time and one of left, right, enter and leave."""
    common = {"input": "a.mp4", "object": number, "box": [x, 50, 20, 50]}
    path = [[x + 10, 100, time] for time in (start, end)]
    return [{"type": "object_start", **common, "start": start, "path": path},
            *({"type": "line_cross", "line": "l", "direction": how, "time": time, **common}
              if how in ("left", "right") else
              {"type": f"zone_{how}", "zone": "z", "time": time, **common}
              for time, how in passages),
            {"type": "object_end", **common, "start": start, "end": end, "path": path}]


def write_plan(before, after):
    done = {"type": "input_done", "input": "a.mp4", "frames": 1, "damaged": 0, "dropped": 0,
            "objects": 0, "zones": {"z": {}}, "lines": {"l": {}}, "status": "ok"}
    for name, events in ("before", before), ("after", after):
        Path(name).write_text("".join(json.dumps(event) + "\n" for event in [*events, done]))
    Path("plan").write_text(f"sunder --objects --end {CUT} -- a.mp4 > before\n"
                            f"sunder --objects --start {CUT} -- a.mp4 > after\n")


def join(before, after):
    write_plan(before, after)
    return of_objects(merged())


def passages(events):
    return [(event["object"], event.get("direction") or event["type"][5:])
            for event in events if "time" in event]


@pytest.mark.memory
@pytest.mark.parametrize("before, after, expected", [
    pytest.param([(49.9, "left")], [(50.2, "left")], ["left"], id="seen by both"),
    pytest.param([], [(49.8, "left")], ["left"], id="seen too late by the first"),
    pytest.param([(49.5, "left")], [], [], id="taken back"),
    pytest.param([(49.5, "left")], [(55, "left")], ["left"], id="dithering"),
    pytest.param([(30, "left")], [(34, "left")], ["left"], id="lingering"),
    pytest.param([(48, "left")], [(48, "left"), (50.5, "right")], ["left", "right"], id="back"),
    pytest.param([(5, "enter"), (49.9, "leave")], [(5, "enter"), (70, "leave")],
                 ["enter", "leave"], id="stays"),
    pytest.param([(5, "enter"), (49.9, "leave")], [], ["enter", "leave"], id="in or out"),
    pytest.param([(49.7, "enter"), (49.9, "leave")], [], [], id="never really in"),
    pytest.param([(40, "enter"), (45, "leave")],
                 [(40, "enter"), (45, "leave"), (50.4, "enter"), (60, "leave")],
                 2 * ["enter", "leave"], id="two visits"),
])
def test_a_passage_at_the_cut_counts_once(before, after, expected):
    events = join(thing(1, 100, 1, 49.9, *before), thing(1, 103, 1, 80, *after))
    assert passages(events) == [(1, how) for how in expected]
    assert [(end["start"], end["end"]) for end in of_type(events, "object_end")] == [(1, 80)]


def test_a_crowd_keeps_its_numbers_in_any_order():
    for seed in range(4):
        chance = random.Random(seed)
        places = chance.sample(range(0, 2000, 25), 12)
        times = {x: chance.uniform(48, 52) for x in places}
        seen = {x: times[x] + chance.uniform(-0.3, 0.3) for x in places}
        before = [event for number, x in enumerate(places, 1) for event in thing(
            number, x, 40, 49.9, *[(times[x], "left")] * (times[x] < CUT))]
        after = [event for number, x in enumerate(chance.sample([*places, 3000], 13), 1)
                 for event in thing(number, x + chance.randrange(5), 40, 80,
                                    (seen.get(x, 60), "left"))]
        events = join(before, after)
        assert sorted(passages(events)) == [(number, "left") for number in range(1, 14)]
        assert {end["object"]: end["box"][0] // 25 * 25 for end in of_type(events, "object_end")
                } == dict(enumerate([*places, 3000], 1))


def test_a_damaged_event_of_an_object_is_refused():
    for damage in {"object": 0}, {"path": 33 * [[1, 1, 1]]}, {"path": [[1]]}, {"end": "soon"}:
        start, end = thing(1, 100, 1, 49.9)
        write_plan([start, end | damage], [])
        assert "before, line 2" in sunder("merge plan", status=3).stderr
