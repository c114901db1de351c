"""Where a BackgroundSubtractor's model comes from: recordings, files and pickles."""
import copy
import pickle
from pathlib import Path

import cv2
import numpy as np
import pytest

import sunder
import support
from support import RATE, f_measure, street, walk_truth

LATE = 45  # from this frame on, the walk begins with the thing in view


def subtractor(**settings):
    return sunder.BackgroundSubtractor(fps=RATE, **settings)


def score(model, frames):
    """On the first frames of the late start."""
    return f_measure(np.array([model.apply(frame) for frame in frames[LATE:LATE + 2]]),
                     walk_truth()[LATE:LATE + 2])


@pytest.fixture
def trained(frames):
    model = subtractor(min_length=0)
    for frame in frames[:25]:
        model.apply(frame)
    return model


@pytest.mark.parametrize("form", [np.asarray, list, iter])
def test_priming_finds_what_is_there_from_the_start(frames, form):
    assert score(subtractor(), frames) < 0.6
    assert score(subtractor().prime(form(frames[LATE:])), frames) > 0.9


@pytest.mark.parametrize("fps", [RATE, 0.1])
def test_a_capture_primes_as_its_frames_do_and_keeps_its_place(walk, fps):
    capture = cv2.VideoCapture(str(walk))
    frames = [capture.read()[1] for _ in range(support.FRAMES)][20:]
    capture.set(cv2.CAP_PROP_POS_FRAMES, 20)
    sought = sunder.BackgroundSubtractor(fps=fps).prime(capture)
    listed = sunder.BackgroundSubtractor(fps=fps).prime(frames)
    for frame in frames:
        assert (capture.read()[1] == frame).all()
        assert (sought.apply(frame) == listed.apply(frame)).all()


def test_an_endless_iterable_is_read_only_as_far_as_needed(frames):
    source = (frames[index % 20] for index in range(10_000))
    subtractor().prime(source)
    assert next(source, None) is not None


def test_a_primed_model_has_a_background_and_can_be_pickled(frames):
    model, thing = subtractor().prime(frames[LATE:], start=7), walk_truth()[LATE] > 0
    assert np.abs(model.getBackgroundImage()[..., ::-1].astype(int) - street())[thing].mean() < 8
    assert score(copy.deepcopy(model), frames) > 0.9 and score(model, frames) > 0.9
    assert model.result.time == 7.1


@pytest.mark.parametrize("recording, error, words", [
    ("walk.mp4", TypeError, "VideoCapture"),
    (5, TypeError, "iterable"),
    ([], ValueError, "no frames"),
    (iter([]), ValueError, "no frames"),
    (cv2.VideoCapture(), ValueError, "closed"),
    ([street(), street()[1:]], ValueError, "shape"),
    (street()[..., 0], ValueError, "height x width"),
])
def test_a_wrong_recording_changes_nothing(trained, frames, recording, error, words):
    with pytest.raises(error, match=words):
        trained.prime(recording)
    assert score(trained, frames) > 0.9


def test_a_saved_model_goes_to_the_program_and_back(trained, frames, walk):
    trained.save("python.model")
    support.sunder(walk, "--load-model python.model --save-model program.model")
    for name in "python.model", "program.model":
        assert score(subtractor().load(name), frames) > 0.9
    subtractor().load("python.model").save("again.model")
    assert Path("again.model").read_bytes() == Path("python.model").read_bytes()
    assert len(list(Path().iterdir())) == 3


def test_a_wrong_model_changes_nothing(trained, frames, walk):
    with pytest.raises(RuntimeError, match="no model"):
        subtractor().save("none.model")
    trained.save("good.model")
    good, random = Path("good.model").read_bytes(), np.random.default_rng(0)
    for place in [*range(32), *random.integers(len(good), size=8)]:
        for damaged in good[:place], good[:place] + bytes([good[place] ^ 1]) + good[place + 1:]:
            Path("bad.model").write_bytes(damaged)
            with pytest.raises(ValueError):
                trained.load("bad.model")
    with pytest.raises(ValueError, match="not a model"):
        trained.load(walk)
    with pytest.raises(ValueError, match="another scale"):
        subtractor(scale=2).load("good.model")
    with pytest.raises(ValueError, match="shape"):
        subtractor().load("good.model").apply(frames[0, 2:])
    assert score(trained, frames) > 0.9


def test_a_pickle_keeps_the_model_the_settings_and_the_clock(trained, frames):
    assert pickle.loads(pickle.dumps(subtractor())).getBackgroundImage() is None
    trained.set_ignore(walk_truth()[60])
    twin = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(trained))))
    assert (twin.getBackgroundImage() == trained.getBackgroundImage()).all()
    assert score(twin, frames) > 0.9 and twin.result.time == 2.6
    assert not twin.apply(frames[60])[walk_truth()[60] > 0].any()


def test_a_tiny_model_is_pickled_too():
    model = subtractor()
    model.apply(street()[:3, :5])
    assert copy.copy(model).apply(street()[:3, :5]).shape == (3, 5)
