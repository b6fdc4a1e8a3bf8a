#!/usr/bin/env python3
"""Plot the tables of a run into NAME.png in its directory."""

import argparse
import csv
import json
import math
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

LABELS = {"alpha": r"$\alpha$", "K11": "$K_{11}$", "K33": "$K_{33}$",
          "gamma11": r"$\gamma_{11}$", "gamma33": r"$\gamma_{33}$", "H": "$H$",
          "M1": "$M_1$", "M2": "$M_2$", "M3": "$M_3$",
          "l1": "$L^1$", "l2": "$L^2$", "linf": r"$L^\infty$"}


def read_columns(path: Path) -> dict[str, list[float]]:
    with path.open(newline="") as file:
        names, *rows = csv.reader(file)
    return {name: [float(row[k]) for row in rows]
            for k, name in enumerate(names)}


def quantity_of(path: Path) -> str:
    name = path.stem.split("_", 1)[1]
    return LABELS.get(name, name)


def draw_profile(axes: Axes, path: Path, time: float) -> None:
    table = read_columns(path)
    axis, x = next(iter(table.items()))
    # The line is not drawn across an excision.
    step = min(b - a for a, b in zip(x, x[1:]))
    exact = [value if b - a < 1.5 * step else math.nan
             for a, b, value in zip(x[:1] + x, x, table["exact"])]
    axes.plot(x, exact, color="black", label="exact")
    axes.plot(x, table["numerical"], "o", markersize=4, fillstyle="none",
              label="ADER-DG", markevery=max(1, len(x) // 50))
    axes.set(xlabel=f"${axis}$", ylabel=quantity_of(path),
             title=f"$t$ = {time:g}")
    axes.legend()


def draw_series(axes: Axes, path: Path, title: str) -> None:
    """Draw on a log scale each column that is not zero throughout."""
    table = read_columns(path)
    time = table.pop("time")
    shown = {name: values for name, values in table.items() if any(values)}
    for name, values in shown.items():
        axes.plot(time, values, ":" if name.startswith("reduction") else "-",
                  marker="." if len(time) < 10 else "",
                  label=LABELS.get(name, name))
    axes.set(xlabel="$t$", title=title)
    if shown:
        axes.set_yscale("log", nonpositive="mask")
        axes.legend(fontsize="small", ncol=2)


def plot(directory: Path) -> None:
    summary = json.loads((directory / "summary.json").read_text())
    profiles = sorted(directory.glob("profile_*.csv"))
    relative = "deviation" in summary
    series = [(path, "$L^2$ norms of the constraints" + relative * "' change")
              for path in directory.glob("constraints.csv")]
    series += [(path, "deviation from the equilibrium")
               for path in directory.glob("deviation.csv")]
    series += [(path, f"error of {quantity_of(path)}")
               for path in sorted(directory.glob("errors_*.csv"))
               if not relative]

    count = len(profiles) + len(series)
    rows = math.ceil(count / 3)
    columns = math.ceil(count / rows)
    figure = Figure(figsize=(4.6 * columns, 3.8 * rows), layout="constrained")
    panels = (figure.add_subplot(rows, columns, k + 1) for k in range(count))
    for path in profiles:
        draw_profile(next(panels), path, summary["time"])
    for path, title in series:
        draw_series(next(panels), path, title)
    figure.savefig(directory / f"{summary['name']}.png", dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    plot(parser.parse_args().directory)
