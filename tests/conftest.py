import os

import pytest

import servers
import support

FAIL = f"exitcode={support.SANITIZER_STATUS}:halt_on_error=1"
os.environ.update(
    ASAN_OPTIONS=FAIL,
    LSAN_OPTIONS=f"suppressions={support.ROOT}/tests/leaks.txt:print_suppressions=0",
    UBSAN_OPTIONS=f"{FAIL}:print_stacktrace=1",
    # FFmpeg is not instrumented, so its own synchronisation cannot be seen.
    TSAN_OPTIONS=f"{FAIL}:ignore_noninstrumented_modules=1",
    no_proxy="127.0.0.1",
)
for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"):
    os.environ.pop(name, None)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def walk(tmp_path_factory):
    return support.make_clip(tmp_path_factory.mktemp("clips") / "walk.mp4", support.walk_truth())


@pytest.fixture(scope="session")
def still(tmp_path_factory):
    return support.make_clip(tmp_path_factory.mktemp("clips") / "still.mp4",
                             0 * support.walk_truth())


@pytest.fixture(scope="session")
def stream(walk):
    """The frames of the walk, three times over, as a camera sends them."""
    return servers.transport_frames("-stream_loop 2 -i", walk, "-preset ultrafast -crf 16 -g 20")


@pytest.fixture
def camera():
    with servers.Camera() as listening:
        yield listening


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Sanitized runs are slow, so their markers may name the cases that they apply to."""
    for item in items:
        item.own_markers = [mark for mark in item.own_markers
                            if mark.name not in ("memory", "threads") or not mark.args
                            or any(case in item.name for case in mark.args)]
