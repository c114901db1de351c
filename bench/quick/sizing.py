"""The seconds of footage for each second of CPU time: from a file, and from a camera over RTSP."""
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from footage import H264, SAMPLE, SMALL, enlarge, street
from measure import duration, enter_footage_folder, head, probe, row, scan, watch

BUSY_SECONDS = 60
MOST_WATCHED = 200  # seconds


def cameras_per_core(video: str) -> list[str]:
    """Without --quick and with it. The server sends only H.264, and no sound."""
    if probe(video, "stream=codec_name") != "h264":
        return ["", ""]
    with tempfile.NamedTemporaryFile(suffix=".mp4") as copy:
        subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", "-i", video, "-an", "-t",
                        str(MOST_WATCHED), "-c", "copy", copy.name], check=True)
        seconds = duration(copy.name) - 1  # the end would be taken for an outage
        return [f"{seconds / cost.seconds:.1f}" for cost in watch(copy.name, seconds)]


def own_footage() -> dict[str, str]:
    enter_footage_folder()
    return {f"{camera.height}p, {scene}": video for camera in (SMALL, H264) for scene, video in
            (("quiet", street(camera, 1)), ("busy", enlarge(camera, SAMPLE, BUSY_SECONDS)))}


def main(videos: dict[str, str]) -> None:
    with ThreadPoolExecutor(4) as pool:
        cameras = list(pool.map(cameras_per_core, videos.values()))
    head("Footage", "Cameras per core", "with `--quick`", "Hours per core-hour", "with `--quick`",
         "Memory, MB")
    for (name, video), counts in zip(videos.items(), cameras):
        costs = scan(video, "--threads", "1"), scan(video, "--threads", "1", "--quick")
        row(name, *counts, *(f"{duration(video) / cost.seconds:.1f}" for cost in costs),
            f"{max(cost.megabytes for cost in costs):.0f}")


if __name__ == "__main__":
    main({name: str(Path(name).resolve()) for name in sys.argv[1:]} or own_footage())
