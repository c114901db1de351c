"""--serve. Everything listens and connects on loopback addresses."""
import base64
import contextlib
import http.client
import io
import itertools
import os
import re
import select
import signal
import socket
import subprocess
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import Keys

from browser import MARKUP
from servers import transport_frames
from support import (HEIGHT, PATIENCE, ROOT, WIDTH, await_message, events_of, finish, of_type,
                     read_events, refusal, started, street, sunder, wait_for)

PROMTOOL = os.environ.get("PROMTOOL", ROOT / "build/prometheus/usr/bin/promtool")
PASSWORD = "hunter2 é:x"
PROBED, HELD = 5, 2  # frames that FFmpeg takes to open a stream, and to end one frame
SLOWLY = "--input-rate 1 --live"  # the walk then outlasts any test
ZONE = MARKUP.replace("=", "") + "\\"


class Served:
    def __init__(self, process):
        self.process = process
        self.said = await_message(process, "the live page is at")
        self.url, self.host, self.port = re.search(r"(http://(.*):(\d+)/)", self.said).groups()

    def connection(self):
        return contextlib.closing(http.client.HTTPConnection(self.host, self.port, PATIENCE))

    def ask(self, path, method="GET", password=None, **headers):
        """The status and the body."""
        if password is not None:
            headers["Authorization"] = b"Basic " + base64.b64encode(f"me:{password}".encode())
        with self.connection() as connection:
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            return response.status, response.read()

    def metric(self, name):
        return float(re.search(rf"^sunder_{re.escape(name)} (.*)",
                               self.ask("/metrics")[1].decode(), re.M)[1])

    def feed(self, camera, frames):
        """Keeps only a few frames ahead, so that other work on the machine costs none."""
        for sent, frame in enumerate(frames, 1):
            camera.send([frame], speed=5)
            wait_for(lambda: sent < PROBED or self.metric("frames_total") >= sent - HELD)

    def picture(self, query=""):
        status, jpeg = self.ask(f"/snapshot.jpg{query}")
        assert status == 200, jpeg
        return np.array(Image.open(io.BytesIO(jpeg)), int)

    def stalled_client(self, request):
        client = socket.socket()
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        client.connect((self.host, int(self.port)))
        client.sendall(request.encode())
        return client


@contextlib.contextmanager
def serving(*arguments, address="0", **options):
    with started(*arguments, "--serve", address, "--events e", **options) as process:
        served = Served(process)
        yield served
        served.said += finish(process, signal.SIGTERM)


@contextlib.contextmanager
def filming(camera, frames, speed):
    """Sends these frames over and over."""
    stop = threading.Event()

    def send():
        while not stop.is_set():
            camera.send((frame for frame in frames if not stop.is_set()), speed)

    thread = threading.Thread(target=send)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@pytest.mark.xdist_group("browser")
