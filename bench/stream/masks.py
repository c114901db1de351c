"""Scores the program's masks on a folder of labelled clips, beside OpenCV's MOG2 and KNN.

A clip is a folder with input.* and truth.* videos, or with changedetection.net's input/ and
groundtruth/. The peers get a 5x5 median filter, and their shadow label counts as background.
"""
import argparse
import shlex
import subprocess
import tempfile
from pathlib import Path
from statistics import mean
from typing import Iterator

import cv2

import library
import table
from clips import FFMPEG, Bytes, Clip, Truth, find_clips, read_frames, read_grey_y4m, size_of

PEERS = {"MOG2": cv2.createBackgroundSubtractorMOG2, "KNN": cv2.createBackgroundSubtractorKNN}
HARDER = {"CRF 30": ["-crf", "30"],
          "twice the size": ["-vf", "scale=2*iw:2*ih", "-crf", "15", "-preset", "ultrafast"]}


def peer_masks(name: str, footage: Path) -> Iterator[Bytes]:
    width, height = size_of(footage)
    peer = PEERS[name]()
    for frame in read_frames(footage, "bgr24", (height, width, 3)):
        yield cv2.medianBlur(cv2.compare(peer.apply(frame), 255, cv2.CMP_EQ), 5)


def our_masks(build: Path, footage: Path, options: list[str]) -> Iterator[Bytes]:
    command = [str(build / "sunder"), "--quiet", *options, "--mask", "-", "--", str(footage)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as sunder:
        assert sunder.stdout
        yield from read_grey_y4m(sunder.stdout)
    if sunder.returncode:
        raise SystemExit(f"{footage}: sunder ended with status {sunder.returncode}")


def score_clip(clip: Clip, runs: dict[str, list[str]],
               args: argparse.Namespace) -> dict[str, float]:
    truth = Truth(clip)
    scores = {name: truth.f_measure(our_masks(args.build, clip.footage, options))
              for name, options in runs.items()}
    for name, options in HARDER.items() if args.harder else ():
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder) / "input.mp4"
            subprocess.run([*FFMPEG, "-i", str(clip.footage), "-c:v", "libx264", *options,
                            "-pix_fmt", "yuv420p", str(copy)], check=True)
            scores[name] = truth.f_measure(our_masks(args.build, copy, []))
    for name in PEERS if args.peers else ():
        scores[name] = truth.f_measure(peer_masks(name, clip.footage))
    return scores


def print_stages(clips: list[Clip], scores: list[dict[str, float]], stages: list[str]) -> None:
    table.head("Change in F without each stage", "Stage", "Mean", "Largest loss")
    for stage in stages:
        changes = {c.name: s[stage] - s["sunder"] for c, s in zip(clips, scores)}
        worst = min(changes, key=lambda name: changes[name])
        table.row(f"`{stage}`", f"{mean(changes.values()):+.3f}", f"{changes[worst]:+.3f} {worst}")


def main(build: Path, arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="bench/run masks", description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--with", dest="extra", action="append", default=[], metavar="OPTIONS",
                        help="one more column, as in --with='--mode online'")
    parser.add_argument("--harder", action="store_true", help="also at CRF 30, and enlarged twice")
    parser.add_argument("--stages", action="store_true", help="also without each stage in turn")
    parser.add_argument("--no-peers", dest="peers", action="store_false")
    parser.add_argument("--set-aside", default="", metavar="NAME,...",
                        help="clips that were not tuned on, for means of their own")
    args = parser.parse_args(arguments, argparse.Namespace(build=build))
    clips = [clip for folder in args.folders for clip in find_clips(folder)]
    if not clips:
        parser.error("no labelled clips there")

    stages = list(library.stage_names(library.load(build))) if args.stages else []
    runs = {options or "sunder": shlex.split(options) for options in ["", "--live", *args.extra]}
    columns = [*runs, *(HARDER if args.harder else ()), *(PEERS if args.peers else ())]
    runs.update({stage: ["--without", stage] for stage in stages})

    table.head("F-measure", "Clip", *columns)
    scores = []
    for clip in clips:
        scores.append(score_clip(clip, runs, args))
        table.row(clip.name, *(f"{scores[-1][name]:.3f}" for name in columns))
    aside = args.set_aside.split(",")
    groups = {"mean": scores}
    if args.set_aside:
        groups["tuned on"] = [s for clip, s in zip(clips, scores) if clip.name not in aside]
        groups["set aside"] = [s for clip, s in zip(clips, scores) if clip.name in aside]
    for title, group in groups.items():
        if group:
            table.row(f"**{title}**", *(f"**{mean(s[n] for s in group):.3f}**" for n in columns))
    if stages:
        print_stages(clips, scores, stages)
