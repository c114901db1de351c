"""On a camera, an output that fails is reported and tried again, and all else goes on."""
import fcntl
import os
import resource
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from support import (PATIENCE, SAMPLE, SUNDER, await_events, await_message, decode, finish, of_type,
                     read_events, running, started, sunder, wait_for)


@pytest.mark.threads
def test_a_stalled_pipe_holds_up_neither_events_nor_a_stop(stream, camera):
    with started(camera.url, "--overlay - --events e", stdout=subprocess.PIPE) as process:
        camera.send(stream[:200])
        await_events("motion_end", 2)
        process.send_signal(signal.SIGTERM)
        assert process.wait(PATIENCE) == 1
        assert "standard output: missed" in process.stderr.read().decode()


def test_a_stalled_standard_error_holds_up_nothing(stream, camera):
    unread, full = os.pipe()
    fcntl.fcntl(full, fcntl.F_SETPIPE_SZ, 4096)
    os.write(full, bytes(4096))
    with running([SUNDER, camera.url, "--events", "e"], stderr=full):
        camera.send(stream[:20])
        camera.hang_up()
        camera.send(stream[:100])
        await_events("motion_end")
    os.close(unread)
    os.close(full)


def test_a_reader_that_leaves_standard_output_ends_the_run(stream, camera):
    with started(camera.url, "--events -", stdout=subprocess.PIPE) as process:
        process.stdout.close()
        with pytest.raises(OSError):
            camera.send(stream * 20)
        assert process.wait(PATIENCE) == 1


@pytest.mark.threads
def test_a_full_disk_loses_no_event_and_keeps_what_was_written(stream, camera):
    def allow(size):
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with started(camera.url, "--events e --mask m.y4m") as process:
        camera.send(stream[:100])
        await_events("motion_end")
        allow(os.path.getsize("e"))
        camera.send(stream[100:200])
        await_message(process, "e: cannot write")
        allow(resource.RLIM_INFINITY)
        await_events("motion_end", 2)
        for frame in stream[200:] * 20:
            camera.send([frame], speed=5)
            if os.path.exists("m-2.y4m"):
                break
        finish(process, signal.SIGTERM)
    assert len(decode("m.y4m")) > 20 and len(decode("m-2.y4m")) > 0


def test_files_that_are_pruned_or_rotated_are_begun_anew(stream, camera):
    os.mkdir("state")
    with started(camera.url, "--events e --mask state/m.mkv --save-model state/model",
                 "--background state/b.png") as process:
        camera.send(stream[:100])
        await_events("motion_end")
        os.rename("e", "e.1")
        shutil.rmtree("state")
        for frame in stream[100:] * 20:
            camera.send([frame], speed=10)
            if os.path.exists("state/m.mkv") and read_events("e"):
                break
        assert "was deleted" in finish(process, signal.SIGTERM)
    assert sorted(os.listdir("state")) == ["b.png", "m.mkv", "model"]
    assert [of_type(read_events(name), "motion_start")[0]["id"] for name in ("e.1", "e")] == [1, 2]


def test_an_output_that_never_recovers_costs_the_status_and_nothing_else(walk):
    os.symlink("/dev/full", "full.png")
    done = sunder(walk, "--live --events e --background full.png --save-every 1", status=1)
    assert "full.png: cannot write: No space" in done.stderr
    assert read_events("e")[-1]["frames"] == 100 and of_type(read_events("e"), "motion_end")


def test_half_a_line_from_a_power_cut_spoils_no_other(still):
    Path("e").write_text('{"type":"mot')
    sunder(still, "--end 0.1 --events e --append")
    assert Path("e").read_text().splitlines()[1].startswith('{"type":"input_done"')


def test_a_model_that_no_longer_fits_is_set_aside(still):
    both = "--live --end 0.5 --load-model model --save-model model"
    sunder(still, both)
    small = Path("model").read_bytes()
    assert "kept as model.old" in sunder(SAMPLE, both).stderr
    assert "kept as" not in sunder(SAMPLE, both).stderr
    Path("model").write_text("damaged")
    sunder(still, both)
    assert Path("model.old").read_bytes() == small and Path("model-2.old").read_text() == "damaged"
    sunder(SAMPLE, "--live --load-model model", status=1)


def test_only_frames_feed_the_watchdog(stream, camera):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("notify")
        systemd.settimeout(PATIENCE)
        watched = {**os.environ, "NOTIFY_SOCKET": "notify", "WATCHDOG_USEC": "100000"}
        with started(camera.url, "--events e", env=watched):
            wait_for(lambda: os.path.exists("e"))
            camera.send(stream[:20])
            assert [systemd.recv(99), systemd.recv(99)] == [b"READY=1", b"WATCHDOG=1"]
            systemd.settimeout(0.5)  # five times the limit
            with pytest.raises(TimeoutError):
                for _ in range(20):
                    systemd.recv(99)
            systemd.settimeout(PATIENCE)
            camera.hang_up()
            wait_for(lambda: systemd.recv(99).startswith(b"WATCHDOG_USEC=3600000000\n"))
            camera.send(stream[:20])
            assert systemd.recv(99).startswith(b"WATCHDOG_USEC=100000\n")
