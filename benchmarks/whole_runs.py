#!/usr/bin/env python3
"""Time whole runs of the examples, and split each time by part."""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from report import new_directory

ROOT = Path(__file__).resolve().parents[1]
FORMAT_VERSION = 1
RESULTS = "whole_runs.json"
RUNS = {
    "binary": ["binary"],
    "collapse": ["star", str(ROOT / "examples/stars/collapse.toml")],
    "kelvin_helmholtz": ["kelvin_helmholtz"],
    "ringdown": ["ringdown"],
}


def split_of(summary: dict[str, Any]) -> dict[str, Any]:
    """The parts of the steps stand in for their sum."""
    seconds = dict(summary["seconds"])
    other = seconds.pop("steps") - sum(summary["step_seconds"].values())
    return {"seconds": summary["step_seconds"] | seconds | {"other": other},
            **{key: summary[key] for key in (
                "threads", "ns_per_node_update", "cell_updates")}}


def table(results: dict[str, dict[str, Any]]) -> str:
    parts = list(next(iter(results.values()))["seconds"])
    rows = [["run", "threads", "seconds", *parts, "ns a node"]]
    for name, run in results.items():
        total = sum(run["seconds"].values())
        rows.append([name, str(run["threads"]), f"{total:.1f}",
                     *(f"{run['seconds'][part] / total:.1%}"
                       for part in parts),
                     f"{run['ns_per_node_update']:.0f}"])
    widths = [max(map(len, column)) + 2 for column in zip(*rows)]
    lines = [row[0].ljust(widths[0]) + "".join(
        text.rjust(width) for text, width in zip(row[1:], widths[1:]))
        for row in rows]
    lines += [f"{name}: cell updates by level {run['cell_updates']}"
              for name, run in results.items()]
    return "\n".join(lines) + "\n"


def checked_arguments() -> tuple[argparse.Namespace, list[str]]:
    """Also gives the names of the runs to take."""
    parser = argparse.ArgumentParser("benchmarks/run --whole-runs",
                                     description=__doc__)
    parser.add_argument("--out", type=Path, default=new_directory())
    parser.add_argument("--filter", default=".")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--programs", type=Path,
                        help="a directory with the examples, already built")
    arguments = parser.parse_args()
    try:
        names = [name for name in RUNS if re.search(arguments.filter, name)]
    except re.error as error:
        parser.error(f"--filter {arguments.filter}: {error}")
    if not names:
        parser.error(f"--filter {arguments.filter} matches nothing of "
                     + ", ".join(RUNS))
    if any((arguments.out / name).exists() for name in [RESULTS, *names]):
        parser.error(f"{arguments.out} holds results: choose another --out")
    return arguments, names


def main() -> None:
    arguments, names = checked_arguments()
    results = {}
    for name in names:
        example, *rest = RUNS[name]
        program = ([arguments.programs / example] if arguments.programs
                   else [ROOT / "examples/run", example])
        out = arguments.out / name
        settings = [f"--set={setting}" for setting in arguments.set]
        if subprocess.run([*program, *rest, *settings, "--out", out],
                          stdout=sys.stderr).returncode != 0:
            sys.exit(f"benchmarks/run: the run '{name}' has failed")
        results[name] = split_of(
            json.loads((out / "summary.json").read_text()))
        (arguments.out / RESULTS).write_text(json.dumps(
            {"format_version": FORMAT_VERSION, "runs": results},
            indent=2) + "\n")
    print(f"{table(results)}results in {arguments.out}")


if __name__ == "__main__":
    main()
