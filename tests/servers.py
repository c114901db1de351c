"""Cameras and web servers on loopback, which do only what a test tells them."""
import contextlib
import http.server
import socket
import threading
import time

from support import PATIENCE, RATE, ffmpeg

TS_PACKET = 188
VIDEO_START = b"\x47\x41\x00"  # of a frame, as FFmpeg writes MPEG-TS


def transport_frames(*arguments):
    """What FFmpeg makes of these arguments as MPEG-TS, cut before each frame."""
    data = ffmpeg(*arguments, "-omit_video_pes_length 0 -f mpegts -")
    starts = [at for at in range(0, len(data), TS_PACKET) if data.startswith(VIDEO_START, at)]
    return [data[a:b] for a, b in zip([0, *starts[1:]], [*starts[1:], None])]


class Camera:
    """Sends frames over TCP, a few times faster than it would film them."""

    def __init__(self):
        self.server = socket.create_server(("127.0.0.1", 0))
        self.server.settimeout(PATIENCE)
        self.url = f"tcp://127.0.0.1:{self.server.getsockname()[1]}"
        self.client = None

    def send(self, frames, speed=20):
        self.client = self.client or self.server.accept()[0]
        for frame in frames:
            self.client.sendall(frame)
            time.sleep(1 / RATE / speed)

    def hang_up(self):
        if self.client:
            self.client.close()
        self.client = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.hang_up()
        self.server.close()


@contextlib.contextmanager
def http_server(handler):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.handle_error = lambda *_: None  # clients hang up
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