def test_watch_it_live_draw_on_it_and_use_the_lines(page, camera, stream, walk):
    def picture():
        return page.run("""
            const image = document.getElementById("picture");
            if (!image.complete || !image.naturalWidth || image.alt !== arguments[0])
                return null;
            const context = new OffscreenCanvas(32, 18).getContext("2d");
            context.drawImage(image, 0, 0, 32, 18);
            return [...context.getImageData(0, 0, 32, 18).data]""", f"The {layer}")

    with serving(f"{camera.url}?password=hunter2 --ignore '0,0 40,20' --zone",
                 Path(f"{ZONE}=0,0 50%,100%")) as served:
        with filming(camera, stream, 4):
            page.open(served.url)
            layer = "overlay"
            first = wait_for(picture)
            wait_for(lambda: np.abs(np.subtract(picture() or first, first)).max() > 60)
            page.press("4")
            layer = "mask"
            assert np.median(wait_for(picture)[::4]) == 0
            wait_for(lambda: f"Object 1 entered {ZONE}" in page.texts("#events span"))
            assert page.texts("#state, #ignored .tag, #borders .tag") == ["Live", "ignored", ZONE]
            assert "hunter2" not in page.driver.page_source + served.ask("/status")[1].decode()
        camera.hang_up()
        wait_for(lambda: page.texts("#state") == ["Camera lost"])

        for tool, corners in [("zone", [(0.3, 0.7), (0.7, 0.7), (0.7, 0.99), (0.3, 0.99)]),
                              ("line", [(0.5, 0.5), (0.5, 0.96)]),
                              ("ignore", [(0.05, 0.1), (0.25, 0.3)])]:
            page.find(f"#tools [value={tool}]").click()
            for corner in corners:
                page.point("#stage", corner)
            if tool != "line":
                page.press(Keys.ENTER)
        page.point("#stage", (0.25, 0.3), (0.5, 0.4))
        name = page.find("#shapes input")
        name.send_keys(Keys.CONTROL, "a", Keys.NULL, "<b>door</b> # one")
        lines = page.find("#config").get_property("value")
        page.find("#copy").click()
        assert page.find("#copy").text == "Copied" and page.fits_a_phone()
        console, requests = page.leave()
        assert console == [] and all(url.startswith(served.url) for url in requests)
    assert np.allclose([*map(int, re.findall(r"\d+", lines.split("ignore = ")[1]))],
                       [0.05 * WIDTH, 0.1 * HEIGHT, 0.5 * WIDTH, 0.4 * HEIGHT], 0, 1)
    Path("drawn.conf").write_text(lines)
    done = events_of(walk, "--config drawn.conf")[-1]
    assert done["zones"] == {"<b>door</b> # one": {"enter": 1, "leave": 1}}
    assert done["lines"] == {"line1": {"left": 1, "right": 0}}


@pytest.mark.threads
def test_health_metrics_and_snapshots_follow_the_camera(camera, stream):
    with serving(camera.url, "--line 'gate=50%,0 50%,100%' --zone",
                 Path(f"{ZONE}=0,0 100%,100%")) as served:
        assert served.ask("/health") == (503, b"starting\n")
        served.feed(camera, stream[:58])
        assert served.ask("/health") == (200, b"running\n")
        assert [served.metric(name) for name in (
            "motion", "objects", 'events_total{type="motion_start"}', "pictures_encoded_total",
            "frames_dropped_total")] == [1, 1, 1, 0, 0]
        with filming(camera, stream[58:], 5):
            layers = {layer: served.picture(f"?layer={layer}")
                      for layer in ("background", "foreground", "mask", "overlay")}
            with served.connection() as connection:
                connection.request("GET", "/stream.mjpg")
                assert re.match(rb"--\S+\r\nContent-Type: image/jpeg\r\n.*\r\n\r\n\xff\xd8",
                                connection.getresponse().read(100))
            wait_for(lambda: served.metric('line_crossings_total{line="gate",direction="left"}'))
        assert np.abs(layers["background"] - street()).mean() < 6
        assert np.median(layers["mask"]) == 0 and np.median(layers["foreground"]) < 3
        assert 6 < np.median(np.abs(layers["overlay"] - street())) < 25  # the zone tints it
        camera.hang_up()
        wait_for(lambda: served.ask("/health") == (503, b"lost\n"))
        assert np.median(np.abs(served.picture() - street())) < 6
        assert served.metric("input_up") == 0 < served.metric("last_frame_timestamp_seconds")
        subprocess.run([PROMTOOL, "check", "metrics"], input=served.ask("/metrics")[1], check=True)
    assert not of_type(read_events("e"), "object_start")


def test_a_file_plays_at_its_own_speed_and_then_ends_the_run(walk):
    unserved, began = events_of(walk, "--start 3 --end 4.5"), time.monotonic()
    assert events_of(walk, "--start 3 --end 4.5 --serve 0") == unserved
    assert time.monotonic() - began >= 1.4  # which no load on the machine can break


