"""The real window, under Xvfb."""
import ctypes
import os
import subprocess
import time

import numpy as np
import pytest
from PIL import Image, ImageGrab

from support import (ffmpeg, finish, read_events, refusal, running, started, street, wait_for,
                     walk_truth)

SCREEN = (1280, 800)


@pytest.fixture
def display(monkeypatch):
    size = "{}x{}x24".format(*SCREEN)
    with running(["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", size],
                 stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        monkeypatch.setenv("DISPLAY", f":{int(server.stdout.readline())}")
        monkeypatch.setenv("SDL_RENDER_DRIVER", "software")
        monkeypatch.setenv("SDL_FRAMEBUFFER_ACCELERATION", "0")
        yield
        server.terminate()
        server.wait()


def xdotool(*arguments):
    return subprocess.run(["xdotool", *map(str, arguments)], capture_output=True, text=True).stdout


class Window:
    def __init__(self):
        self.id = wait_for(lambda: xdotool("search", "--onlyvisible", "--name", "^sunder:")).strip()
        xdotool("windowfocus", "--sync", self.id)

    def press(self, *keys):
        xdotool("key", *keys)

    def close(self):
        """Sends what a window manager does for the close button."""
        x11, long = ctypes.CDLL("libX11.so.6"), ctypes.c_long
        x11.XOpenDisplay.restype = ctypes.c_void_p
        display = ctypes.c_void_p(x11.XOpenDisplay(None))
        protocols, delete = (x11.XInternAtom(display, name, False)
                             for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW"))
        client_message = (long * 24)(33, 0, 0, 0, int(self.id), protocols, 32, delete)
        x11.XSendEvent(display, long(int(self.id)), False, long(0), client_message)
        x11.XCloseDisplay(display)

    def title(self):
        return xdotool("getwindowname", self.id).strip()

    def paused_at(self):
        return float(wait_for(lambda: self.title().partition("paused at 0:")[2]))

    def grab(self):
        facts = dict(line.split("=") for line in xdotool("getwindowgeometry", "--shell",
                                                         self.id).split())
        x, y, width, height = (int(facts[key]) for key in ("X", "Y", "WIDTH", "HEIGHT"))
        return ImageGrab.grab((x, y, x + width, y + height), xdisplay=os.environ["DISPLAY"])


def panes(image, columns, rows):
    """Cuts out the pictures above the status line, at the video's size."""
    line = max(min(image.width // 32, image.height // 32), 16) & ~1
    width = min(image.width / columns, (image.height - line) / rows * 16 / 9)
    height = width * 9 / 16
    left, top = (image.width - columns * width) / 2, (image.height - line - rows * height) / 2
    return [np.asarray(image.resize((320, 180), box=(x, y, x + width, y + height)), int)
            for y in top + height * np.arange(rows) for x in left + width * np.arange(columns)]


def alike(a, b):
    return np.abs(a - b)[30:].mean() < 14  # below the label


def orange(pane):
    """Counts the pixels in the first object's colour."""
    return np.count_nonzero(np.abs(pane - (255, 176, 0)).max(axis=2) < 70)


def shows_mask(pane, truth):
    return np.count_nonzero((pane[30:, :, 0] > 127) != truth[30:]) < truth.sum() / 3


@pytest.mark.memory
def test_the_window_and_its_keys(display, walk):
    ffmpeg("-i", walk, "-vf setpts=10*PTS -r 1 -crf 16 slow.mp4")  # so that no key comes too late
    with started("slow.mp4 --start 40 --preview --events e") as process:
        window = Window()
        window.press("space")
        before = window.paused_at()
        window.press("period", "period")
        wait_for(lambda: window.paused_at() == before + 2)
        truth = walk_truth()[round(before) + 2] > 0

        shot = window.grab()
        frame, background, foreground, mask = panes(shot, 2, 2)
        assert alike(frame, street()) and np.abs(frame - street())[truth].mean() > 40
        assert alike(background, street()) and np.abs(background - street())[truth].mean() < 14
        assert foreground[truth].mean() > 60 and alike(foreground, 0)
        assert shows_mask(mask, truth)
        assert mask[2:16, 2:40].max() > 150, "the label"
        assert np.asarray(shot)[-20:].max() > 200, "the status line"

        window.press("s")
        wait_for(lambda: os.path.exists("sunder-001.png"))
        assert shows_mask(panes(Image.open("sunder-001.png"), 2, 2)[3], truth)

        window.press("o")
        wait_for(lambda: orange(panes(window.grab(), 2, 2)[0]) < orange(frame) - 100)

        window.press("4")
        wait_for(lambda: shows_mask(panes(window.grab(), 1, 1)[0], truth))
        window.press("h")
        wait_for(lambda: panes(window.grab(), 1, 1)[0][50:100, 100:220].max() > 150)
        window.press("h", "0")
        xdotool("windowmove", window.id, 0, 0, "windowsize", window.id, 1280, 270)
        wait_for(lambda: shows_mask(panes(window.grab(), 4, 1)[3], truth))

        window.press("equal", "equal", "minus")
        wait_for(lambda: "sensitivity 1.25" in window.title())
        window.press("q")
        finish(process)
    assert read_events("e")[-1]["status"] == "stopped"


@pytest.mark.threads
def test_relearning_forgets_what_stands_there(display, walk):
    stands = f"movie={walk},trim=end=5,tpad=stop=-1:stop_mode=clone,realtime=speed=3"
    with started("--input-format lavfi", stands, "--preview --events e --event-gap 0.2",
                 "--absorb-after never") as process:
        window = Window()
        wait_for(lambda: read_events("e"))
        time.sleep(1.5)
        assert [event["type"] for event in read_events("e")] == ["motion_start"]
        window.press("r")
        wait_for(lambda: read_events("e")[-1]["type"] == "motion_end")
        window.close()
        finish(process)


def test_a_file_plays_at_its_own_speed(display, walk):
    began = time.monotonic()
    with started(walk, "--end 2 --preview") as process:
        finish(process)
    assert time.monotonic() - began > 1.9


def test_without_a_display(walk):
    assert "no display" in refusal(walk, "--preview --mask m.mkv")
    assert os.listdir() == []
