#!/usr/bin/python3
"""Fails on an include that points up the layers of src/, or that closes a circle of modules.

Usage: layers.py [ROOT]
"""
import graphlib
import re
import sys
from pathlib import Path

# From low to high. A file belongs to the longest of these that its path starts with.
LAYERS = [
    "base/", "dsp/", "solvers/",
    "stream/core/", "stream/image/", "stream/model/", "stream/camera/", "stream/mask/",
    "stream/objects/", "stream/",
    "video/", "video/read/", "video/write/", "video/draw/", "video/preview/",
    "cli/common/", "cli/options/", "cli/arguments/", "cli/events/",
    "cli/pages/", "cli/pages/report/", "cli/pages/live/", "cli/outputs/", "cli/separate/",
    "cli/jobs/", "cli/decompose/", "cli/",
]
INCLUDE = re.compile(r'^\s*#\s*include\s*"([^"]+)"', re.MULTILINE)


def layer_of(path: Path) -> int | None:
    matches = [layer for layer in LAYERS if path.as_posix().startswith(layer)]
    return LAYERS.index(max(matches, key=len)) if matches else None


def includes_of(source: Path, path: Path) -> list[Path]:
    """The files of the source tree that this one includes."""
    found = []
    for name in INCLUDE.findall((source / path).read_text()):
        places = [(source / folder / name).resolve() for folder in (path.parent, Path())]
        found += [place.relative_to(source) for place in places
                  if place.is_file() and place.is_relative_to(source)][:1]
    return found


def faults(source: Path) -> list[str]:
    found = []
    modules: dict[Path, set[Path]] = {}  # x.c and x.h are one module
    for path in sorted(file.relative_to(source) for file in source.rglob("*.[ch]")):
        if (layer := layer_of(path)) is None:
            found.append(f"src/{path}: is in no layer")
            continue
        for other in includes_of(source, path):
            if (layer_of(other) or 0) > layer:
                found.append(f"src/{path}: includes {other}, of a higher layer")
            if other.with_suffix("") != path.with_suffix(""):
                modules.setdefault(path.with_suffix(""), set()).add(other.with_suffix(""))
    try:
        graphlib.TopologicalSorter(modules).prepare()
    except graphlib.CycleError as error:
        found.append("a circle of includes: " + " -> ".join(map(str, reversed(error.args[1]))))
    return found


if __name__ == "__main__":
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent
    sys.exit("\n".join(faults(root.resolve() / "src")) or None)
