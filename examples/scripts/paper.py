#!/usr/bin/env python3
"""Run the paper's experiments, and draw the pictures of docs/paper.md.

It goes on from where it was stopped, and does not repeat a finished run. All
of them take some hours. The exit status is 1 if a run fails that should not.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure

import paper_figures as figures
from aderz4 import Run
from summaries import ROOT, as_arguments, launcher


@dataclass
class Job:
    """A run of the preset `paper`, with other values of some keys."""

    example: str
    settings: dict[str, object] = field(default_factory=dict)
    may_fail: bool = False


@dataclass
class Experiment:
    draw: Callable[..., Figure]  # takes a Run for each job
    jobs: dict[str, Job]


def hole_3d(name: str, spin: float, cells: int) -> Experiment:
    """To t = 400, by when the paper's constraints are level."""
    return Experiment(figures.hole_3d, {name: Job("black_hole_3d", {
        "problem.spin": spin, "mesh.cells": [cells] * 3, **MIRROR,
        "time.end": 400, "fields.whole": "false", "fields.slices_x": [0],
        "fields.stride": 100,
        "fields.variables": '["alpha", "beta2", "K33"]'})})


def noise(rho: int, end: float = 1000) -> Job:
    return Job("robust_stability", {
        "problem.refinement": rho, "time.end": end,
        "output.every": min(2, end / 10), "fields.stride": 0})


MIRROR: dict[str, object] = {"mirror": "true"}
PLAIN: dict[str, object] = {"well_balanced": "false"}
EXPERIMENTS = {
    "filter": Experiment(figures.vacuum_filter, {}),
    "linear_wave": Experiment(figures.wave,
                              {"linear_wave": Job("linear_wave")}),
    "gauge_wave": Experiment(figures.wave, {"gauge_wave": Job("gauge_wave")}),
    "noise": Experiment(figures.noise, {
        "noise_1": noise(1), "noise_2": noise(2), "noise_4": noise(4, 5),
        "noise_8": noise(8, 1)}),
    "michel": Experiment(figures.michel, {
        "michel": Job("michel"), "michel_plain": Job("michel", PLAIN)}),
    "hole_2d": Experiment(figures.hole_2d,
                          {"hole_2d": Job("black_hole_2d", MIRROR)}),
    "hole_a0": hole_3d("hole_a0", 0, cells=10),
    "hole_a05": hole_3d("hole_a05", 0.5, cells=10),
    "hole_a099": hole_3d("hole_a099", 0.99, cells=20),
    "star": Experiment(figures.star, {"star": Job("tov")}),
    "star_dg": Experiment(figures.star_dg, {
        "star_dg": Job("tov", {"degree": 2}),
        "star_dg_plain": Job("tov", {"degree": 2, **PLAIN}, may_fail=True)}),
    "head_on": Experiment(figures.head_on, {"head_on": Job("head_on")}),
}


def core_seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def finish(job: Job, directory: Path, overrides: list[str]) -> bool:
    """Run what is left of it, and print its row. False if it went wrong."""
    log = directory.with_suffix(".json")
    record = (json.loads(log.read_text()) if log.exists()
              else {"core_seconds": 0, "status": None})
    final_statuses = (0, 1) if job.may_fail else (0,)
    if record["status"] not in final_statuses or record["set"] != overrides:
        record["set"] = overrides
        command = launcher(job.example)
        subprocess.run([*command, "--help"], check=True,  # builds it
                       stdout=subprocess.DEVNULL)
        command += ["--preset", "paper", *as_arguments(job.settings),
                    *(f"--set={override}" for override in overrides),
                    "--out", str(directory), "--restart"]
        before = core_seconds_of_children()
        with subprocess.Popen(command, stdout=sys.stderr) as process:
            try:
                process.wait()
            finally:  # also after Ctrl-C, which the run gets too
                record["status"] = process.wait()
                record["core_seconds"] += core_seconds_of_children() - before
                log.write_text(json.dumps(record))

    status = record["status"]
    end = f"t = {Run(directory).summary['time']:g}" if status == 0 else "fails"
    keys = " ".join(f"{key}={value}" for key, value in job.settings.items())
    print(f"| {directory.name} | {job.example} {keys} | {end} "
          f"| {record['core_seconds'] / 60:.1f} |", flush=True)
    return status in final_statuses


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="by default all of: " + " ".join(EXPERIMENTS))
    parser.add_argument("--out", type=Path, default="runs/paper",
                        help="for the runs (default: %(default)s)")
    parser.add_argument("--pictures", type=Path, default=ROOT / "docs/paper",
                        help="for NAME.png (default: docs/paper)")
    parser.add_argument("--set", action="append", default=[],
                        metavar="KEY=VALUE", help="for every run")
    options = parser.parse_args()
    for name in set(options.names) - set(EXPERIMENTS):
        parser.error(f"there is no experiment '{name}', only "
                     + ", ".join(EXPERIMENTS))
    options.out.mkdir(parents=True, exist_ok=True)
    options.pictures.mkdir(parents=True, exist_ok=True)

    print("| run | example and keys | end | core-minutes |\n"
          + "| --- " * 4 + "|", flush=True)
    failed = []
    for name in options.names or EXPERIMENTS:
        experiment = EXPERIMENTS[name]
        if all([finish(job, options.out / run, options.set)
                for run, job in experiment.jobs.items()]):
            runs = [Run(options.out / run) for run in experiment.jobs]
            figures.save(experiment.draw(*runs),
                         options.pictures / f"{name}.png")
        else:
            failed.append(name)
    if failed:
        print("Not drawn, since a run failed:", *failed, file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
