"""What a 1080p camera costs that sees nothing but its own clock: with the start of the program and
of its model, and once it runs."""
import sys

from footage import H264, street
from measure import enter_footage_folder, head, row, watch

START, END = 20, 100  # seconds; the first visit comes later
MOST_OF_FULL = 0.25  # after the start


def main() -> bool:
    enter_footage_folder()
    video = street(H264, 1)
    starts, wholes = watch(video, START), watch(video, END)
    running = [(whole.seconds - start.seconds) / (END - START)
               for start, whole in zip(starts, wholes)]
    head("Options", f"First {START} s, CPU s", "Then, CPU s per s", "Share", "Dropped frames",
         "Peak memory, MB")
    for options, start, whole, cost in zip(("none", "`--quick`"), starts, wholes, running):
        row(options, f"{start.seconds:.1f}", f"{cost:.3f}", f"{cost / running[0]:.2f}",
            whole.events[-1]["dropped"], f"{whole.megabytes:.0f}")
    return running[1] <= MOST_OF_FULL * running[0]


if __name__ == "__main__":
    sys.exit(None if main() else "an idle camera costs more than it may")
