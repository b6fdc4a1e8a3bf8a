#!/usr/bin/env python3
"""Plot the tables of a run into NAME.png in its directory."""

import argparse
import csv
import json
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

LABELS = {"alpha": r"$\alpha$", "K33": "$K_{zz}$", "H": "$H$",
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
    axes.plot(table["x"], table["exact"], color="black", label="exact")
    axes.plot(table["x"], table["numerical"], "o", markersize=4,
              fillstyle="none", label="ADER-DG",
              markevery=max(1, len(table["x"]) // 50))
    axes.set(xlabel="$x$", ylabel=quantity_of(path), title=f"$t$ = {time:g}")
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
    series = [(path, "$L^2$ norms of the constraints")
              for path in directory.glob("constraints.csv")]
    series += [(path, f"error of {quantity_of(path)}")
               for path in sorted(directory.glob("errors_*.csv"))]

    count = len(profiles) + len(series)
    figure = Figure(figsize=(4.6 * count, 3.8), layout="constrained")
    panels = iter(figure.subplots(1, count, squeeze=False)[0])
    for path in profiles:
        draw_profile(next(panels), path, summary["time"])
    for path, title in series:
        draw_series(next(panels), path, title)
    figure.savefig(directory / f"{summary['name']}.png", dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    plot(parser.parse_args().directory)
