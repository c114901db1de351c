"""--report, read as a file and in a browser."""
import base64
import io
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import Keys

from browser import MARKUP
from support import (HEIGHT, PATIENCE, SAMPLE, THING_HEIGHT, THING_TOP, WALK, WIDTH, await_message,
                     events_of, ffmpeg, finish, make_clip, of_type, parse_events, refusal, started,
                     street, sunder, wait_for, walk_truth)

in_browser = pytest.mark.xdist_group("browser")
ZONE = MARKUP.replace("=", "")
STRIPES = np.array([(250, 220, 40), (20, 30, 140)])


def records(path="r.html"):
    data = re.search(r'type="application/jsonl">(.*?)</script>', Path(path).read_text(), re.S)[1]
    return [json.loads(line) for line in data.strip().split("\n")]


def photos(of, path="r.html"):
    """Their captions, each with its `pixels`."""
    return [{**photo["caption"], "pixels": np.array(Image.open(io.BytesIO(
        base64.b64decode(photo["jpeg"]))), int)}
        for photo in of_type(records(path), "photo") if photo["caption"]["of"] == of]


def assert_shows_the_thing(photo):
    (x, y, width, height), (left, top, view_width, _) = photo["box"], photo["view"]
    assert photo["pixels"].shape[1] == view_width
    inside = photo["pixels"][y - top:, x - left:][:height, :width]
    assert np.median(np.abs(inside[..., None, :] - STRIPES).sum(-1).min(-1)) < 110
    assert inside.std() > 50


def assert_shows_the_walk(seconds=10):
    [background], [heat] = photos("background"), photos("map")
    assert np.abs(background["pixels"] - street()).mean() < 6
    rows = np.flatnonzero(heat["pixels"][..., 0].mean(1) > 50) * HEIGHT / len(heat["pixels"])
    assert np.allclose([rows[0], rows[-1]], [THING_TOP, THING_TOP + THING_HEIGHT], 0, 8)
    assert photos("motion")
    for photo in photos("motion"):
        assert_shows_the_thing(photo)
    timeline = of_type(records(), "summary")[0]["timeline"]
    times = timeline["start"] + timeline["step"] * np.flatnonzero(timeline["peaks"])
    assert np.allclose([times[0], times[-1], timeline["end"]], [*WALK, seconds], 0, 0.5)


@pytest.fixture(scope="module")
def visits(tmp_path_factory):
    """The walk from 1 to 5 s, and from 9 to 11 s a smaller thing higher up."""
    truth = np.zeros((130, HEIGHT, WIDTH), np.uint8)
    truth[:60] = walk_truth()[20:80]
    for step in range(20):
        truth[90 + step, 20:44, 30 + 4 * step:][:, :16] = 255
    return make_clip(tmp_path_factory.mktemp("visits") / "visits.mp4", truth)


@pytest.mark.memory("--objects")
@pytest.mark.threads("--live")
@pytest.mark.parametrize("options", ["--objects", "--live --save-every 2",
                                     "--mode window --window 8"])
def test_it_has_the_scene_and_the_events_and_changes_none(walk, options):
    events = events_of(walk, options, "--report r.html")
    assert_shows_the_walk()
    [shown], [logged] = of_type(records(), "motion_end"), of_type(events, "motion_end")
    assert {**shown, "input": str(walk)} == logged
    if options == "--objects":
        assert events == events_of(walk, options)
        [portrait] = photos("object")
        assert_shows_the_thing(portrait)


def test_skipped_frames_count_as_calm(walk):
    ffmpeg("-i", walk, "-vf tpad=stop=100:stop_mode=clone -preset veryfast -crf 16 -g 20 a.mp4")
    assert events_of("a.mp4 --quick --report r.html")[-1]["skipped"] > 50
    assert_shows_the_walk(seconds=20)


def test_names_and_refusals(walk, still):
    sunder(walk, still, "--end 1 --report out/{name}.html")
    assert sorted(os.listdir("out")) == ["still.html", "walk.html"]
    assert of_type(records("out/still.html"), "input") == [{"type": "input", "name": str(still)}]
    assert "exists" in refusal(walk, "--report out/walk.html")
    assert "missing/r.html: cannot write" in refusal(walk, "--report missing/r.html")
    assert "must end in .html" in sunder("--report", still, walk, status=2).stderr
    assert refusal("- --report none.html") and not Path("none.html").exists()
    os.symlink("/dev/full", "full.html")
    assert "full.html: cannot write" in refusal(walk, "--end 1 -q --report full.html")


@pytest.mark.memory
def test_an_odd_grey_picture_with_oblong_pixels(walk):
    ffmpeg("-i", walk, "-vf scale=45:33,setsar=2,format=gray -c:v ffv1 odd.mkv")
    sunder("odd.mkv --report r.html")
    assert of_type(records(), "summary")[0]["aspect"] == pytest.approx(90 / 33, abs=0.01)
    assert photos("background")[0]["pixels"].shape[:2] == (33, 45) and photos("motion")


