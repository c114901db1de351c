"""sunder plan and sunder merge."""
import json
import os
import random
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import (PATIENCE, WALK, assert_motion, decode, events_of, f_measure, ffmpeg, of_type,
                     parse_events, refusal, sunder, walk_truth)


def plan(*arguments, **options):
    Path("plan").write_text(text := sunder("plan", *arguments, **options).stdout,
                            errors="surrogateescape")
    return text.splitlines()


def run_jobs(jobs):
    subprocess.run(["sh", "-ec", "\n".join(jobs)], check=True, timeout=4 * PATIENCE)


def run_under_parallel(jobs, failures=0):
    done = subprocess.run(["parallel", "--will-cite", "-j2"], input="\n".join(jobs),
                          errors="surrogateescape", capture_output=True, timeout=4 * PATIENCE,
                          env={**os.environ, "PARALLEL_HOME": os.getcwd()})
    assert done.returncode == failures, done.stderr


def merged(**options):
    return parse_events(sunder("merge plan", **options).stdout)


def events_path(job):
    return Path(shlex.split(job)[-1])


def test_four_jobs_under_parallel_match_one_run(walk):
    # The cuts, at 15, 30 and 45 s, go through motion twice and through stillness once.
    ffmpeg("-stream_loop 5 -i", walk, "-c copy long.mp4")
    whole = events_of("long.mp4 --mask whole.mkv")
    jobs = plan("long.mp4 --jobs 4 -- --warm-up 12 --mask masks/{name}.mkv")
    assert len(jobs) == 4
    run_under_parallel(jobs)
    joined = merged()
    assert [(event["type"], event.get("id")) for event in joined] == [
        (event["type"], event.get("id")) for event in whole]
    assert joined[-1] == whole[-1] and not any("since" in event for event in joined)
    ends = of_type(whole, "motion_end")
    assert len(ends) == 6
    assert_motion(joined, *[(end["start"], end["end"]) for end in ends], tolerance=0.5)
    assert np.allclose([end["box"] for end in of_type(joined, "motion_end")],
                       [end["box"] for end in ends], 0, 8)
    truth = np.concatenate([walk_truth()] * 6)
    masks = np.concatenate([decode(path) for path in sorted(Path("masks").iterdir())])
    assert f_measure(masks, truth) == pytest.approx(f_measure(decode("whole.mkv"), truth), abs=0.01)


@pytest.mark.memory
def test_an_event_through_three_jobs_is_one_and_lists_its_clips(walk):
    run_jobs(plan(walk, "--length 2 -- --clips clips --background b.png --mask masks/"))
    start, end, _ = merged()
    assert_motion([end], WALK)
    assert len(end["clips"]) == 3 and end["clips"][0] == end["clip"] == start["clip"]
    assert all(map(os.path.exists, end["clips"]))
    assert len(os.listdir("masks")) == 100 and os.path.exists("b_00h00m08s.png")


def test_missing_jobs_are_named_and_can_be_run_again(walk, still):
    jobs = plan(walk, still, "--length 5")
    assert "4 jobs: 4 missing" in sunder("merge plan", status=1).stderr
    run_jobs(jobs)
    complete = merged()
    events_path(jobs[3]).unlink()
    events_path(jobs[1]).write_text(events_path(jobs[1]).read_text()[:-9])
    done = sunder("merge plan", status=3)
    assert f"job 2 is missing ({walk} from 0:05.0)" in done.stderr and "job 4 is" in done.stderr
    assert [(end["status"], end["error"], end["frames"])
            for end in of_type(parse_events(done.stdout), "input_done")] == [
        ("failed", "missing jobs: 2", 50), ("failed", "missing jobs: 4", 50)]
    again = sunder("merge --missing plan").stdout.splitlines()
    assert again == [jobs[1], jobs[3]]
    run_jobs(again)
    assert merged() == complete


@pytest.mark.memory
def test_names_stay_text_and_a_bad_file_is_accounted_for(walk):
    names = [Path(name) for name in ("it's $(touch x) {} \"a\\b\" #1.mp4", "é\udcff;*.mp4")]
    for name in names:
        shutil.copy(walk, name)
    Path("bad.mp4").write_text("no video")
    run_under_parallel(plan(*names, "bad.mp4 --length 5 --folder 'my jobs'", status=3), failures=1)
    events = merged(status=3)
    assert [(end["input"], end["status"]) for end in of_type(events, "input_done")] == [
        (str(names[0]), "ok"), (str(names[1]), "ok"), ("bad.mp4", "failed")]
    assert_motion(events, WALK, WALK)
    assert not os.path.exists("x")


def test_results_outlive_a_new_plan_only_if_they_hold(walk, still):
    Path("c.conf").write_text("sensitivity = 2")
    (job,) = plan(walk, "-- -c c.conf")
    assert job in plan(still, walk, "-- -c c.conf")
    assert events_path(plan(walk, "-- -c c.conf --force")[0]) == events_path(job)
    assert events_path(plan(walk, "-- -c c.conf --rank 3")[0]) != events_path(job)
    Path("c.conf").write_text("sensitivity = 3")
    assert events_path(plan(walk, "-- -c c.conf")[0]) != events_path(job)


