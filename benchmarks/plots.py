"""The plots of a benchmark run. Each is left out if it has no data."""

import math
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure


def plot_costs(costs: list[dict[str, Any]], path: Path) -> None:
    steps = [row for row in costs if row["name"].startswith("step/")]
    kernels = [row for row in costs if row not in steps]
    groups = [rows for rows in (steps, kernels) if rows]
    if not groups:
        return
    figure = Figure(figsize=(7 * len(groups), 1.5 + 0.2 * max(
        map(len, groups))), layout="constrained")
    for k, rows in enumerate(groups):
        axes = figure.add_subplot(1, len(groups), k + 1)
        names = [row["name"].replace("$", r"\$") for row in rows]
        axes.plot([row["peak_flops"] for row in rows], names, "o",
                  label="cost")
        axes.plot([row["peak_flops"] * row.get("share_of_peak", math.nan)
                   for row in rows], names, "|", label="counted arithmetic")
        axes.grid(alpha=0.3)
        axes.set(xscale="log", xlabel="peak-flops per node")
        axes.margins(y=0.5 / len(rows))
        axes.invert_yaxis()
        axes.legend()
    figure.savefig(path, dpi=100)


def plot_work_precision(results: dict[str, Any], path: Path) -> None:
    runs = results["work_precision"]
    if not runs:
        return
    figure = Figure(figsize=(6, 4.2), layout="constrained")
    axes = figure.add_subplot()
    for degree in sorted({run["degree"] for run in runs}):
        axes.loglog(*zip(*((run["seconds"], run["error"]) for run in runs
                           if run["degree"] == degree)),
                    "o-", markersize=4, label=f"N = {degree}")
    axes.set(xlabel="core-seconds", ylabel=r"$L^2$ error of $\alpha$",
             title="A gauge wave along the diagonal of a cube")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=90)
