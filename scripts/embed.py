#!/usr/bin/env python3
"""Writes files as C, for src/cli/pages/embedded.h. The build runs this.

Usage: embed.py OUTPUT FILE...

A style sheet or a script that a page marks with `data-inline` is copied into that page.
"""
import re
import sys
from pathlib import Path

INLINE = re.compile(r'<link rel="stylesheet" href="(.+?)" data-inline>'
                    r'|<script src="(.+?)" data-inline></script>')


def content(path: Path) -> bytes:
    def inlined(match: re.Match[str]) -> str:
        tag = "style" if match[1] else "script"
        return f"<{tag}>\n{(path.parent / (match[1] or match[2])).read_text('utf-8')}</{tag}>"

    return INLINE.sub(inlined, path.read_text("utf-8")).encode()


def source(paths: list[Path]) -> str:
    lines = ['#include "cli/pages/embedded.h"']
    for index, path in enumerate(paths):
        lines.append(f"static const unsigned char file{index}[] = {{")
        lines += ["".join(f"{byte}," for byte in line) for line in content(path).splitlines(True)]
        lines.append("0};")
    lines.append("const Embedded embedded_files[] = {")
    lines += [f'{{"{path.name}", (const char *)file{index}}},' for index, path in enumerate(paths)]
    return "\n".join([*lines, "{0}};\n"])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(source([Path(name) for name in sys.argv[2:]]))
