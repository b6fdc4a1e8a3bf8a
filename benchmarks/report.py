#!/usr/bin/env python3
"""Run a benchmark program, and report it as a table, JSON and plots."""

import argparse
import itertools
import json
import math
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from plots import plot_costs, plot_work_precision

Row = dict[str, Any]
FORMAT_VERSION = 1
REFERENCE = "step/z4 N=3"
RESULTS = "benchmarks.json"


def best_of_each(raw: Row) -> dict[str, Row]:
    """A disturbance only ever adds time, so the fastest repetition counts."""
    best: dict[str, Row] = {}
    runs = [run for run in raw["benchmarks"] if run["run_type"] == "iteration"]
    for run in sorted(runs, key=lambda run: (run["family_index"],
                                             run["real_time"])):
        name = re.sub("/(iterations|repeats|real_time).*", "", run["name"])
        best.setdefault(name, run)
    return best


def cost_of(name: str, run: Row, peak: float) -> Row:
    core_ns = run["real_time"] * run.get("cores", 1) / run["nodes"]
    row = {"name": name, "ns": core_ns, "peak_flops": core_ns * peak}
    row |= {key: run[key] for key in ("flops", "bytes", "useful_lanes")
            if key in run}
    if "flops" in row:  # in float, the peak is twice as high
        row["share_of_peak"] = (row["flops"] / row["peak_flops"]
                                * run.get("word", 8) / 8)
    return row


def cheapest_degrees(runs: list[Row]) -> list[Row]:
    """For each power of ten, interpolated between two meshes of a degree."""
    choices = []
    for error in (10.0 ** -k for k in range(2, 14)):
        costs = [
            (a["seconds"] * (b["seconds"] / a["seconds"]) ** _share(
                a["error"], error, b["error"]), a["degree"])
            for a, b in zip(runs, runs[1:])
            if a["degree"] == b["degree"] and a["error"] > error >= b["error"]]
        if costs:
            seconds, degree = min(costs)
            choices.append({"error": error, "degree": degree,
                            "seconds": seconds})
    return choices


def _share(start: float, value: float, end: float) -> float:
    return math.log(value / start) / math.log(end / start)


def results_of(raw: Row) -> Row:
    best = best_of_each(raw)
    chains = best.pop("peak")
    peak = chains["flops"] * chains["nodes"] / chains["real_time"]
    runs = sorted(({"degree": int(run["degree"]), "cells": int(run["cells"]),
                    "error": run["error"], "seconds": 1e-9 * run["real_time"]}
                   for run in best.values() if "error" in run),
                  key=lambda run: (run["degree"], run["cells"]))
    costs = [cost_of(name, run, peak) for name, run in best.items()
             if "nodes" in run]
    costs.sort(key=lambda row: (not row["name"].startswith("step/"),
                                row["name"].partition("/")[2]))
    return {"format_version": FORMAT_VERSION, "context": raw["context"],
            "peak_gflops": peak, "costs": costs, "work_precision": runs,
            "cheapest_degrees": cheapest_degrees(runs)}


def table(results: Row, earlier: Row | None) -> str:
    costs = {row["name"]: dict(row) for row in results["costs"]}
    before = {row["name"]: row for row in (earlier or {"costs": []})["costs"]}
    for name, row in costs.items():
        if REFERENCE in costs and name.startswith("step/"):
            row["relative"] = row["ns"] / costs[REFERENCE]["ns"]
        if name in before:
            row["change"] = row["peak_flops"] / before[name]["peak_flops"]
    columns = [column for column in (
        ("ns", "core-ns", ",.1f"), ("peak_flops", "peak-flops", ",.0f"),
        ("relative", "relative", ".2f"), ("flops", "flops", ",.0f"),
        ("share_of_peak", "of peak", ".0%"), ("useful_lanes", "lanes", ".0%"),
        ("bytes", "bytes", ",.0f"), ("change", "of before", ".2f"))
        if any(column[0] in row for row in costs.values())]
    width = max(map(len, [*costs, "per node"]))
    context = results["context"]
    lines = [f"compiler {context['compiler']}, {context['lanes']} lanes, "
             f"peak {results['peak_gflops']:.1f} GFlop/s", "",
             "per node".ljust(width)
             + "".join(title.rjust(11) for _, title, _ in columns)]
    lines += [name.ljust(width) + "".join(
        (format(row[key], form) if key in row else "").rjust(11)
        for key, _, form in columns) for name, row in costs.items()]
    lines += [f"an error of {row['error']:.0e} is cheapest at N = "
              f"{row['degree']}: {row['seconds']:.2g} core-seconds"
              for row in results["cheapest_degrees"]]
    return "".join(line.rstrip() + "\n" for line in lines)


def new_directory() -> Path:
    names = (Path("runs", "benchmarks" + f"-{k}" * (k > 1))
             for k in itertools.count(1))
    return next(path for path in names if not path.exists())


def checked_arguments() -> tuple[argparse.Namespace, Row | None]:
    """Also gives the results to compare with."""
    parser = argparse.ArgumentParser("benchmarks/run", description=__doc__)
    parser.add_argument("program", nargs="?")
    parser.add_argument("--out", type=Path, default=new_directory())
    parser.add_argument("--filter", default=".")
    parser.add_argument("--against", type=Path)
    parser.add_argument("--seconds", default="0.02", help="of a repetition")
    parser.add_argument("--repetitions", default=20, type=int)
    parser.add_argument("--check-only", action="store_true")
    arguments = parser.parse_args()
    if (arguments.out / RESULTS).exists():
        parser.error(f"{arguments.out} holds results: choose another --out")
    if arguments.repetitions < 1:
        parser.error(f"--repetitions {arguments.repetitions} is below 1")
    try:
        re.compile(arguments.filter)
        earlier = arguments.against and json.loads(
            (arguments.against / RESULTS).read_text())
    except re.error as error:
        parser.error(f"--filter {arguments.filter}: {error}")
    except (OSError, ValueError) as error:
        parser.error(f"--against {arguments.against}: {error}")
    return arguments, earlier


def main() -> None:
    arguments, earlier = checked_arguments()
    if arguments.check_only:
        return
    listed = subprocess.run(
        [arguments.program, "--benchmark_list_tests",
         f"--benchmark_filter={arguments.filter}"],
        capture_output=True, text=True).stdout.splitlines()
    if not listed:
        print(f"--filter {arguments.filter} matches nothing", file=sys.stderr)
        sys.exit(2)
    out = arguments.out
    out.mkdir(parents=True, exist_ok=True)
    print(f"Running {len(listed)} benchmarks", file=sys.stderr)
    # In random turns, so that all of them see the same machine.
    status = subprocess.run(
        [arguments.program, f"--benchmark_filter=^peak|{arguments.filter}",
         f"--benchmark_min_time={arguments.seconds}",
         f"--benchmark_repetitions={arguments.repetitions}",
         "--benchmark_enable_random_interleaving",
         f"--benchmark_out={out / 'raw.json'}"],
        stdout=subprocess.DEVNULL).returncode
    if status != 0:
        sys.exit(1)
    results = results_of(json.loads((out / "raw.json").read_text()))
    (out / RESULTS).write_text(json.dumps(results, indent=2) + "\n")
    (out / "table.txt").write_text(table(results, earlier))
    plot_costs(results["costs"], out / "costs.png")
    plot_work_precision(results, out / "work_precision.png")
    print(f"{table(results, earlier)}results in {out}")


if __name__ == "__main__":
    main()
