"""A BackgroundSubtractor's objects, zones and lines."""
import pickle
from pathlib import Path

import numpy as np
import pytest

import sunder
import support
from support import FRAMES, HEIGHT, RATE, WIDTH, of_type, street, walk_truth

GATE, PORCH = [(160, 180), (160, 0)], [(200, 100), (280, 180)]


def play(model, frames):
    """All events, and all final tracks."""
    events, tracks = [], []
    for frame in frames:
        model.apply(frame)
        events += model.events
        tracks += model.tracks
    events += model.flush()
    return events, tracks + list(model.tracks)


def test_objects_are_there_unasked_but_add_no_event(frames):
    model = sunder.BackgroundSubtractor(fps=RATE)
    assert model.objects == ()
    for frame in frames[:51]:
        model.apply(frame)
    (thing,) = model.objects
    rows, columns = np.nonzero(walk_truth()[50])
    assert np.allclose(thing.box, (columns.min(), rows.min(), 24, 48), 0, 6)
    assert thing.id == 1 and not thing.hidden and thing.path[-1].time == 5
    events, tracks = play(model, frames[51:])
    assert [event.type for event in events] == ["motion_end"] and not tracks


@pytest.mark.parametrize("porch", [PORCH, np.pad(np.ones((80, 80)), ((100, 0), (200, 40))),
                                   np.array([[(200, 100)], [(280, 100)], [(280, 180)],
                                             [(200, 180)]], np.int32)])
def test_passages_are_those_of_the_program(frames, walk, porch):
    model = sunder.BackgroundSubtractor(fps=RATE, zones={"Tür": porch}, lines={"gate": GATE})
    events, tracks = play(model, frames)
    ours = [event for event in events if event.zone or event.line]
    theirs = [event for event in support.events_of(
        walk, "--live --zone 'Tür=200,100 280,180' --line 'gate=160,180 160,0'")
        if "object" in event]
    assert [(event.type, event.object, event.zone, event.line, event.direction)
            for event in ours] == [
        tuple(map(event.get, ("type", "object", "zone", "line", "direction"))) for event in theirs]
    assert np.allclose([event.start for event in ours], [event["time"] for event in theirs], 0, 0.2)
    assert model.counts == {("gate", "right"): 1, ("Tür", "enter"): 1, ("Tür", "leave"): 1}
    assert len(of_type(theirs, "line_cross")) == 1

    assert [frame.time for frame in tracks] == pytest.approx(np.arange(FRAMES) / RATE)
    (end,) = [event for event in events if event.type == "object_end"]
    assert end.path[0].x < 60 and end.path[-1].x > 280
    assert [frame.time for frame in tracks if frame.objects][-1] == end.end


def test_a_polygon_is_filled_as_by_the_even_odd_rule():
    from sunder._borders import fill
    random = np.random.default_rng(3)
    y, x = np.mgrid[:20, :30] + 0.5
    for _ in range(30):
        polygon = random.uniform(-10, 40, (random.integers(3, 8), 2))
        inside = np.zeros((20, 30), bool)
        for (x0, y0), (x1, y1) in zip(polygon, np.roll(polygon, 1, axis=0)):
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
        assert (fill(polygon, 20, 30) == inside).all()


@pytest.mark.parametrize("keywords, error, words", [
    (dict(zones=[PORCH]), TypeError, "dictionary"),
    (dict(zones={1: PORCH}), TypeError, "names"),
    (dict(zones={"a": "0,0 9,9"}), TypeError, "numbers"),
    (dict(zones={"a": [(1, 2)]}), ValueError, "points"),
    (dict(zones={"a": [(1, 2), (3,)]}), ValueError, "differ"),
    (dict(zones={"a": [(1, 2), (3, np.nan)]}), ValueError, "points"),
    (dict(zones={"a": [(400, 0), (500, 50)]}), ValueError, "no pixel"),
    (dict(zones={"a": np.ones((WIDTH, HEIGHT))}), ValueError, "shape"),
    (dict(zones={str(n): PORCH for n in range(33)}), ValueError, "at most 32"),
    (dict(lines={"a": [(1, 2), (1, 2)]}), ValueError, "apart"),
    (dict(lines={"a": [*GATE, (0, 0)]}), ValueError, "two points"),
    (dict(lines={"a": [(300, -50), (400, 20)]}), ValueError, "outside"),
    (dict(delay=-1), ValueError, "delay"),
])
def test_a_wrong_zone_or_line(keywords, error, words):
    with pytest.raises(error, match=words):
        sunder.BackgroundSubtractor(**keywords).apply(street())


def test_a_tiny_frame_has_zones_too():
    model = sunder.BackgroundSubtractor(zones={"a": np.ones((3, 5))})
    model.apply(street()[:3, :5])
    assert pickle.loads(pickle.dumps(model)).apply(street()[:3, :5]).shape == (3, 5)


def test_the_first_pickles_with_objects_still_work(frames):
    """The file holds a model with GATE and PORCH, and a crossing. Never write it again."""
    model, event = pickle.loads(Path(__file__).with_name("objects.pickle").read_bytes())
    assert (event.type, event.line, event.direction) == ("line_cross", "gate", "right")
    play(model, frames)
    assert model.counts == {("gate", "right"): 1, ("porch", "enter"): 1, ("porch", "leave"): 1}
