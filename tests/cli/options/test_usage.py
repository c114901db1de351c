"""Options, help, progress and config files."""
import os
import pty
import re
from pathlib import Path

import pytest

from support import (ROOT, SUNDER, WALK, assert_motion, events_of, ffmpeg, finish, read_events,
                     refusal, running, started, statistic, sunder)


def test_help_fits_a_screen_and_opens_with_examples():
    lines = sunder("--help").stdout.splitlines()
    assert len(lines) <= 24 and lines[1].startswith("  sunder ")
    assert max(map(len, lines + sunder("--help-all").stdout.splitlines())) <= 80
    assert sunder(status=2).stderr.splitlines() == lines
    assert re.fullmatch(r"sunder \d+\.\d+\.\d+\n", sunder("--version").stdout)


def test_the_manual_has_every_option():
    manual = "".join((ROOT / "docs" / page).read_text() for page in
                     ("usage.md", "cameras.md", "home-automation.md"))
    options = re.findall(r"^  (?:-\w, )?(--[\w-]+)", sunder("--help-all").stdout, re.MULTILINE)
    assert len(options) > 40
    assert [option for option in options if not re.search(f"`{option}[ `]", manual)] == []


@pytest.mark.memory("maks", "ilam", "nmae", "ignore")
@pytest.mark.parametrize("arguments, hint", [
    ("--maks m.mkv", "did you mean --mask?"),
    ("--sens 2", "did you mean --sensitivity?"),
    ("-mask m.mkv", "did you mean --mask?"),
    ("--mode onlin", "did you mean online?"),
    ("--solver ilam", "did you mean ialm?"),
    ("--without everything", "'everything' is not one of"),
    ("--mask", "needs a value"),
    ("--mask --quiet", "needs a value"),
    ("--mask m.xyz", "try .mkv"),
    ("--mask m.png", "%06d.png"),
    ("--mask {nmae}.mkv", "{name}"),
    ("--sensitivity 1,5", "not a number"),
    ("--sensitivity nan", "not a number"),
    ("--threads 2.5", "not a whole number"),
    ("--window 100000", "from 8 to 256"),
    ("--rank 17", "from 1 to 16"),
    ("--start 1:75", "not a time"),
    ("--start -1", "out of range"),
    ("--start 5 --end 5", "later than --start"),
    ("--input-size big", "1280x720"),
    ("--input-option tcp", "KEY=VALUE"),
    ("--encoder h265x", "ffmpeg -encoders"),
    ("--ignore '1,2 3'", "expected a point"),
])
def test_wrong_usage_gets_a_suggestion(walk, arguments, hint):
    assert hint in refusal(walk, arguments, status=2)
    assert os.listdir() == []


@pytest.mark.parametrize("time", ["3", "3s", "0:03", "0:00:03.0", "3000ms", "0.05m"])
def test_times_have_many_spellings(walk, time):
    assert events_of(walk, f"--end={time}")[-1]["frames"] == 30


def test_progress_shows_only_on_a_terminal(walk):
    ffmpeg("-stream_loop 999 -i", walk, "-c copy long.mp4")
    ours, theirs = pty.openpty()
    with running([SUNDER, walk, "long.mp4", "--events", "e"], stderr=theirs,
                 env={**os.environ, "TERM": "xterm"}):
        os.close(theirs)
        shown = ""
        while not re.search(r"2/2 +\d+% \[#*-*\] [^\r]* fps [^\r]* left\r\x1b\[K", shown):
            shown += os.read(ours, 1 << 16).decode()
    os.close(ours)
    assert "\r" not in sunder(walk).stderr
    assert sunder(walk, "-qf --events e").stderr == ""


def test_stats_account_for_the_time(walk):
    report = sunder(walk, "--quiet --live --stats").stderr
    assert statistic(report, "frames") == 100
    assert 0 < statistic(report, "separator") < statistic(report, "CPU time")
    assert statistic(report, "delay, median") <= statistic(report, "delay, 99th percentile")


CONFIG = """; the gate's caméra
[camera]
  input = {input}
  Min_Length: 0.2   # seconds
events = "gate #2; é.jsonl" ; quoted
ignore = 0,0 9,9 ; 160,0 100%,100%
quiet = yes
"""


@pytest.mark.memory("utf-16-be")
@pytest.mark.parametrize("encoding, line_end", [
    ("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r"),
    ("utf-16-le", "\n"), ("utf-32", "\n")])
def test_config_however_it_was_saved(walk, encoding, line_end):
    Path("c.ini").write_bytes(CONFIG.format(input=walk).replace("\n", line_end).encode(encoding))
    with started("--config c.ini") as process:
        assert finish(process) == ""
    assert_motion(read_events("gate #2; é.jsonl"), (WALK[0], 5.1))


def test_the_command_line_overrides_the_config(walk):
    Path("c.ini").write_bytes(b"# caf\xe9\ninput = absent.mp4\nend = 2\nquiet = on\nignore = " +
                              b" ".join(b"%d,%d" % (x, x % 2 * 9) for x in range(300)))
    assert "40 frames" in sunder("--end 4 --no-quiet", walk, "-c c.ini").stderr


@pytest.mark.memory("sensitivty", "already", "expected")
@pytest.mark.parametrize("text, hint", [
    (b"\n\nsensitivty = 2", "line 3: unknown option sensitivty; did you mean sensitivity?"),
    (b"sensitivity = 1,5", "line 1: sensitivity: '1,5' is not a number"),
    (b"[a]\nrank = 2\n[b]\nrank = 3", "line 4: rank is already set on line 2"),
    (b"quiet\nrank = 0", "line 1: expected 'option = value'"),
    (b"quiet = maybe", "neither yes nor no"),
    (b"mask = caf\xe9.mkv", "save the file as UTF-8"),
    (b"config = c.ini", "cannot name another"),
])
def test_a_faulty_config_names_its_line(walk, text, hint):
    Path("c.ini").write_bytes(text)
    line = refusal(walk, "--config c.ini", status=2)
    assert line.startswith("sunder: c.ini, line") and hint in line


def test_an_unreadable_config(walk):
    assert "absent.ini" in refusal(walk, "--config absent.ini")
    assert "not a text file" in refusal(walk, "--config", walk)


def test_a_config_of_release_0_1_still_means_the_same(walk):
    sunder("--config", Path(__file__).with_name("release-0.1.conf"), walk)
    events = read_events("events.jsonl")
    assert_motion(events, WALK)
    assert events[0]["clip"].endswith(".mkv") and Path("gate.model").exists()
