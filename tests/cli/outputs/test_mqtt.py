"""--mqtt, against Mosquitto on loopback."""
import contextlib
import getpass
import json
import re
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from support import (WALK, assert_motion, events_of, finish, of_type, read_events, refusal, running,
                     started, sunder, wait_for, words)

PASSWORD = "Tr0ub@dor#77x/:"
QUICK = "--event-gap 0.2 --min-length 0.05"


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def camera(walk):
    return f"--input-format lavfi 'movie={walk}:loop=0,setpts=N/40/TB,realtime' {QUICK}"


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def heard():
    """The topics and payloads so far, but for the broker's own."""
    lines = Path("heard").read_text().split("\n")[:-1]
    return [tuple(line.split("\t")) for line in lines if not line.startswith("$SYS")]


def payloads(topic):
    return [payload for name, payload in heard() if name == topic]


@contextlib.contextmanager
def subscriber(port, options=""):
    command = words([f"mosquitto_sub -h 127.0.0.1 -p {port} -t # -t $SYS/broker/version",
                     r"-F '%t\t%p'", options])
    with open("heard", "w") as file, running(command, stdout=file):
        wait_for(lambda: "$SYS" in Path("heard").read_text())
        yield


@contextlib.contextmanager
def broker(port, settings="allow_anonymous true"):
    Path("broker.conf").write_text(
        f"user {getpass.getuser()}\nlog_dest none\nlistener {port} 127.0.0.1\n{settings}\n")
    with running(["/usr/sbin/mosquitto", "-c", "broker.conf"]):
        wait_for(lambda: listening(port))
        yield


@pytest.mark.threads
def test_motion_recovery_after_a_restart_and_the_last_will(walk, port):
    def shows_motion():
        wait_for(lambda: "ON OFF" in " ".join(payloads("sunder/gate/motion")))
        assert payloads("sunder/gate/status")[-1] == "online"
        assert any(topic.startswith("homeassistant/") for topic, _ in heard())

    with started(camera(walk), f"--events e --mqtt 127.0.0.1:{port} --mqtt-name gate") as run:
        with broker(port), subscriber(port):
            shows_motion()
        seen = len(read_events("e"))
        wait_for(lambda: len(read_events("e")) >= seen + 2)  # the video goes on
        with broker(port), subscriber(port):
            shows_motion()
            run.kill()
            wait_for(lambda: payloads("sunder/gate/status")[-1] == "offline")
        assert b"is back" in run.stderr.read()


@pytest.mark.threads
def test_events_wait_for_a_broker_that_comes_late(walk, port):
    with started(camera(walk), f"--events e --mqtt 127.0.0.1:{port} --mqtt-topic a/b/",
                 "--mqtt-discovery off") as run:
        wait_for(lambda: of_type(read_events("e"), "motion_end"))
        run.send_signal(signal.SIGSTOP)  # until someone listens
        with broker(port), subscriber(port):
            run.send_signal(signal.SIGCONT)
            wait_for(lambda: payloads("a/b/event"))
            finish(run, signal.SIGTERM)
            wait_for(lambda: len(payloads("a/b/event")) == len(read_events("e")))
    assert list(map(json.loads, payloads("a/b/event"))) == read_events("e")
    assert (payloads("a/b/status")[-1], payloads("a/b/motion")[-1]) == ("offline", "OFF")
    assert all(topic.startswith("a/b/") for topic, _ in heard())


@pytest.mark.memory
def test_discovery_is_retained_and_a_name_stays_text(walk, port):
    Path('Tür #1 + "2".conf').write_text(f"input = {walk}\nmqtt = mqtt://127.0.0.1:{port}\n")
    with broker(port):
        sunder("--config", Path('Tür #1 + "2".conf'))
        with subscriber(port):
            wait_for(lambda: len(heard()) == 3)
    retained = dict(heard())
    (topic,) = [topic for topic in retained if topic.startswith("homeassistant/")]
    sensor = json.loads(retained[topic])
    assert topic == f"homeassistant/binary_sensor/{sensor['unique_id']}/config"
    assert sensor["unique_id"].isalnum() and sensor["device_class"] == "motion"
    assert sensor["device"]["name"] == 'Tür #1 + "2"'
    assert sensor["state_topic"] == 'sunder/Tür %231 %2B "2"/motion'
    assert retained[sensor["state_topic"]] == "OFF"
    assert retained[sensor["availability_topic"]] == "offline"


