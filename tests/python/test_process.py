"""The package in its process: threads, signals, forks, memory and imports."""
import os
import signal
import subprocess
import sys
import textwrap
import threading

import numpy as np
import pytest

import sunder
from support import PATIENCE, running
from test_decomposer import M


def python(source):
    return [sys.executable, "-W", "error", "-c", "import numpy as np, sunder\n"
            + textwrap.dedent(source)]


def run(source, **environment):
    done = subprocess.run(python(source), capture_output=True, text=True, timeout=2 * PATIENCE,
                          env={**os.environ, **environment})
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("make, method, data", [
    (sunder.BackgroundSubtractor, "apply", np.zeros((720, 1280, 3), np.uint8)),
    (sunder.Decomposer, "decompose", M),
])
def test_a_second_thread_runs_meanwhile_and_is_refused(make, method, data):
    call, refusals = getattr(make(), method), []

    def work():
        for _ in range(2000):
            try:
                if not refusals:
                    call(data)
            except RuntimeError as error:
                refusals.append(error)

    threads = [threading.Thread(target=work) for _ in range(2)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(PATIENCE)  # threads now take turns only where the GIL is released
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert "already at work" in str(refusals[0])
    call(data)


def test_models_on_several_threads_do_not_disturb_each_other(frames):
    def work():
        model = sunder.BackgroundSubtractor().prime(frames[25:50])
        answers.append(b"".join(model.apply(frame).tobytes() for frame in frames[25:50])
                       + sunder.decompose(M).sparse.tobytes())

    answers, threads = [], [threading.Thread(target=work) for _ in range(3)]
    work()
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert answers == 4 * answers[:1]


def test_ctrl_c_stops_a_solve_that_would_not_end():
    with running(python("""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def announce(state):
            if state.iterations == 1:
                print(flush=True)
        decomposer = sunder.Decomposer("svt", tolerance=1e-15, max_iterations=2 ** 30,
                                       progress=announce)
        try:
            decomposer.decompose(np.random.default_rng(0).normal(size=(200, 200)))
        except KeyboardInterrupt:
            print(decomposer.decompose(np.zeros((5, 5))).converged)
    """), stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE)[0] == b"True\n" and process.returncode == 0


def test_blas_gets_its_threads_back():
    assert run("""
        count = sunder._library.lib.openblas_get_num_threads
        sunder._library.lib.openblas_set_num_threads(2)
        during = set()
        sunder.decompose(np.eye(9), progress=lambda state: during.add(count()))
        print(*during, count())
    """) == ["1", "2"]


def test_a_fork_neither_hangs_nor_crashes():
    assert run("""
        import os, pickle, sys
        frame, model = np.zeros((200, 200), np.uint8), sunder.BackgroundSubtractor(threads=2)
        model.apply(frame)
        pickled = pickle.dumps(model)
        if os.fork():
            sys.exit(os.wait()[1] != 0)
        try:
            model.apply(frame)
        except RuntimeError as error:
            del model
            print("fork" in str(error), pickle.loads(pickled).apply(frame).size)
    """) == ["True", "40000"]


def test_memory_is_flat_over_100_000_frames_and_many_models():
    early, late, events = map(int, run("""
        import resource
        random = np.random.default_rng(0)
        frames = random.integers(60, 66, (100, 24, 32, 3), np.uint8)
        for index in range(24):
            frames[index + 9, 8:16, index:index + 8] = 220
        model, events = sunder.BackgroundSubtractor(threads=1), 0
        for index in range(100_000):
            model.apply(frames[index % 100])
            events += len(model.events)
            if index % 1000 == 0:
                model.getBackgroundImage()
                sunder.BackgroundSubtractor().apply(np.zeros((200, 200), np.uint8))
                sunder.decompose(np.ones((2000, 9)), "median")
            if index in (9_999, 99_999):
                print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
        print(events)
    """))
    assert late - early < 512 and events > 1000  # kilobytes: under 6 bytes a frame


def test_it_needs_numpy_alone():
    assert run("""
        import sys
        print(sorted({"cv2", "scipy", "sklearn"} & set(sys.modules)))
        with open("/proc/self/maps") as maps:
            print(any("libav" in line or "SDL" in line for line in maps))
        sys.modules["sklearn"] = None
        samples, model = np.outer(np.arange(20, 50), np.arange(20, 40)), sunder.RobustPCA()
        print(np.allclose(model.inverse_transform(model.fit_transform(samples)), samples))
    """) == ["[]", "False", "True"]
