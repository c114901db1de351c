"""A recorder that paused for hours: the outputs keep the times of what follows."""
import subprocess

import numpy as np
import pytest

from support import decode, ffmpeg, probe, sunder


def pause_in(walk, name, hours, timescale=90000):
    ffmpeg("-i", walk, f"-s 64x48 -vf 'setpts=PTS+gte(T\\,1)*{3600 * hours}/TB'",
           f"-vsync passthrough -enc_time_base 1/{timescale} -c:v ffv1 -frames:v 20", name)
    return np.arange(20) / 10 + 3600 * hours * (np.arange(20) >= 10)


@pytest.mark.parametrize("output, hours, timescale", [
    ("o.mp4", 7, 90000), ("o.mov", 29, 90000), ("o.mp4", 1, 1000000), ("o.mp4 --live", 7, 90000)])
def test_a_recording_keeps_a_frame_for_each_frame(walk, output, hours, timescale):
    times = pause_in(walk, "in.nut", hours, timescale)
    sunder("in.nut --overlay", output)
    assert np.allclose(probe(output.split()[0])["times"], times, 0, 1e-3)


@pytest.mark.memory("o.mp4")
@pytest.mark.parametrize("output", ["o.mp4", "o.avi", "o.mkv --encoder mpeg4"])
def test_a_gap_that_the_format_cannot_hold_is_bridged(walk, output):
    times = pause_in(walk, "in.nut", 7)
    with subprocess.Popen(["cat", "in.nut"], stdout=subprocess.PIPE) as pipe:
        sunder("- --overlay", output, stdin=pipe.stdout)
    name = output.split()[0]
    written = probe(name)["times"]
    assert np.allclose(written[:10] + written[-10:], times, 0, 1e-3) and len(written) < 60
    assert len(decode(name, size=(64, 48))) == len(written)
