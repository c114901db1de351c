"""`meson install` from the build under test. scripts/check-install starts from a fresh clone."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import (HEIGHT, RATE, ROOT, SUNDER, WALK, WIDTH, assert_motion, decode, f_measure,
                     read_events, sunder, walk_truth, words)

STRICT = "-Wall -Wextra -Wpedantic -Wconversion -Werror"


def run(*command, **options):
    done = subprocess.run(words(command), capture_output=True, text=True, **options)
    assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def staged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("staged")
    run("meson install --no-rebuild -C", Path(SUNDER).parent, "--destdir", folder)
    return folder


def find(staged, pattern):
    (path,) = staged.rglob(pattern)
    return path


def flags(staged):
    return run("pkg-config --cflags --libs sunder",
               env={**os.environ, "PKG_CONFIG_LIBDIR": str(find(staged, "sunder.pc").parent),
                    "PKG_CONFIG_SYSROOT_DIR": str(staged)})


def example(staged, name):
    run("cc -std=c11", STRICT, find(staged, f"{name}.c"), "-o", name, flags(staged),
        f"-Wl,-rpath,{find(staged, 'libsunder.so.0').parent}")
    return f"./{name}"


def test_the_mask_example(staged, walk):
    done = subprocess.run([example(staged, "mask"), *map(str, (WIDTH, HEIGHT, RATE))], check=True,
                          input=decode(walk).tobytes(), capture_output=True)
    masks = np.frombuffer(done.stdout, np.uint8).reshape(-1, HEIGHT, WIDTH)
    assert f_measure(masks, walk_truth()) > 0.8
    assert list(map(float, re.findall(rb"[\d.]+", done.stderr))) == pytest.approx(WALK, abs=0.5)


def test_the_matrix_example(staged):
    assert run(example(staged, "decompose")).splitlines() == [
        "rank 1", "17 x 12 is 204, not 0", "25 x 30 is 750, not 999"]


def test_each_header_compiles_alone_and_links_from_cpp(staged):
    for header in (ROOT / "include/sunder").iterdir():
        source = f"#include <sunder/{header.name}>\nint main(void) {{ return !sunder_version(); }}"
        for compiler in ("cc -std=c99 -xc", "c++ -std=c++11 -xc++"):
            run(compiler, STRICT, "-", flags(staged), input=source)


def test_the_library_keeps_its_recorded_interface_and_exports_no_more(staged):
    run(ROOT / "scripts/api", find(staged, "libsunder.so"))


@pytest.mark.parametrize("old, new, complaint", [
    ("    int window; ", "    int added, window; ", "field SunderSettings.window: was at"),
    ("int x, y, width, height;", "int x, y, width, height, z;", "struct SunderBox: was 16"),
    ("double sensitivity);", "float sensitivity);", "function sunder_set_sensitivity: was"),
    ("SUNDER_API void sunder_relearn(Sunder *sunder);", "", "is gone"),
    ("    SUNDER_CPU_C,", "    SUNDER_CPU_SSE, SUNDER_CPU_C,", "constant SUNDER_CPU_C: was 1"),
    ("    SunderEventType type;", "    SunderEventType type; int flags;", "lies within"),
    ("} SunderSettings;", "double added; } SunderSettings;", None),
])
def test_the_check_tells_a_break_from_growth(staged, old, new, complaint):
    header = Path(shutil.copytree(ROOT / "include/sunder", "headers"), "sunder.h")
    assert old in header.read_text()
    header.write_text(header.read_text().replace(old, new))
    done = subprocess.run([ROOT / "scripts/api", find(staged, "libsunder.so"), "--headers=headers"],
                          capture_output=True, text=True)
    assert done.returncode == bool(complaint) and (complaint or "") in done.stderr


def options_of(command):
    return re.findall(r"^  (?:-\w, )?(--[\w-]+)", sunder(command, "--help-all").stdout, re.M)


def complete(staged, *typed):
    script = ('source "$1"; shift; COMP_WORDS=(sunder "$@"); COMP_CWORD=$#; '
              '_sunder sunder "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
    return subprocess.check_output(["bash", "-c", script, "-", find(staged, "completions/sunder"),
                                    *typed], text=True).split()


def test_the_man_page_and_the_completions_have_every_command_and_option(staged):
    page = run("groff -man -ww -Tascii -P-cbu", find(staged, "sunder.1"))
    zsh, fish = (find(staged, name).read_text() for name in ("_sunder", "sunder.fish"))
    commands = complete(staged, "")
    assert commands == re.findall(r"^  sunder (\w+)   ", sunder("--help-all").stdout, re.M)
    for command in ["", *commands]:
        options = options_of(command)
        assert set(options) <= set(complete(staged, *command.split(), "--"))
        assert f"sunder {command}" in page
        assert all(name in page and name in zsh and f"-l {name[2:]} " in fish for name in options)
    assert "(default: hybrid)" in " ".join(page.split())
    assert complete(staged, "--mode", "o") == complete(staged, "plan", "--", "--mode", "o") == [
        "online"]


def test_the_unit_runs_a_camera_from_its_config(staged, walk):
    unit = dict(re.findall(r"^(\w+)=(.*)", find(staged, "sunder@.service").read_text(), re.M))
    credential, source = unit["LoadCredential"].replace("%i", "gate").split(":")
    assert source == "/etc/sunder/gate.conf" and int(unit["WatchdogSec"]) > 0
    Path(credential).write_text(f"input = {walk}\nevents = events.jsonl\nquiet = yes\n")
    run(str(staged) + unit["ExecStart"].replace("%i", "gate").replace("%d", os.getcwd()))
    assert_motion(read_events("events.jsonl"), WALK)


def test_the_package_has_the_version_of_the_program():
    version = sunder("--version").stdout.split()[1]
    assert (ROOT / "debian/changelog").read_text().startswith(f"sunder ({version})")
