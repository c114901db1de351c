"""BackgroundSubtractor, frame by frame."""
import subprocess
from pathlib import Path

import cv2
import numpy as np
import pytest

import sunder
from support import FRAMES, RATE, SUNDER, WALK, f_measure, street, walk_truth

EMPTY = street()[..., ::-1]
MIDDLE = FRAMES // 2  # the thing is in the middle of the street


def subtractor(**settings):
    return sunder.BackgroundSubtractor(**{"fps": RATE, **settings})


def masks_of(model, frames, **how):
    return np.array([model.apply(frame, **how) for frame in frames])


def distance(a, b):
    return np.abs(a.astype(int) - b).mean()


def test_it_stands_in_for_mog2(walk):
    capture, model, masks = cv2.VideoCapture(str(walk)), sunder.BackgroundSubtractor(), []
    assert model.getBackgroundImage() is None
    while (frame := capture.read()[1]) is not None:
        masks.append(model.apply(frame))
    assert masks[0].dtype == np.uint8 and set(np.unique(masks)) == {0, 255}
    assert f_measure(np.array(masks), walk_truth()) > 0.9
    assert distance(model.getBackgroundImage(), EMPTY) < 4


@pytest.mark.parametrize("start, fps", [("plain", RATE), ("look-ahead", RATE), ("survey", RATE),
                                        ("survey", 0.2)])
@pytest.mark.parametrize("part", [np.s_[:, :, :, :], np.s_[:, 61:, 3:, 1:2]])
def test_the_masks_equal_the_c_library(frames, part, start, fps):
    frames = frames[part]
    expected = subprocess.check_output(
        [Path(SUNDER).parent / "tests/python/masks", *map(str, (*frames.shape, fps)), start],
        input=frames.tobytes(), env={"OPENBLAS_NUM_THREADS": "1"})
    model = subtractor(fps=fps)
    if start != "plain":
        model.prime(frames if start == "survey" else iter(frames))
    masks = masks_of(model, frames)
    assert masks.any() and masks.tobytes() == expected


def rearranged(frame, random):
    """The same pixels with other strides."""
    axes = random.permutation(frame.ndim)
    steps = random.choice([-2, -1, 1, 3], frame.ndim)
    memory = np.zeros((np.abs(steps) * frame.shape)[axes], np.uint8).transpose(np.argsort(axes))
    view = memory[tuple(slice(None, None, step) for step in steps)]
    view[:] = frame
    return view


