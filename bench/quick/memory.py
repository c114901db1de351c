"""The peak memory of the whole program on a 1080p file, with events as the only output."""
import sys

from footage import H264, SAMPLE, enlarge
from measure import enter_footage_folder, head, row, scan

SECONDS = 60
MOST_MEGABYTES = 220  # at --scale 1


def main() -> bool:
    enter_footage_folder()
    video = enlarge(H264, SAMPLE, SECONDS)
    head("Options", "Peak memory, MB")
    peaks = {}
    for options in ("", "--quick", "--scale 1", "--scale 1 --quick"):
        peaks[options] = scan(video, *options.split()).megabytes
        row(f"`{options}`" if options else "none", f"{peaks[options]:.0f}")
    return peaks["--scale 1"] <= MOST_MEGABYTES


if __name__ == "__main__":
    sys.exit(None if main() else "it takes more memory than it may")