@pytest.mark.memory
def test_it_listens_only_where_told_and_answers_only_to_its_own_names(walk):
    with serving(walk, SLOWLY, "--serve-host gate.test") as served:
        assert served.host == "127.0.0.1"
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.2", served.port))
        for host in ("localhost", "LOCALHOST:1", "127.0.0.1:9", "[::1]:80", "gate.test:8080"):
            assert served.ask("/", Host=host)[0] == 200, host
        for host in ("other.test", "localhost.other.test", "127.0.0.1.other.test", "", "[::1",
                     "localhost:80@other.test", "gate.test.other.test", "x" * 300):
            assert served.ask("/snapshot.jpg", Host=host)[0] == 403, host
        with served.stalled_client("GET / HTTP/1.0\r\n\r\n") as client:
            assert b" 403 " in client.recv(100)
        assert [served.ask(path)[0] for path in (
            "/live.js", "/e", "/../e", "/snapshot.jpg?layer=x")] == [200, 404, 404, 400]
        assert served.ask("/", "POST")[0] == 405 and served.ask("/", "HEAD") == (200, b"")
        assert "cannot listen" in refusal(walk, "--serve", served.port)


@pytest.mark.threads
def test_connections_beyond_the_limit_are_closed(walk):
    with serving(walk, SLOWLY) as served:
        with contextlib.ExitStack() as stack:
            clients = [stack.enter_context(served.stalled_client("")) for _ in range(65)]
            assert select.select(clients, [], [], PATIENCE)[0] == clients[64:]

        def is_answered():
            with contextlib.suppress(ConnectionError):
                return served.ask("/")[0] == 200

        wait_for(is_answered)


@pytest.mark.memory("file")
@pytest.mark.parametrize("source", ["file", "environment"])
def test_any_other_address_needs_a_password(walk, source):
    Path("secret").write_text(f"{PASSWORD}\n")
    option = "--serve-password-file secret" * (source == "file")
    variable = {"SUNDER_SERVE_PASSWORD": PASSWORD if source == "environment" else "overruled"}
    with serving(walk, SLOWLY, option, "-v", address="127.0.0.2:0",
                 env=os.environ | variable) as served:
        for path in ("/", "/snapshot.jpg", "/stream.mjpg", "/status", "/metrics", "/health"):
            assert served.ask(path)[0] == 401
        for wrong in (PASSWORD[:-1], PASSWORD + "x" * 300):
            assert served.ask("/", password=wrong)[0] == 401
        assert served.ask("/", password=PASSWORD, Host="other.test")[0] == 403
        answers = [served.ask(path, password=PASSWORD) for path in ("/", "/status", "/metrics")]
        assert all(status == 200 and b"hunter2" not in body for status, body in answers)
    assert "hunter2" not in served.said


def test_refusals(walk):
    for address in ("127.0.0.2:0", "[::1]:0"):
        assert "needs a password" in sunder(walk, "--serve", address, status=2).stderr
    for address in ("65536", "80x", "127.0.0.1", "127.0.0.1:", "[::1:0", "me:hunter2@127.0.0.1:0"):
        said = sunder(walk, "--serve", address, status=2).stderr
        assert "[ADDRESS:]PORT" in said and "hunter2" not in said
    Path("blank").write_text("\nhunter2")
    assert "blank: its first line" in refusal(walk, "--serve 0 --serve-password-file blank")
    assert "needs --serve" in sunder(walk, "--serve-password-file blank", status=2).stderr


def test_twenty_clients_half_of_them_stalled_cost_a_720p_camera_no_frame(camera, walk):
    frames = transport_frames("-ss 4 -t 2 -i", walk, "-s 1280x720 -preset ultrafast -g 10")
    layers = ["input", "background", "foreground", "mask", "overlay"] * 2
    received = [0] * len(layers)

    def watch(index):
        with served.connection() as connection, contextlib.suppress(http.client.IncompleteRead):
            connection.request("GET", f"/stream.mjpg?layer={layers[index]}")
            for line in connection.getresponse():
                received[index] += line.startswith(b"Content-Length")

    with contextlib.ExitStack() as stalled, serving(camera.url) as served:
        for layer in layers:
            stalled.enter_context(served.stalled_client(
                f"GET /stream.mjpg?layer={layer} HTTP/1.1\r\nHost: localhost\r\n\r\n"))
        watchers = [threading.Thread(target=watch, args=[i]) for i in range(len(layers))]
        for watcher in watchers:
            watcher.start()
        served.feed(camera, itertools.takewhile(  # until the stalled are far behind
            lambda _: min(received) < 10, itertools.cycle(frames)))
    for watcher in watchers:
        watcher.join()
    assert read_events("e")[-1]["dropped"] == 0