@in_browser
def test_filters_keys_and_a_clips_link(page, visits):
    os.mkdir("first")
    sunder(visits, "--report first/r.html --clips", Path("first/clips #1?"), "--clip-mode copy",
           "--zone", Path(f"{ZONE}=100,130 220,180"), "--line 'gate=70,0 70,80'")
    os.rename("first", "moved")
    page.open(url := Path("moved/r.html").absolute().as_uri())

    def cards():
        return [re.search(r"(Motion|Object) \d", text)[0] for text in page.texts(".card")]

    def cards_if(name, text):
        page.find(f"[name={name}]").send_keys(text)
        found = cards()
        page.find("#reset").click()
        return found

    assert sorted(cards()) == ["Motion 1", "Motion 2", "Object 1", "Object 2"]
    assert page.texts(".counts li") == [f"{ZONE}1 entered", "gate1 to its left · 0 to its right"]
    assert len(page.texts("#scene .way")) == len(page.texts(".card .box")) / 2 == 2
    y, width, height = page.run("const r = document.querySelector('.way').getBBox();"
                                "return [r.y, r.width, r.height]")
    assert width > WIDTH / 2 and abs(y + height / 2 - THING_TOP - THING_HEIGHT) < 8
    assert sorted(cards_if("seconds", "3") + cards_if("to", "0:06")) == [
        "Motion 1", "Motion 1", "Object 1", "Object 1"]
    assert sorted(cards_if("size", "1.5%")) == ["Motion 1", "Object 1"]
    page.point(".timeline", (0.6, 0.5), (0.95, 0.5))
    assert sorted(cards()) == ["Motion 2", "Object 2"]
    page.find("#reset").click()
    page.choose("place", "line gate")
    assert sorted(cards()) == ["Motion 2", "Object 2"] and len(page.texts("#scene .way")) == 1
    page.choose("place", "")
    page.choose("kind", "motion")
    page.find("#title").click()
    page.press(Keys.RIGHT, Keys.ENTER)
    assert page.find("#detail-title").text == "Motion 1"
    page.press(Keys.RIGHT)
    assert page.find("#detail-title").text == "Motion 2"
    page.press(Keys.ESCAPE)
    wait_for(lambda: "Motion 2" in page.driver.switch_to.active_element.text)
    assert page.run("return [...document.images].every(image => image.naturalWidth)")
    assert page.fits_a_phone() and page.requests() == [url]

    page.find(".card .clip").click()
    assert wait_for(lambda: page.run("return (document.querySelector('video') || {}).videoWidth"))
    assert page.driver.current_url == min(Path("moved/clips #1?").absolute().iterdir()).as_uri()
    assert page.leave()[0] == []


