"""Live inputs: a libavdevice device in place of hardware, and servers on loopback."""
import contextlib
import http.server
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from servers import http_server, transport_frames
from support import (WALK, assert_motion, await_events, await_message, decode, events_of, ffmpeg,
                     finish, of_type, probe, read_events, refusal, running, started, statistic,
                     sunder, wait_for)

PASSWORD = "Tr0ub@dor#77x"
BALL = ("videotestsrc is-live=true pattern=ball ! video/x-raw,width=320,height=240,framerate=25/1"
        " ! openh264enc gop-size=10")


def device(graph):
    return f"--input-format lavfi '{graph},realtime'"


def test_a_device_delivers_at_its_own_pace(walk):
    source = device(f"movie={walk},setpts=PTS/4")
    events = events_of(source, "--mask m.mkv --clips c --event-gap 0.3 --min-length 0.1")
    (end,), done = of_type(events, "motion_end"), events[-1]
    assert (end["start"], end["end"]) == pytest.approx((WALK[0] / 4, WALK[1] / 4), abs=0.2)
    assert end["clip"] == "c/lavfi_" + end["start_clock"].replace("-", "").replace(":", "") + ".mp4"
    assert done["frames"] + done["dropped"] == 100
    assert len(probe("m.mkv")["times"]) == done["frames"]


@pytest.mark.threads
def test_the_model_and_the_still_are_saved_as_it_goes():
    with started(device("testsrc2=160x120"),
                 "--save-model model --background b.png --save-every 0.2") as process:
        for name in ("model", "b.png"):
            first = wait_for(lambda: os.path.exists(name) and Path(name).read_bytes())
            wait_for(lambda: Path(name).read_bytes() != first)
        process.kill()
    events_of(device("testsrc2=160x120:d=0.2"), "--load-model model")


def test_what_is_no_camera():
    assert "/dev/null: cannot open" in refusal("/dev/null")
    assert "No such file" in refusal("/dev/video-absent")
    assert "'nonesuch'" in refusal(device("testsrc2"), "--input-option nonesuch=1")


@contextlib.contextmanager
def rtsp_server(source=BALL, port=0):
    script = Path(__file__).with_name("rtsp_server.py")
    with running([sys.executable, script, str(port), "admin", PASSWORD, source],
                 stdout=subprocess.PIPE) as server:
        server.port = int(server.stdout.readline())
        yield server


def rtsp_url(server, password=PASSWORD):
    return f"'rtsp://admin:{password}@127.0.0.1:{server.port}/live'"


def assert_no_password(*texts):
    for text in texts:
        assert "Tr0ub" not in text and "77x" not in text


@pytest.mark.threads
def test_rtsp_resumes_after_a_stall_a_stop_and_a_restart():
    options = "--timeout 2 --verbose --events e --mask {name}.mkv --clips c --min-length 0.1"
    with rtsp_server() as server, started(rtsp_url(server), options) as process:
        await_events("motion_start", 1)
        listed = Path(f"/proc/{process.pid}/cmdline").read_text()

        server.send_signal(signal.SIGSTOP)
        await_events("input_lost", 1)
        server.send_signal(signal.SIGCONT)
        await_events("motion_start", 2)

        server.kill()
        await_events("input_lost", 2)
        time.sleep(0.8)  # long enough for an attempt to fail
        with rtsp_server(port=server.port):
            await_events("motion_start", 3)
            log = finish(process, signal.SIGTERM)

    events = read_events("e")
    news = [event for event in events if event["type"] in ("input_lost", "input_back")]
    assert [event["type"] for event in news] == ["input_lost", "input_back"] * 2
    assert news[1]["time"] - news[0]["time"] > 2 and news[1]["clock"] > news[0]["clock"]
    assert len(of_type(events, "motion_end")) == len(os.listdir("c")) == 3
    assert events[-1]["status"] == "stopped"
    assert events[-1]["input"] == f"rtsp://admin:***@127.0.0.1:{server.port}/live"
    assert len(probe("127.0.0.1.mkv")["times"]) == events[-1]["frames"]
    assert "timed out" in log and "ffmpeg: " in log
    assert_no_password(log, listed, Path("e").read_text(), *map(str, Path().rglob("*")))
    assert not any(b"Tr0ub" in path.read_bytes() for path in Path().rglob("*") if path.is_file())


def test_rtsp_clips_are_copied_with_their_sound():
    sound = "audiotestsrc is-live=true ! audio/x-raw,rate=8000 ! mulawenc ! rtppcmupay name=pay1 "
    with (rtsp_server(sound + BALL) as server,
          started(rtsp_url(server), "--events e --clips c --clip-mode copy --end 3") as process):
        finish(process)
    clip = read_events("e")[0]["clip"]
    video, samples = probe(clip), ffmpeg("-i", clip, "-ar 1000 -f u8 -")
    assert len(decode(clip, size=(320, 240))) == len(video["times"]) > 40
    assert len(samples) / 1000 == pytest.approx(video["times"][-1], abs=0.5)


