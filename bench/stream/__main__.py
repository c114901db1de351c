"""Usage: bench/run masks|pages|python|speed|tracks [--help]"""
import sys
from pathlib import Path

import masks
import package
import pages
import timing
import tracks

COMMANDS = {"masks": masks.main, "pages": pages.main, "python": package.main, "speed": timing.main,
            "tracks": tracks.main}

if len(sys.argv) < 3 or sys.argv[2] not in COMMANDS:
    sys.exit(__doc__)
COMMANDS[sys.argv[2]](Path(sys.argv[1]), sys.argv[3:])
