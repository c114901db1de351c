"""Scenes that make motion detectors cry wolf, from file to events."""
import pytest

from support import SAMPLE, WALK, assert_motion, events_of, ffmpeg, make_clip, of_type, walk_truth

ENCODE = "-preset veryfast -crf 18 in.mp4"


@pytest.mark.parametrize("recipe", [
    pytest.param("-vf null", id="nothing"),
    pytest.param("-vf eq=brightness=0.12*sin(1.2*t):eval=frame", id="exposure"),
    pytest.param("-vf noise=alls=10:allf=t -g 15 -qp 35 -x264-params ipratio=4:scenecut=0",
                 id="key-frame-pulse"),
    pytest.param("-vf \"geq=lum='if(lt(random(0),0.008),250,p(X,Y))':cb='p(X,Y)':cr='p(X,Y)'\"",
                 id="rain"),
    pytest.param("-vf lutyuv=y=16+val/10:u=128:v=128,noise=c0s=18:c0f=t", id="night"),
])
def test_no_event_without_motion(still, recipe):
    ffmpeg("-i", still, recipe, ENCODE)
    assert_motion(events_of("in.mp4"))


@pytest.mark.parametrize("filters", [
    pytest.param("lutyuv=y=val*0.5:enable='gte(t,5)'", id="lights-off"),
    pytest.param("hue=s=0:b=1.2:enable='gte(t,5)'", id="infrared"),
    pytest.param("crop=304:164:8+3*sin(8*t):8+3*cos(11*t):exact=1", id="shaking"),
])
def test_one_event_through_a_disturbance(walk, filters):
    ffmpeg("-i", walk, f'-vf "{filters}"', ENCODE)
    assert_motion(events_of("in.mp4"), WALK, tolerance=0.6)


def test_a_thing_that_is_there_at_the_start_leaves_no_ghost():
    masks = walk_truth()[50:]
    make_clip("in.mp4", masks[[0] * 10 + list(range(50)) + [49] * 40])
    events = of_type(events_of("in.mp4"), "motion_end")
    assert len(events) == 1 and events[0]["end"] == pytest.approx(3.0, abs=0.5)


def test_a_flash_is_an_outlier_frame(still):
    ffmpeg("-i", still, "-vf \"lutyuv=y=255-val:enable='eq(n,50)'\"", ENCODE)
    events = events_of("in.mp4")
    assert [(event["type"], event["time"]) for event in events[:-1]] == [("outlier_frame", 5.0)]


def test_a_new_view_is_a_scene_change(still):
    ffmpeg("-i", still, "-vf \"vflip=enable='gte(t,5)'\"", ENCODE)
    changes = of_type(events_of("in.mp4"), "scene_change")
    assert [change["time"] for change in changes] == [pytest.approx(5.0, abs=0.2)]


def test_the_blotches_of_a_cameras_key_frames_do_not_travel():
    ffmpeg("-i", SAMPLE, "-frames:v 1 -vf scale=-2:90 street.png")
    ffmpeg("-r 5 -i street.png -t 12 -vf format=yuv420p,loop=-1:1,noise=alls=6:allf=t",
           "-c:v libx264 -preset veryfast -bf 0 -g 10 -sc_threshold 0 -crf 26 empty.mkv")
    assert not of_type(events_of("empty.mkv --live"), "motion_start")
