"""These tests import the package from the build under test."""
import os
import sys

import pytest

import support

PACKAGE = os.path.join(os.path.dirname(os.path.abspath(support.SUNDER)), "python")
sys.path.insert(0, PACKAGE)
os.environ["PYTHONPATH"] = PACKAGE
# Python cannot load a library that needs a sanitizer's runtime, and such a build has no package.
collect_ignore_glob = [] if os.path.isdir(PACKAGE) else ["test_*.py"]


@pytest.fixture(scope="session")
def frames(walk):
    """The walk in BGR."""
    frames = support.decode(walk, "rgb24")[..., ::-1].copy()
    frames.flags.writeable = False
    return frames
