#!/usr/bin/env python3
"""Plot the tables of any run into NAME.png in its directory."""

import argparse
import math
import textwrap
from collections.abc import Callable, Container
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from aderz4 import Array, Frame, Run

LABELS = {"alpha": r"$\alpha$", "K11": "$K_{11}$", "K33": "$K_{33}$",
          "gamma11": r"$\gamma_{11}$", "gamma33": r"$\gamma_{33}$", "H": "$H$",
          "M1": "$M_1$", "M2": "$M_2$", "M3": "$M_3$",
          "rho": r"$\rho$", "p": "$p$", "v": "$v$",
          "l1": "$L^1$", "l2": "$L^2$", "linf": r"$L^\infty$"}
ORBIT_PLANE = "slice_z1"
# These are drawn inside other panels, or repeat what those show.
WITHOUT_PANEL = ("fit", "punctures", "horizon_outlines", "psi4_", "strain_",
                 "errors_", "line_", "probe_")


def read_columns(path: Path) -> dict[str, list[float]]:
    table = Run(path.parent).table(path.stem)
    return {name: values.tolist() for name, values in table.items()}


def quantity_of(path: Path) -> str:
    name = path.stem.split("_", 1)[1]
    return LABELS.get(name, name)


def draw_profile(axes: Axes, path: Path, time: float) -> None:
    table = read_columns(path)
    axis, x = next(iter(table.items()))
    # The line is not drawn across an excision.
    gaps = np.diff(x, prepend=x[:1])
    beside = np.maximum(np.roll(gaps, 1), np.roll(gaps, -1))
    exact = np.where(gaps > 1.5 * beside, math.nan, table["exact"])
    axes.plot(x, exact, color="black", label="exact")
    axes.plot(x, table["numerical"], "o", markersize=4, fillstyle="none",
              label="numerical", markevery=max(1, len(x) // 100))
    axes.set(xlabel=f"${axis}$", ylabel=quantity_of(path),
             title=f"$t$ = {time:g}")
    axes.legend()


def draw_series(axes: Axes, path: Path, title: str,
                names: Container[str] | None = None) -> None:
    """Draw on a log scale each such column that is not zero throughout."""
    table = read_columns(path)
    time = table.pop("time")
    shown = {name: values for name, values in table.items()
             if any(values) and (names is None or name in names)}
    for name, values in shown.items():
        axes.plot(time, values, ":" if name.startswith("reduction") else "-",
                  marker="." if len(time) < 10 else "",
                  label=LABELS.get(name, name))
    axes.set(xlabel="$t$", title=title)
    if shown:
        axes.set_yscale("log", nonpositive="mask")
        axes.legend(fontsize="small", ncol=2)


def is_history(run: Run, name: str) -> bool:
    """Whether a table has one row for each time, and something to draw."""
    with (run.directory / f"{name}.csv").open(encoding="utf-8") as file:
        if not file.readline().startswith("time,"):
            return False
    time = run.table(name)["time"]
    return len(time) > 0 and bool(np.all(np.diff(time) > 0))


def draw_history(axes: Axes, path: Path) -> None:
    table = read_columns(path)
    time = table.pop("time")
    for name, values in table.items():
        axes.plot(time, values, marker="." if len(time) < 10 else "",
                  label=name.replace("$", r"\$"))
    axes.set(xlabel="$t$", title=path.stem.replace("$", r"\$"))
    axes.legend(fontsize="small")


def draw_change(axes: Axes, path: Path, name: str, title: str) -> None:
    table = read_columns(path)
    first = table[name][0] or 1
    axes.plot(table["time"], [value / first - 1 for value in table[name]])
    axes.set(xlabel="$t$", title=f"relative change of {title}")


def draw_spectrum(axes: Axes, path: Path, modes: list[float]) -> None:
    table = read_columns(path)
    axes.plot(table["khz"], table["amplitude"])
    if any(table["amplitude"]):
        highest = max(table["amplitude"])
        axes.set(yscale="log", ylim=(1e-4 * highest, 2 * highest))
    for mode in modes:
        axes.axvline(mode, color="gray", linestyle=":")
    axes.set(xlabel="kHz", xlim=(0, 3 * modes[1] if modes[1:] else None),
             title="spectrum of the central pressure")


def draw_troubled(axes: Axes, path: Path) -> None:
    """In 1D over time; else the last cells, in their lowest plane of z."""
    table = read_columns(path)
    if "y" not in table:
        axes.plot(table["x"], table["time"], "s", markersize=2, color="red")
        axes.set(xlabel="$x$", ylabel="$t$", title="troubled cells")
        return
    heights = [abs(z) for z in table.get("z", table["time"])]
    plane = min(zip([-time for time in table["time"]], heights))
    cells = [(x, y) for x, y, time, height
             in zip(table["x"], table["y"], table["time"], heights)
             if (-time, height) == plane]
    axes.plot(*zip(*cells), "s", markersize=12, color="red")
    axes.margins(0.2)
    axes.set(xlabel="$x$", ylabel="$y$", aspect="equal",
             title=f"troubled cells at $t$ = {-plane[0]:g}")


def whole_axis(x: Array, values: Array, axis: int) -> tuple[Array, Array]:
    """Add the mirror image to what starts at 0."""
    if x[0] < 0:
        return x, values
    return (np.concatenate([-x[::-1], x]),
            np.concatenate([np.flip(values, axis), values], axis))


def draw_lapse(axes: Axes, frame: Frame, run: Run) -> None:
    """In the layer nearest z = 0, or the half plane of axisymmetry."""
    x, y, *z = frame.coordinates.values()
    is_revolved = not z and frame.path.parent.name != ORBIT_PLANE
    lapse = frame["alpha"]
    if z:
        lapse = lapse[:, :, np.argmin(abs(z[0]))]
    if run.summary.get("half_turn") and x[0] > 0 and np.allclose(y, -y[::-1]):
        x, lapse = np.concatenate([-x[::-1], x]), np.vstack([np.flip(lapse),
                                                             lapse])
    x, lapse = whole_axis(x, lapse, 0)
    y, lapse = whole_axis(y, lapse, 1)
    image = axes.contourf(x, y, lapse.T, np.linspace(0, 1, 21), extend="max")
    axes.figure.colorbar(image, ax=axes, label=LABELS["alpha"],
                         ticks=[0, 0.5, 1])
    if "horizon_outlines" in run.tables:
        table = run.table("horizon_outlines")
        for number in set(table["number"]):
            rows = (table["time"] == frame.time) & (table["number"] == number)
            axes.plot(table["x"][rows], table["y"][rows], color="red")
    axes.set(xlabel="$x$", ylabel="$z$" if is_revolved else "$y$",
             aspect="equal", title=f"$t$ = {frame.time:g}")


def lapse_panels(run: Run) -> list[Callable[[Axes], None]]:
    """The frames nearest the paper's six times, and the last."""
    frames = [frame for frame in
              (run.frames() if "fields" in run.series else [])
              if "alpha" in frame.variables]
    times = np.array([frame.time for frame in frames])
    chosen = {int(np.argmin(abs(times - time)))
              for time in (0, 5, 7, 8, 10, 20, run.summary["time"]) if frames}
    return [partial(draw_lapse, frame=frames[k], run=run)
            for k in sorted(chosen)]


def field_panels(run: Run) -> list[Callable[[Axes], None]]:
    """The first variable of the frames, halfway through and at the end."""
    frames = run.frames() if "fields" in run.series else []
    chosen = {len(frames) // 2, len(frames) - 1}
    return [partial(frame.plot, frame.variables[0])
            for k, frame in enumerate(frames) if k in chosen]


def draw_tracks(axes: Axes, run: Run, until: float = math.inf) -> None:
    table = run.table("punctures")
    for number in sorted(set(table["number"])):
        rows = (table["number"] == number) & (table["time"] <= until)
        axes.plot(table["x"][rows], table["y"][rows], linewidth=1)
    axes.set(xlabel="$x$", ylabel="$y$", aspect="equal")


def orbit_panels(run: Run) -> list[Callable[[Axes], None]]:
    """The tracks, and the lapse at the merger, or else at the end."""
    def tracks(axes: Axes) -> None:
        draw_tracks(axes, run)
        axes.set_title("tracks of the punctures")

    time = run.summary.get("merger_time", math.inf)
    frames = [frame for frame in run.frames(ORBIT_PLANE)
              if "alpha" in frame.variables]
    later = [frame for frame in frames if frame.time >= time] or frames[-1:]
    return [tracks, *(partial(draw_lapse, frame=frame, run=run)
                      for frame in later[:1])]


def draw_horizons(axes: Axes, path: Path) -> None:
    table = read_columns(path)
    axes.plot(table["time"], table["mass"], ".")
    axes.set(xlabel="$t$", title="masses of the outermost horizons")


def draw_waveform(axes: Axes, path: Path, logarithmic: bool) -> None:
    """The fitted mode, or else the strongest with l = 2, on each sphere."""
    run = Run(path.parent)
    radii = sorted(set(run.table(path.stem)["radius"]))

    def shown(values: Array) -> Array:
        return np.abs(values) if logarithmic else values

    def peak(m: int) -> float:
        return float(abs(run.mode(path.stem, radii[0], 2, m)[1]).max())

    m = run.summary.get("mode", {}).get("m", max((2, 0), key=peak))
    for radius in radii:
        time, values = run.mode(path.stem, radius, 2, m)
        values = values * (radius if path.stem == "psi4" else 1)
        axes.plot(time, shown(values.real), ".-", markersize=3, linewidth=0.7,
                  label=f"$r$ = {radius:g}")
    name = r"r \Psi_4" if path.stem == "psi4" else "r h"
    title = rf"Re ${name}$, $l$ = 2, $m$ = {m}"
    if path.stem == "psi4" and "mode" in run.summary:
        fit, mode = run.table("fit"), run.summary["mode"]
        axes.plot(fit["time"], shown(fit["real"]), color="red", linewidth=1,
                  label=f"fit: {mode['real']:.4f} $-$ {-mode['imag']:.4f}$i$")
    if logarithmic and np.any(values):
        axes.set(yscale="log", ylim=abs(values).max() * np.array([1e-4, 3]))
    axes.set(xlabel="$t$", title=title)
    axes.legend(fontsize="small")


def draw_mass_radius(axes: Axes, path: Path, star: dict[str, float]) -> None:
    table = Run(path.parent).table(path.stem)
    radius, mass = table["radius_km"], table["mass"]
    axes.plot(radius, mass, ":", color="gray")
    axes.plot(np.where(table["is_causal"], radius, np.nan), mass,
              label="causal")
    axes.plot(star["radius_km"], star["mass"], "o", label="this star")
    axes.set(xlabel="areal radius in km", ylabel="solar masses",
             title="static stars")
    axes.legend()


def draw_dye(axes: Axes, frame: Frame) -> None:
    x, y = frame.coordinates.values()
    image = axes.pcolormesh(x, y, frame["X1"].T, vmin=0, vmax=1, cmap="RdBu")
    axes.figure.colorbar(image, ax=axes, label="dye")
    if "level" in frame.variables and np.ptp(frame["level"]) > 0:
        axes.contour(x, y, frame["level"].T, colors="black", linewidths=0.5,
                     levels=np.arange(frame["level"].max()) + 0.5)
    axes.set(xlabel="$x$", ylabel="$y$", aspect="equal",
             title=f"$t$ = {frame.time:g}")


def draw_density(axes: Axes, frame: Frame, peak: float) -> None:
    """In the plane y = 0, over eight decades."""
    x, *y, z = frame.coordinates.values()
    rho = frame["rho"][:, np.argmin(abs(y[0]))] if y else frame["rho"]
    x, rho = whole_axis(x, rho, 0)
    z, rho = whole_axis(z, rho, 1)
    image = axes.pcolormesh(x, z, np.maximum(rho, 1e-9 * peak).T,
                            norm=LogNorm(1e-8 * peak, peak))
    axes.figure.colorbar(image, ax=axes, label=LABELS["rho"])
    axes.set(xlabel="$x$", ylabel="$z$", aspect="equal",
             title=f"$t$ = {frame.time:g}")


def star_panels(run: Run) -> list[Callable[[Axes], None]]:
    """The first frame, and the last one before any horizon."""
    end = run.summary.get("horizon_time", math.inf)
    frames = [frame for frame in
              (run.frames() if "fields" in run.series else [])
              if "rho" in frame.variables and frame.time <= end]
    return [partial(draw_density, frame=frame,
                    peak=run.summary["peak_density"]["max"])
            for frame in frames[:1] + frames[1:][-1:]]


def choose_panels(directory: Path,
                  summary: dict[str, Any]) -> list[Callable[[Axes], None]]:
    panels: list[Callable[[Axes], None]] = []
    drawn = set()

    def add(pattern: str, draw: Callable[..., None], **options: Any) -> None:
        for path in sorted(directory.glob(pattern)):
            drawn.add(path.stem)
            panels.append(partial(draw, path=path, **options))

    run = Run(directory)
    if "punctures" in run.tables and ORBIT_PLANE in run.series:
        panels += orbit_panels(run)
    elif "peak_density" in summary:
        panels += star_panels(run)
    elif "horizons" in summary:
        panels += lapse_panels(run) or field_panels(run)
    elif "dye" in summary and "fields" in run.series:
        panels += [partial(draw_dye, frame=frame) for frame in
                   run.frames()[-1:] if "X1" in frame.variables]
    add("growth.csv", draw_series, title="the momentum across the layer")
    add("star.csv", draw_change, name="peak_density",
        title=r"the peak of $\rho$")
    add("horizons.csv", draw_horizons)
    add("psi4.csv", draw_waveform, logarithmic=False)
    if "horizons" not in summary or "mode" in summary:
        add("psi4.csv", draw_waveform, logarithmic=True)
    add("strain.csv", draw_waveform, logarithmic=False)
    add("profile_*.csv", draw_profile, time=summary["time"])
    add("centre.csv", draw_change, name="rho", title=r"$\rho_c$")
    add("centre.csv", draw_change, name="alpha", title=r"$\alpha_c$")
    add("spectrum.csv", draw_spectrum, modes=summary.get("modes_khz", []))
    add("mass_radius.csv", draw_mass_radius, star=summary.get("star"))
    add("constraints.csv", draw_series, title="$L^2$ norms of the constraints"
        + ("change" in summary or summary["name"] == "ringdown")
        * "' change"
        + ("horizons" in summary) * " outside")
    add("deviation.csv", draw_series, title="deviation from the equilibrium")
    if "deviation" not in summary:
        for path in sorted(directory.glob("errors_*.csv")):
            add(path.name, draw_series, title=f"error of {quantity_of(path)}")
    add("matter.csv", draw_change, name="rest_mass", title="the rest mass")
    add("troubled.csv", draw_troubled)
    panels += [partial(draw_history, path=directory / f"{name}.csv")
               for name in run.tables if name not in drawn
               and not name.startswith(WITHOUT_PANEL)
               and is_history(run, name)]
    if not panels and "fields" in run.series:
        panels += [partial(frame.plot, name) for frame in run.frames()[-1:]
                   for name in frame.variables[:6]]
    return panels


def show_warnings(figure: Figure, warnings: list[dict[str, Any]]) -> None:
    """As a title, and as a line in each panel that runs over time."""
    if warnings:
        figure.suptitle("\n".join(
            textwrap.fill(f"warning at t = {warning['time']:g}: "
                          + warning["text"].replace("$", r"\$"),
                          int(12 * figure.get_figwidth()))
            for warning in warnings), color="red", fontsize="medium")
    for axes in figure.axes:
        for warning in warnings if axes.get_xlabel() == "$t$" else []:
            axes.axvline(warning["time"], color="red", linestyle="--")


def plot(directory: Path) -> None:
    summary = Run(directory).summary
    panels = choose_panels(directory, summary)
    if not panels:
        raise ValueError(f"{directory} has no table or frame to plot")
    rows = math.ceil(len(panels) / (3 if len(panels) < 10 else 4))
    columns = math.ceil(len(panels) / rows)
    figure = Figure(figsize=(4.6 * columns, 3.8 * rows), layout="constrained")
    for k, draw in enumerate(panels):
        draw(figure.add_subplot(rows, columns, k + 1))
    show_warnings(figure, summary.get("warnings", []))
    figure.savefig(directory / f"{summary['name']}.png", dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    try:
        plot(parser.parse_args().directory)
    except (ValueError, OSError) as error:
        parser.exit(2, f"{parser.prog}: error: {error}\n")