def test_rtsp_failures_are_clear_and_keep_the_password():
    with rtsp_server() as server:
        wrong = refusal(rtsp_url(server, PASSWORD + "!"))
        typo = refusal("--inptu=" + rtsp_url(server), status=2)
        with started(rtsp_url(server), "--reconnect 1 --events e --min-length 0") as process:
            wait_for(lambda: read_events("e"))
            server.kill()
            assert process.wait() == 1
            gone = process.stderr.read().decode()
    assert "401" in wrong and "refused" in gone and read_events("e")[-1]["status"] == "failed"
    assert_no_password(wrong, typo, gone, Path("e").read_text())


def test_a_recording_over_rtsp_ends_and_shows_when_it_is_cut(walk):
    ffmpeg("-i", walk, "-t 1 -bf 0 short.mp4 -ss 2.5 -bf 0 long.mp4")
    with rtsp_server("filesrc location=short.mp4 ! qtdemux") as server:
        assert events_of(rtsp_url(server), "--mask m.y4m")[-1]["frames"] == 10
    assert probe("m.y4m")["r_frame_rate"] == "10/1"
    with (rtsp_server("filesrc location=long.mp4 ! qtdemux") as server,
          started(rtsp_url(server), "--events e --min-length 0") as process):
        wait_for(lambda: read_events("e"))
        server.kill()
        assert process.wait() == 3


def test_a_recording_over_http_is_read_whole_and_ends(walk):
    ffmpeg("-i", walk, "-c copy walk.mkv")
    with http_server(http.server.SimpleHTTPRequestHandler) as url:
        events = events_of(f"{url}/walk.mkv")
        assert "404" in refusal(f"{url}/absent.mkv")
    assert_motion(events, WALK)
    assert events[-1]["frames"] == 100


@pytest.mark.memory
def test_live_hls_is_a_camera_until_its_list_ends(walk):
    ffmpeg("-i", walk, "-c copy -hls_time 2 -hls_list_size 0 -hls_flags omit_endlist live.m3u8")
    with (http_server(http.server.SimpleHTTPRequestHandler) as url,
          started(f"{url}/live.m3u8 --input-option live_start_index=0 --events e") as process):
        wait_for(lambda: of_type(read_events("e"), "motion_end"))
        with open("live.m3u8", "a") as playlist:
            playlist.write("#EXT-X-ENDLIST\n")
        finish(process)
    start, *_, done = read_events("e")
    assert "start_clock" in start and (done["frames"], done["dropped"]) == (100, 0)


def test_live_hls_that_stops_growing_is_lost_and_repeats_nothing(walk):
    ffmpeg("-stream_loop 1 -i", walk, "-c copy -hls_time 2 -hls_list_size 0 all.m3u8")
    lines = Path("all.m3u8").read_text().replace("DURATION:2", "DURATION:1").splitlines(True)
    Path("live.m3u8").write_text("".join(lines[:lines.index("all4.ts\n") + 1]))
    options = "--input-option live_start_index=0 --input-option m3u8_hold_counters=2 --events e"
    with http_server(http.server.SimpleHTTPRequestHandler) as url:
        assert "stopped growing" in refusal(f"{url}/live.m3u8 --reconnect 0", options)
        os.remove("e")
        with started(f"{url}/live.m3u8", options) as process:
            await_events("input_lost")
            Path("next.m3u8").write_text("".join(lines))
            os.rename("next.m3u8", "live.m3u8")
            finish(process)
    events = read_events("e")
    assert len(of_type(events, "motion_end")) == 2 and events[-1]["frames"] == 200