def overwrite(path, data):
    """In place, at the same size, and by a recorder whose clock stands still."""
    facts = os.stat(path)
    Path(path).write_bytes(data.ljust(facts.st_size, b"\0"))
    os.utime(path, ns=(facts.st_atime_ns, facts.st_mtime_ns))


@pytest.mark.memory("model")
@pytest.mark.parametrize("name", ["in.y4m", "areas.txt", "model", "frames/2.bmp"])
def test_a_file_that_is_overwritten_gets_no_old_events(walk, name):
    os.mkdir("frames")
    ffmpeg("-i", walk, "-t 0.3 in.y4m -t 0.3 frames/%d.bmp")
    Path("areas.txt").write_text("0,0 10,10")
    sunder("in.y4m --save-model model")
    arguments = ("frames" if "/" in name else "in.y4m", "-- --ignore areas.txt --load-model model")
    (job,) = plan(*arguments)
    run_jobs([job])
    assert merged()[-1]["frames"] == 3
    data = Path(name).read_bytes()
    overwrite(name, data[:-1] + bytes([data[-1] ^ 1]))
    assert "has changed" in sunder("merge plan", status=1).stderr
    assert sunder("merge --missing plan", status=1).stdout == ""
    assert not events_path(plan(*arguments)[0]).exists()


def test_results_still_merge_once_the_footage_is_touched_or_gone(walk):
    shutil.copy(walk, "in.mp4")
    run_jobs(plan("in.mp4"))
    os.utime("in.mp4", (1, 1))
    assert_motion(merged(), WALK)
    os.remove("in.mp4")
    assert_motion(merged(), WALK)


def test_a_plan_of_release_0_1_merges_to_the_same_bytes():
    folder = Path(__file__).with_name("release-0.1")
    assert sunder("merge plan", cwd=folder).stdout == (folder / "merged.jsonl").read_text()


@pytest.mark.parametrize("arguments, hint", [
    ("-- --sens 2", "did you mean"),
    ("-- --carry", "--carry"),
    ("-- --events e", "--events"),
    ("-- --mask {index}.mkv", "{name}"),
    ("-- other.mp4", "before the --"),
    ("other.mp4 -- --mask m.mkv", "several inputs"),
    ("rtsp://me:secret@127.0.0.1:1/", "me:***@"),
    ("--length 0", "out of range"),
])
def test_a_wrong_plan_is_refused_at_once(walk, arguments, hint):
    assert hint in refusal("plan", walk, arguments, status=2)
    assert os.listdir() == []


def write_jobs(*jobs, options=""):
    """Each job has ten seconds and a list of events."""
    lines = []
    for index, events in enumerate(jobs):
        done = dict(type="input_done", frames=1, damaged=0, dropped=0, status="ok")
        Path(f"{index}.jsonl").write_text("".join(
            json.dumps(event, separators=",:") + "\n" for event in [*events, done]))
        lines.append(f"sunder {options} --start {10 * index} --end {10 * index + 10} -- in.mp4 "
                     f"> {index}.jsonl\n")
    Path("plan").write_text("".join(lines))


def motion(start, end, **more):
    return [dict(type=kind, id=1, start=start, end=end, box=[0, 0, 1, 1], peak_area=1, **more)
            for kind in ("motion_start", "motion_end")]


@pytest.mark.parametrize("jobs, expected", [
    ([motion(5, 9.5), motion(10.4, 12, since=5)], [(5, 12)]),  # a pause across the cut
    ([motion(5, 8), motion(10.4, 12)], [(5, 8), (10.4, 12)]),
    ([[], motion(10, 12, since=9.9)], [(9.9, 12)]),  # too short for the first job to report
    ([[], motion(10, 12, since=0)], [(10, 12)]),  # a ghost of the warm-up
])
def test_motion_near_a_cut(jobs, expected):
    write_jobs(*jobs, options="--event-gap 1")
    assert_motion(merged(), *expected, tolerance=0)


def test_other_events_come_once_and_later_types_pass():
    change, later = dict(type="scene_change", time=9), dict(type="later", more={"a": ["}"]})
    write_jobs([change], [change, later])
    assert [event["type"] for event in merged()] == ["scene_change", "later", "input_done"]


@pytest.mark.memory
def test_damaged_plans_and_events_are_refused_or_give_json():
    chance = random.Random(1)
    for _ in range(12):
        write_jobs(motion(5, 9.5), motion(10, 12, since=5))
        path = Path(chance.choice(["plan", "0.jsonl", "1.jsonl"]))
        data = bytearray(path.read_bytes())
        data[chance.randrange(len(data))] = chance.choice(b"\0\n\"'\\,:[]{}-e9")
        path.write_bytes(data)
        events = merged(status=(0, 1, 3))
        assert len(of_type(events, "motion_start")) == len(of_type(events, "motion_end"))