@pytest.mark.memory
@pytest.mark.threads
def test_zones_and_lines_are_sensors(walk, port):
    zone, line = "sunder/a/zone/Tür %231%2F2", "sunder/a/line/%2B"
    with broker(port), subscriber(port):
        events = events_of(walk, walk, f"--live --mqtt 127.0.0.1:{port} --mqtt-name a",
                           "--zone 'Tür #1/2=200,100 280,180' --line '+=160,180 160,0'")
        wait_for(lambda: len(payloads("sunder/a/event")) == len(events))
    assert list(map(json.loads, payloads("sunder/a/event"))) == events
    assert payloads(f"{zone}/occupancy")[-4:] == ["ON", "OFF", "ON", "OFF"]
    totals = list(map(int, payloads(f"{line}/right")))
    assert totals == sorted(totals) and totals[-1] == 2 and payloads(f"{line}/left") == ["0"]
    assert payloads(f"{zone}/count")[-1] == "0"

    configs = {topic: json.loads(text) for topic, text in heard() if topic.endswith("/config")}
    assert {(topic.split("/")[1], sensor["name"], sensor["state_topic"],
             sensor.get("device_class") or sensor["state_class"])
            for topic, sensor in configs.items()} == {
        ("binary_sensor", "Motion", "sunder/a/motion", "motion"),
        ("binary_sensor", "Tür #1/2 occupancy", f"{zone}/occupancy", "occupancy"),
        ("sensor", "Tür #1/2 count", f"{zone}/count", "measurement"),
        ("sensor", "+ left", f"{line}/left", "total_increasing"),
        ("sensor", "+ right", f"{line}/right", "total_increasing")}
    for topic, sensor in configs.items():
        assert re.fullmatch(r"[a-z0-9_]+", sensor["unique_id"]) and sensor["unique_id"] in topic
        assert sensor["device"]["name"] == "a"


def test_a_broker_that_is_down_or_silent_holds_nothing_up(walk, port):
    assert_motion(events_of(walk, f"--mqtt 127.0.0.1:{port}", status=3), WALK)
    with socket.create_server(("127.0.0.1", port)):
        done = sunder(walk, f"--events e --mqtt 127.0.0.1:{port}", status=3)
    assert "did not get 3 of the events" in done.stderr
    assert_motion(read_events("e"), WALK)


def test_passwords(still, port):
    subprocess.run(["mosquitto_passwd", "-b", "-c", "users", "cam", PASSWORD], check=True)
    Path("secret").write_text(PASSWORD + "\r\n")
    run = f"{still} --end 1 --verbose --mqtt mqtt://cam"
    with broker(port, "password_file users"):
        right = sunder(f"{run}:{PASSWORD}@127.0.0.1:{port}")
        sunder(f"{run}:{PASSWORD.replace('@', '%40')}@127.0.0.1:{port}")
        sunder(f"{run}@127.0.0.1:{port} --mqtt-password-file secret")
        wrong = sunder(f"{run}:{PASSWORD}x@127.0.0.1:{port}", status=3)
    assert "not authorised" in wrong.stderr
    assert "Tr0ub" not in right.stdout + right.stderr + wrong.stdout + wrong.stderr


def make_certificate(name, address="127.0.0.1"):
    subprocess.run(words(["openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes",
                          f"-subj /CN={name} -addext subjectAltName=IP:{address}",
                          f"-keyout {name}.key -out {name}.pem"]), check=True, capture_output=True)


def test_tls_checks_the_broker_and_shows_a_certificate(still, port, monkeypatch):
    make_certificate("broker")
    make_certificate("camera")
    make_certificate("elsewhere", "127.0.0.2")
    run = f"{still} --end 1 --mqtt mqtts://127.0.0.1:{port}"
    tls = "allow_anonymous true\ncertfile {0}.pem\nkeyfile {0}.key\n"
    with broker(port, tls.format("broker")):
        sunder(run, "--mqtt-ca broker.pem")
        assert "verify failed" in sunder(run, "--mqtt-ca camera.pem", status=3).stderr
        assert "verify failed" in sunder(run, status=3).stderr
        monkeypatch.setenv("SSL_CERT_FILE", "broker.pem")  # the system's certificates
        sunder(run)
    with broker(port, tls.format("elsewhere")):
        assert "host name" in sunder(run, "--mqtt-ca elsewhere.pem", status=3).stderr
    with broker(port, tls.format("broker") + "cafile camera.pem\nrequire_certificate true"):
        sunder(run, "--mqtt-ca broker.pem", status=3)
        sunder(run, "--mqtt-ca broker.pem --mqtt-cert camera.pem --mqtt-key camera.key")


@pytest.mark.memory("secret")
@pytest.mark.parametrize("options, hint, status", [
    ("http://127.0.0.1:1", "mqtts://", 2),
    ("me:secret@127.0.0.1:1", "mqtts://", 2),
    ("mqtt://me:secret", "mqtts://", 2),
    ("mqtt://127.0.0.1:99999", "PORT", 2),
    ("127.0.0.1:1 --mqtt-topic a/#", "neither + nor #", 2),
    ("127.0.0.1:1 --mqtt-ca ca.pem", "mqtts://", 2),
    ("mqtts://127.0.0.1:1 --mqtt-ca ca.pem", "ca.pem: cannot read", 1),
    ("mqtt://me@127.0.0.1:1 --mqtt-password-file absent", "absent: cannot open", 1),
])
def test_wrong_options(still, options, hint, status):
    message = refusal(still, "--mqtt", options, status=status)
    assert hint in message and "secret" not in message
