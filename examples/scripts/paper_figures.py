"""The paper's figures, drawn from runs."""

import io
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import plot
from aderz4 import Run

Panel = Callable[[Axes], None]
CONSTRAINTS = ("H", "M1", "M2", "M3")


def arrange(panels: list[Panel], columns: int) -> Figure:
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(3.6 * columns, 2.9 * rows), layout="constrained")
    for k, draw in enumerate(panels):
        draw(figure.add_subplot(rows, columns, k + 1))
    return figure


def save(figure: Figure, path: Path) -> None:
    """With a palette, which takes a third of the bytes."""
    full = io.BytesIO()
    figure.savefig(full, format="png", dpi=72)
    palette = Image.open(full).convert("RGB").quantize(
        48, Image.Quantize.FASTOCTREE.value)
    palette.save(path, optimize=True)


def profiles(run: Run, *names: str) -> list[Panel]:
    return [partial(plot.draw_profile, time=run.summary["time"],
                    path=run.directory / f"profile_{name}.csv")
            for name in names]


def constraints(run: Run, title: str = "constraints") -> Panel:
    return partial(plot.draw_series, path=run.directory / "constraints.csv",
                   title=title, names=CONSTRAINTS)


def comparison(balanced: Run, plain: Run, table: str, name: str,
               title: str) -> Panel:
    def draw(axes: Axes) -> None:
        for run, label in (balanced, "well-balanced"), (plain, "not"):
            columns = run.table(table)
            axes.plot(columns["time"], columns[name], label=label)
        axes.set_yscale("log", nonpositive="mask")
        axes.set(xlabel="$t$", title=title)
        axes.legend(fontsize="small")
    return draw


def vacuum_filter() -> Figure:
    """From the formula, with the paper's thresholds."""
    threshold, epsilon = 1e-4, 5e-9
    y = np.geomspace(1e-7, 1e-3, 300)
    share = np.minimum(y / threshold, 1)
    f = 2 * share**3 - 3 * share**2 + 1
    figure = Figure(figsize=(7.2, 2.9), layout="constrained")
    left, right = figure.subplots(1, 2)
    left.plot(share, f)
    left.set(xlabel="$y/y_0$", title="$f(y)$")
    right.loglog(y, y / (y**2 + f * epsilon), label="filtered")
    right.loglog(y, 1 / y, ":", color="black", label="$1/y$")
    right.set(xlabel="$y$", title="$v_i/S_i$")
    right.legend(fontsize="small")
    return figure


def wave(run: Run) -> Figure:
    return arrange([*profiles(run, *run.summary["errors"]), constraints(run)],
                   2)


def noise(*runs: Run) -> Figure:
    return arrange([constraints(run, r"$\varrho$ = " + str(
        run.parameters["problem"]["refinement"])) for run in runs], 4)


def michel(balanced: Run, plain: Run) -> Figure:
    def cut(axes: Axes, name: str) -> None:
        profiles(balanced, name)[0](axes)
        table = plain.table(f"profile_{name}")
        axes.plot(table["r"], table["numerical"], "x", markersize=4,
                  markevery=0.03)
        axes.legend(["exact", "well-balanced", "not"], fontsize="small")

    return arrange([partial(cut, name="rho"), partial(cut, name="v"),
                    comparison(balanced, plain, "deviation", "linf",
                               "largest deviation")], 3)


def hole_2d(run: Run) -> Figure:
    return arrange([constraints(run, "change of the constraints"),
                    *profiles(run, "alpha", "gamma11", "K11")], 4)


def hole_3d(run: Run) -> Figure:
    frame = run.frames("slice_x1")[-1]
    return arrange([constraints(run, "change of the constraints"),
                    *profiles(run, "alpha", "gamma33", "K33"),
                    *(partial(frame.plot, name) for name in frame.variables)],
                   4)


def centre(run: Run, name: str) -> Panel:
    return partial(plot.draw_change, path=run.directory / "centre.csv",
                   name=name, title=rf"$\{name}_c$")


def star(run: Run) -> Figure:
    return arrange([*profiles(run, "rho", "p", "v", "alpha", "gamma11", "K11"),
                    centre(run, "rho"), centre(run, "alpha"),
                    constraints(run)], 3)


def star_dg(balanced: Run, plain: Run) -> Figure:
    return arrange([comparison(balanced, plain, *what) for what in (
        ("constraints", "H", "$H$"), ("constraints", "M1", "$M_1$"),
        ("deviation", "linf", "largest deviation"))], 3)


def head_on(run: Run) -> Figure:
    panels = plot.lapse_panels(run)
    if "horizons" in run.tables:  # a run that ends early has found none
        panels.append(partial(plot.draw_horizons,
                              path=run.directory / "horizons.csv"))
    return arrange([*panels, constraints(run, "constraints outside")], 4)