def chunked(frames, interval):
    """Serves them to every client from the start, without a length."""
    class Download(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.wfile.write(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n")
            for frame in [*frames, b""]:
                self.wfile.write(b"%x\r\n%s\r\n" % (len(frame), frame))
                time.sleep(interval)

    return http_server(Download)


@pytest.mark.memory
def test_a_recording_in_chunks_is_read_once(stream):
    with chunked([b"".join(stream)], 0) as url:
        events = events_of(url)
    assert_motion(events, WALK, (13, 17), (23, 27))
    assert events[-1]["frames"] == 300 and "start_clock" not in events[0]


def test_a_recording_that_comes_as_slowly_as_a_camera_ends_when_it_starts_over(stream):
    with chunked(stream[:14], 0.1) as url:
        done = sunder(url, "--events e")
    assert "was a recording" in done.stderr and read_events("e")[-1]["frames"] == 14


def test_the_kind_of_a_url_can_be_told(stream):
    with chunked(stream[:10], 0) as url, started(url, "--input-kind camera --events e") as process:
        await_events("input_back")
        finish(process, signal.SIGTERM)


def test_the_wait_for_a_first_key_frame_is_announced(walk, stream, camera):
    ffmpeg("-i", walk, "-preset ultrafast -g 99 whole.mp4")
    ffmpeg("-i whole.mp4 -ss 0.5 -c copy -copyinkf joined.mkv")
    with (rtsp_server("filesrc location=joined.mkv ! matroskademux") as server,
          started(rtsp_url(server), "--input-kind camera") as process):
        await_message(process, "before its next key frame")
    with started(camera.url) as process:
        camera.send(stream[1:40])
        await_message(process, "key frame")


def test_a_stall_that_costs_frames_is_announced(stream, camera):
    with started(camera.url, "--events e") as process:
        camera.send(stream[:90] + stream[120:140])
        await_message(process, "saw nothing of the 3.1 s")


def test_a_burst_after_a_stall_is_looked_through(walk, camera):
    frames = transport_frames("-stream_loop 3 -i", walk, "-s 1280x720 -preset ultrafast -g 999")
    with started(camera.url, "--events e --reconnect 0 --scale 1") as process:
        camera.send(frames, speed=1e6)
        camera.hang_up()
        finish(process)
    assert_motion(read_events("e"), *[(10 * n + WALK[0], 10 * n + WALK[1]) for n in range(4)])


def test_no_parameter_of_a_url_is_shown(stream):
    query = "videostream.cgi?loginuse=Tr0ub&loginpas=77x&Passwd=Tr0ub&channel=2"
    options = "--events e --verbose --input-option cookies=a=77x"
    with chunked(stream, 0.1) as url, started(f"{url}/{query}", options) as process:
        wait_for(lambda: os.path.exists("e"))
        listed = Path(f"/proc/{process.pid}/cmdline").read_text()
        log = finish(process, signal.SIGTERM)
    assert read_events("e")[-1]["input"].endswith("&Passwd=***&channel=2")
    typo = refusal(f"127.0.0.1/{query}", "--events {name}.jsonl")
    assert_no_password(log, listed, typo, Path("e").read_text(), *os.listdir())


def mjpeg_camera(pictures, interval):
    """Its first client gets the pictures; later ones get nothing."""
    pictures = iter(pictures)

    class Camera(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.wfile.write(b"HTTP/1.0 200 OK\r\n"
                             b"Content-Type: multipart/x-mixed-replace; boundary=b\r\n\r\n")
            for picture in pictures:
                self.wfile.write(b"--b\r\nContent-Type: image/jpeg\r\n"
                                 b"Content-Length: %d\r\n\r\n%s\r\n" % (len(picture), picture))
                time.sleep(interval)

    return http_server(Camera)


def test_a_stream_without_timestamps_is_timed_by_arrival(walk):
    with mjpeg_camera([ffmpeg("-i", walk, "-frames:v 1 -f mjpeg -")] * 20, 0.15) as url:
        events_of(url, "--reconnect 0 --mask m.mkv")
    assert probe("m.mkv")["times"][-1] > 1.5  # FFmpeg assumes 25 fps, which would make it 0.76


def test_a_camera_that_sends_only_rubbish_is_lost(walk):
    pictures = [ffmpeg("-i", walk, "-frames:v 1 -f mjpeg -")] * 10 + [bytes(500)] * 300
    with mjpeg_camera(pictures, 0.02) as url:
        assert "Invalid data" in refusal(url, "--reconnect 0 --timeout 0.7 --events e --quiet")


def test_a_camera_that_gives_no_picture_is_lost_until_it_does(walk):
    picture = ffmpeg("-i", walk, "-frames:v 1 -f mjpeg -")

    def pictures():
        yield from [picture] * 10
        while not read_events("e"):
            yield bytes(500)
        yield from [picture] * 10

    with mjpeg_camera(pictures(), 0.02) as url:
        done = sunder(url, "--reconnect 0 --events e", status=3)
    assert "before its next key frame" in done.stderr
    assert [event["type"] for event in read_events("e")] == ["input_lost", "input_back",
                                                             "input_done"]


def test_a_flood_of_frames_is_dropped_and_counted():
    picture = ffmpeg("-f lavfi -i testsrc2=3840x2160 -frames:v 1 -q:v 31 -f mjpeg -")
    with mjpeg_camera([picture] * 300, 0) as url:
        done = sunder(url, "--reconnect 0 --events e --stats")
    assert statistic(done.stderr, "dropped") == read_events("e")[-1]["dropped"]
    counts = read_events("e")[-1]
    assert counts["frames"] + counts["dropped"] == 300 and counts["dropped"] > 0
    assert statistic(done.stderr, "delay, longest") < 3000


def test_a_local_file_cannot_reach_the_network():
    requests = []

    class Recorder(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)

    with http_server(Recorder) as url:
        Path("list.m3u8").write_text(
            f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{url}/a.ts\n#EXT-X-ENDLIST\n")
        refusal("list.m3u8")
        refusal("list.m3u8 --input-format hls")
    assert requests == []
