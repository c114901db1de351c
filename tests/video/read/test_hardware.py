"""--hwaccel where no device can be had."""
import pytest

from support import events_of, ffmpeg, parse_events, refusal, sunder


@pytest.mark.memory("missing")
@pytest.mark.parametrize("wanted", ["vaapi:missing", "VideoToolbox"])
def test_without_a_device_one_line_says_so_and_software_decodes(walk, wanted):
    done = sunder(walk, walk, "--end 5 --events - --hwaccel", wanted)
    assert parse_events(done.stdout) == events_of(walk, walk, "--end 5")
    lines = [line for line in done.stderr.splitlines() if " frames in " not in line]
    assert len(lines) == 2 and "2 whole" in lines[1]
    assert f"--hwaccel {wanted}: " in lines[0] and "h264, so it is decoded in software" in lines[0]


def test_auto_falls_back_for_a_codec_that_no_hardware_decodes(walk):
    ffmpeg("-i", walk, "-t 1 -c:v ffv1 walk.mkv")
    assert sunder("walk.mkv --hwaccel auto").stderr.count("ffv1, so it is decoded in software") == 1
    assert "software" not in sunder("walk.mkv --hwaccel auto --hwaccel off").stderr


def test_an_unknown_name_is_wrong_usage(walk):
    assert "--hwaccel: FFmpeg has no 'vapi'" in refusal(walk, "--hwaccel vapi", status=2)