@in_browser
def test_inputs_that_could_not_be_read_stand_out_and_names_stay_text(page, walk, still):
    os.mkdir("<")
    shutil.copy(walk, odd := Path(f"</script>{MARKUP}\udcff.mp4"))
    ffmpeg("-i", walk, "-c copy -movflags faststart cut.mp4")
    os.truncate("cut.mp4", os.path.getsize("cut.mp4") * 4 // 5)
    Path("junk.mp4").write_text("no video")
    sunder(odd, "cut.mp4 junk.mp4", still, "--report r.html", status=3)
    page.open(url := Path("r.html").absolute().as_uri())
    assert page.texts("#problems .badge, #problems b") == [
        "damaged", "cut.mp4", "unreadable", "junk.mp4"]
    assert page.texts("#inputs .badge") == ["damaged", "unreadable"]
    assert len(page.texts("#inputs > li")) == 4 and len(page.texts(".card")) == 2
    page.find("#inputs > li").click()
    assert page.texts("#scene h2") == [f"</script>{MARKUP}\ufffd.mp4"]
    assert len(page.texts(".card")) == 1 and page.fits_a_phone()
    for index in "123":
        page.choose("input", index)
    assert "Nothing moved" in page.find("#scene").text
    assert page.leave() == ([], [url])


@in_browser
def test_a_cameras_report_is_written_as_it_runs_and_outlasts_a_failure(page, camera, stream):
    os.mkdir("out")
    os.symlink("out/r.html", "r.html")
    with started(f"{camera.url}?password=hunter2 --report out/r.html --save-every 1") as run:
        camera.send(stream[:110])
        wait_for(lambda: Path("r.html").exists() and photos("motion"))
        assert not of_type(records(), "input_done")
        os.rename("out", "gone")
        Path("out").touch()
        camera.send(stream[110:140])
        await_message(run, "trying again")
        os.remove("out")
        camera.send(stream[140:220])
        wait_for(lambda: Path("r.html").exists() and len(photos("motion")) == 2)
        finish(run, signal.SIGTERM)
    assert of_type(records(), "input_done") and "hunter2" not in Path("r.html").read_text()
    page.open(url := Path("out/r.html").absolute().as_uri())
    assert len(page.texts(".card")) == 2
    assert page.find("[name=from]").get_attribute("type") == "datetime-local"
    assert page.leave() == ([], [url])


def run_plan(*arguments):
    """Returns the events file of each job."""
    Path("plan").write_text(plan := sunder("plan", *arguments).stdout)
    subprocess.run(["sh", "plan"], check=True, stderr=subprocess.DEVNULL, timeout=PATIENCE)
    return [Path(shlex.split(job)[-1]) for job in plan.splitlines()]


@pytest.mark.memory
def test_merge_writes_the_report_of_a_plan(walk):
    Path("jobs.conf").write_text("report = r.html\nline = gate=50%,0 50%,100%\nthreads = 1\n")
    jobs = run_plan(walk, "--length 5 -- -c jobs.conf --clips clips --clip-mode copy")
    assert not Path("r.html").exists()
    sunder("merge plan")
    assert_shows_the_walk()
    [motion] = of_type(records(), "motion_end")
    assert len(motion["clips"]) == 2 and all(map(os.path.exists, motion["clips"]))
    assert len(of_type(records(), "object_end")) == len(of_type(records(), "line_cross")) == 1
    assert {photo["object"] for photo in photos("object")} == {1}
    assert "r.html: exists" in refusal("merge plan")
    assert "no placeholder" in sunder("plan", walk, "-- --report {name}.html", status=2).stderr

    jobs[0].with_suffix(".report").write_text('{"type":"part","format":2}\n')
    jobs[1].unlink()
    assert "of a later release" in sunder("merge plan --force", status=3).stderr
    assert photos("motion") and of_type(records(), "input_done")[0]["error"] == "missing jobs: 2"


@pytest.mark.memory
def test_a_plan_without_a_report_gets_its_pictures_from_the_footage(walk):
    run_plan(walk, "--length 5 -- --zone 'door=0,0 50%,100%'")
    assert sunder("merge plan --report r.html").stdout == sunder("merge plan").stdout
    assert np.abs(photos("background")[0]["pixels"] - street()).mean() < 6
    assert [WALK[0] < photo["time"] < WALK[1] for photo in photos("motion")] == [True, True]
    assert of_type(records(), "summary")[0]["places"][0]["name"] == "door"


def plan_with(events, part):
    Path("plan").write_text("sunder --report-part=a.report --report=r.html -- a.mp4 > a.jsonl\n")
    done = {"type": "input_done", "frames": 1, "damaged": 0, "dropped": 0}
    Path("a.jsonl").write_text("".join(json.dumps(event) + "\n" for event in [*events, done]))
    Path("a.report").write_text(part)


def test_the_first_format_of_a_jobs_part_is_still_read():
    plan_with([], (Path(__file__).parent / "format-1.report").read_text())
    assert sunder("merge plan").stderr == ""
    assert photos("background") and photos("map") and photos("motion") and photos("object")


@in_browser
def test_ten_thousand_events_keep_the_bound_and_cost_the_page_sixty_cards(page):
    sunder(SAMPLE, "--end 5 --events - --report-part real.report")
    real = parse_events(Path("real.report").read_text())
    photo = next(line for line in of_type(real, "photo") if line["caption"]["of"] == "motion")
    real.remove(photo)
    events = []
    for i in range(10000):
        event = {"id": i + 1, "start": 260 * i + 0.125, "box": [1000, 1000, 1000, 1000],
                 "clip": f"{i:076}.mp4"}
        events += [{**event, "type": "motion_start"},
                   {**event, "type": "motion_end", "end": 260 * i + 2 + i % 100, "peak_area": 9999}]
        # Only a few have all their sizes, to spare the test some 400 MB.
        real.append({**photo, "caption": {**photo["caption"], "time": 260 * i + 1}, "weight": i,
                     "jpegs": photo["jpegs"] if i % 100 == 0 else ["", "", "", photo["jpegs"][3]]})
    plan_with(events, "".join(json.dumps(line) + "\n" for line in real))
    sunder("merge plan")
    assert 15e6 < os.path.getsize("r.html") <= 20e6
    page.open(url := Path("r.html").absolute().as_uri())
    assert page.find("#found").text == "10,000 events" and len(page.texts(".card")) == 60
    assert page.run("return cards.filter(card => card.photo).length") > 9000
    page.find("[name=seconds]").send_keys("99")
    page.find("#more-cards").click()
    assert page.find("#found").text == "200 events" and len(page.texts(".card")) == 120
    assert page.leave() == ([], [url])
