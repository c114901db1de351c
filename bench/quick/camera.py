"""What a 1080p camera that sees nothing but its own clock costs, from the start of the program."""
import sys

from footage import H264, street
from measure import enter_footage_folder, head, row, watch

SECONDS = 100  # before the first visit
MOST_OF_FULL = 0.25


def main() -> bool:
    enter_footage_folder()
    full, quick = watch(street(H264, 1), SECONDS)
    head("Options", "CPU s per s", "Share", "Skipped", "Dropped frames", "Peak memory, MB")
    for options, cost in (("none", full), ("`--quick`", quick)):
        row(options, f"{cost.seconds / SECONDS:.3f}", f"{cost.seconds / full.seconds:.2f}",
            f"{cost.skipped():.0%}", cost.events[-1]["dropped"], f"{cost.megabytes:.0f}")
    return quick.seconds <= MOST_OF_FULL * full.seconds


if __name__ == "__main__":
    sys.exit(None if main() else "an idle camera costs more than it may")