@pytest.mark.parametrize("seed", range(24))
def test_any_size_and_strides_give_the_same(seed):
    random = np.random.default_rng(seed)
    size = tuple(random.integers(1, [8, 40, 90][seed % 3], 2))
    shape = size + [(), (3,), (4,), (1,)][seed % 4]
    scene = random.integers(60, 90, shape, np.uint8)
    plain, strided = subtractor(), subtractor()
    for index in range(12):
        frame = scene.copy()
        if index > 9:
            thing = frame[:size[0] // 2, :size[1] // 2]
            thing[:] = random.integers(130, 256, thing.shape)
        mask = plain.apply(frame)
        assert mask.shape == size and (mask == strided.apply(rearranged(frame, random))).all()
    assert mask.any() or min(size) < 32
    assert (plain.getBackgroundImage() == strided.getBackgroundImage()).all()
    assert plain.getBackgroundImage().shape == (size if shape[2:] == (1,) else shape)


def test_rgb_and_alpha_change_nothing(frames):
    frames = frames[20:MIDDLE]
    bgr, rgb, bgra = subtractor(), subtractor(order="rgb"), subtractor()
    masks = masks_of(bgr, frames)
    assert (masks_of(rgb, frames[..., ::-1]) == masks).all()
    assert (masks_of(bgra, frames[..., [0, 1, 2, 0]]) == masks).all()
    assert (rgb.getBackgroundImage()[..., ::-1] == bgr.getBackgroundImage()).all()
    assert (bgra.getBackgroundImage() == cv2.cvtColor(bgr.getBackgroundImage(),
                                                      cv2.COLOR_BGR2BGRA)).all()


@pytest.mark.parametrize("make", [cv2.createBackgroundSubtractorMOG2,
                                  lambda: subtractor(absorb_after=2)])
@pytest.mark.parametrize("rate, count, stays", [(-1, 3, True), (-1, 90, False), (0, 90, True),
                                                (1, 1, False)])
def test_learning_rates_mean_what_they_do_in_opencv(frames, make, rate, count, stays):
    model, thing = make(), walk_truth()[MIDDLE] > 0
    masks_of(model, frames[:25])
    for _ in range(count):
        model.apply(frames[MIDDLE], None, rate)
    mask = model.apply(frames[MIDDLE], learningRate=0)
    assert (mask[thing] == 255).mean() == pytest.approx(stays, abs=0.1)
    if rate >= 0:
        expected = EMPTY if stays else frames[MIDDLE]
        assert distance(model.getBackgroundImage()[thing], expected[thing]) < 30


def test_a_learning_rate_of_one_may_change_the_size_and_ends_the_motion(frames):
    model = subtractor()
    masks_of(model, frames[:MIDDLE])
    assert model.apply(frames[0, :50, :70, 0], learningRate=1).shape == (50, 70)
    assert [event.type for event in model.events] == ["motion_end"]


def test_a_mask_is_the_callers_own(frames):
    model, given = subtractor(), np.ones(frames.shape[1:3], np.uint8)
    masks_of(model, frames[:MIDDLE])
    frame = frames[MIDDLE].copy()
    assert model.apply(frame, given) is given
    expected = cv2.bitwise_and(frame, frame, mask=given)
    frame[:] = given[:] = 7
    assert expected.any() and (model.getForegroundImage() == expected).all()
    assert model.apply(frames[MIDDLE], given[:9]).shape == given.shape


def test_results_and_events_follow_the_timestamps(frames):
    model, events = subtractor(fps=1000), []
    for index, frame in enumerate(frames[:80]):
        mask = model.apply(frame, timestamp=500 + index / RATE)
        events += model.events
        if index == MIDDLE:
            assert model.result.box == pytest.approx(cv2.boundingRect(mask), abs=3)
            assert model.result.area == pytest.approx(np.count_nonzero(mask), rel=0.2)
    assert model.result.box is None and model.result.time == 507.9
    start, end = events + list(model.flush())
    assert (start.type, end.type, start.id) == ("motion_start", "motion_end", end.id)
    assert (end.start - 500, end.end - 500) == pytest.approx(WALK, abs=0.5)
    model.apply(frames[0], timestamp=1)
    model.apply(frames[0])
    assert model.result.time == 1.001


def test_ignored_areas_and_sensitivity(frames):
    left = np.zeros(frames.shape[1:3], bool)
    left[:, :160] = True
    model = subtractor(ignore=left)
    masks = masks_of(model, frames[:60])
    assert masks.any() and not masks[:, left].any()
    model.set_ignore(None)
    assert model.apply(frames[40])[left].any()

    changed = subtractor()
    changed.apply(frames[0])
    changed.set_sensitivity(0.1)
    faint = frames[:MIDDLE] // 4 + 3 * (frames[0] // 4)
    assert masks_of(changed, faint).sum() < 0.5 * masks_of(subtractor(), faint).sum()


def test_the_background_of_a_scaled_analysis_is_sharp(frames):
    errors = []
    for sharpen in False, True:
        model = subtractor(scale=3, sharpen=sharpen)
        masks_of(model, frames[..., 1])
        errors.append(distance(model.getBackgroundImage(), frames[-1, ..., 1]))
    assert errors[1] < 0.6 * errors[0]


@pytest.mark.parametrize("mode", ["online", "window"])
def test_every_mode_answers_at_once(frames, mode):
    model = subtractor(mode=mode, solver="apg", window=16, without=["shadows"], threads=2, cpu="c")
    assert f_measure(masks_of(model, frames), walk_truth()) > 0.8


@pytest.mark.parametrize("settings, error, words", [
    (dict(sensitivity=99, rank=2), ValueError, "^sensitivity=99: "),
    (dict(window=1 << 32 | 16), ValueError, "window=.* out of range"),
    (dict(scale=1.5), TypeError, "scale must be an integer"),
    (dict(min_area="1"), TypeError, "min_area must be a number"),
    (dict(solver=1), TypeError, "solver must be a string"),
    (dict(solver="nothing"), ValueError, "solver='nothing'"),
    (dict(without=["nothing"]), ValueError, "without='nothing'"),
    (dict(mode="fast"), ValueError, "hybrid"),
    (dict(fps=0), ValueError, "fps"),
    (dict(order="yuv"), ValueError, "order"),
    (dict(ignore=[1]), ValueError, "ignore"),
    (dict(history=500), TypeError, "history"),
])
def test_a_wrong_setting_is_named(settings, error, words):
    with pytest.raises(error, match=words):
        subtractor(**settings)


@pytest.mark.parametrize("frame, how, error, words", [
    (None, {}, TypeError, "None"),
    ("frame.png", {}, TypeError, "not str"),
    (EMPTY / 255, {}, TypeError, "float64"),
    (EMPTY[0, :, 0], {}, ValueError, "height x width"),
    (EMPTY[..., :2], {}, ValueError, "channels"),
    (EMPTY[None], {}, ValueError, "channels"),
    (EMPTY[:0], {}, ValueError, "shape"),
    (EMPTY[1:], {}, ValueError, r"\(180, 320, 3\), not \(179, 320, 3\)"),
    (EMPTY[..., 0], {}, ValueError, r"not \(180, 320\)"),
    (np.broadcast_to(np.uint8(0), (1 << 33, 20)), dict(learningRate=1), ValueError, "too large"),
    (EMPTY, dict(timestamp=-1), ValueError, "before the last"),
    (EMPTY, dict(timestamp=np.nan), ValueError, "finite"),
    (EMPTY, dict(learningRate="1"), TypeError, "learningRate"),
])
def test_a_wrong_frame_is_refused_and_changes_nothing(frames, frame, how, error, words):
    model, untouched = subtractor(), subtractor()
    for each in model, untouched:
        masks_of(each, frames[25:33])
    with pytest.raises(error, match=words):
        model.apply(frame, **how)
    assert (model.apply(frames[33]) == untouched.apply(frames[33])).all()
    assert model.result == untouched.result
