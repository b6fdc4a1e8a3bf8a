#!/usr/bin/env python3
"""Read a run of aderz4, and plot one of its fields.

It needs numpy, and matplotlib to plot.
"""

import argparse
import csv
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Array = NDArray[np.float64]
FORMAT_VERSION = 1


def _require_version(version: float, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise ValueError(f"{path} has format version {version:g}, but this "
                         f"module reads up to {FORMAT_VERSION}")


class Frame:
    """The fields at one time. frame[name][i, j] lies at x[i], y[j].

    `coordinates` has those centres of the pixels, for each axis along which
    the frame extends. Excised pixels are NaN. A frame by cells is read on the
    grid that all its pixels' edges make, which is not evenly spaced.
    """

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        header = b""
        with self.path.open("rb") as file:
            while not (line := file.readline()).startswith(b"<AppendedData"):
                if not line:
                    raise ValueError(f"{path} is not a frame, or is cut short")
                header += line
            self._data_start = file.tell() + len("_")
        root = ElementTree.fromstring(header + b"</VTKFile>")
        numbers = {array.attrib["Name"]: float(array.text or "")
                   for array in root.iterfind("*/FieldData/DataArray")}
        _require_version(numbers["format_version"], self.path)
        self.time = numbers["TIME"]
        self.steps = int(numbers["CYCLE"])

        self._order = "<" if "Little" in root.attrib["byte_order"] else ">"
        self._offsets = {array.attrib["Name"]: int(array.attrib["offset"])
                         for array in root.iterfind(".//CellData/DataArray")
                         if array.attrib["type"] == "Float64"}
        self.variables = list(self._offsets)
        self.coordinates: dict[str, Array] = {}
        self._spans: list[NDArray[np.int64]] = []
        if root[0].tag == "ImageData":
            self._read_grid(root[0].attrib)
        else:
            self._read_cells(root)

    def _read_grid(self, grid: dict[str, str]) -> None:
        self.coordinates = {
            axis: float(origin) + float(width) * (np.arange(int(count)) + 0.5)
            for axis, count, origin, width in zip(
                "xyz", grid["WholeExtent"].split()[1::2],
                grid["Origin"].split(), grid["Spacing"].split())
            if int(count) > 0}

    def _read_cells(self, root: ElementTree.Element) -> None:
        """Find each pixel's span of the grid, along each axis."""
        points, corners, ends = (
            self._array(int(array.attrib["offset"]), kind)
            for array, kind in zip(root.iterfind(".//Piece//DataArray"),
                                   ("f8", "i8", "i8")))
        outermost = corners.reshape(len(ends), -1)[:, [0, -1]]
        for axis, along in zip("xyz", points.reshape(-1, 3).T):
            bounds = along[outermost]
            least = np.ptp(bounds, axis=1).min()
            if least > 0:
                edges = np.unique(bounds)
                edges = edges[np.diff(edges, prepend=-np.inf) > least / 100]
                self.coordinates[axis] = (edges[:-1] + edges[1:]) / 2
                self._spans.append(np.searchsorted(self.coordinates[axis],
                                                   bounds))

    def _array(self, offset: int, kind: str) -> NDArray[Any]:
        with self.path.open("rb") as file:
            file.seek(self._data_start + offset)
            length = np.fromfile(file, self._order + "u8", 1)
            count = int(length.sum()) // 8
            values = np.fromfile(file, self._order + kind, count)
        if length.size == 0 or values.size < count:
            raise ValueError(f"{self.path} is cut short")
        return values

    def __getitem__(self, name: str) -> Array:
        if name not in self._offsets:
            raise ValueError(f"{self.path} has no variable '{name}', only "
                             + ", ".join(self.variables))
        shape = [len(centres) for centres in self.coordinates.values()]
        values = self._array(self._offsets[name], "f8")
        if not self._spans:
            return values.reshape(shape, order="F")
        grid = np.full(shape, np.nan)
        for value, *spans in zip(values, *self._spans):
            grid[tuple(slice(*span) for span in spans)] = value
        return grid

    def plot(self, name: str, axes: "Axes") -> None:
        """Draw a curve or a map; of a volume, the pixels nearest z = 0."""
        values = self[name]
        label = name.replace("$", r"\$")
        title = f"$t$ = {self.time:g}"
        (first, x), *others = self.coordinates.items()
        if values.ndim == 3:
            z = self.coordinates["z"]
            layer = int(np.argmin(abs(z)))
            values = values[:, :, layer]
            title += f", $z$ = {z[layer]:.3g}"
        if others:
            second, y = others[0]
            image = axes.pcolormesh(x, y, values.T, shading="nearest")
            axes.figure.colorbar(image, ax=axes, label=label)
            label = f"${second}$"
        else:
            axes.plot(x, values)
        axes.set(xlabel=f"${first}$", ylabel=label, title=title)


class Run:
    """A run's directory. It may still be running."""

    def __init__(self, directory: Path | str) -> None:
        self.directory = Path(directory)
        if not self.directory.is_dir():
            raise ValueError(f"{directory} is not a directory")

    @property
    def summary(self) -> dict[str, Any]:
        path = self.directory / "summary.json"
        summary = dict(json.loads(path.read_text("utf-8")))
        _require_version(summary["format_version"], path)
        return summary

    @property
    def parameters(self) -> dict[str, Any]:
        import tomllib  # only this needs Python 3.11
        path = self.directory / "parameters.toml"
        return tomllib.loads(path.read_text("utf-8"))

    @property
    def tables(self) -> list[str]:
        return sorted(path.stem for path in self.directory.glob("*.csv"))

    @property
    def series(self) -> list[str]:
        return sorted(path.stem for path in self.directory.glob("*.pvd"))

    def table(self, name: str) -> dict[str, Array]:
        """The columns of NAME.csv, without a row that is being written."""
        text = self._file(name, ".csv", self.tables).read_text("utf-8")
        whole = text[:text.rfind("\n") + 1].splitlines(keepends=True)
        names, *rows = list(csv.reader(whole)) or [[]]
        return {column: np.array([float(row[k]) for row in rows])
                for k, column in enumerate(names)}

    def mode(self, name: str, radius: float, degree: int,
             order: int) -> tuple[Array, NDArray[np.complex128]]:
        """The times and values of one (l, m) in the table psi4 or strain."""
        table = self.table(name)
        rows = ((table["radius"] == radius) & (table["l"] == degree)
                & (table["m"] == order))
        if not rows.any():
            raise ValueError(f"{name}.csv has no mode ({degree}, {order}) "
                             f"at the radius {radius:g}")
        return table["time"][rows], (table["real"] + 1j * table["imag"])[rows]

    def frames(self, series: str = "fields") -> list[Frame]:
        index = ElementTree.parse(self._file(series, ".pvd", self.series))
        return [Frame(self.directory / entry.attrib["file"])
                for entry in index.iter("DataSet")]

    def _file(self, name: str, suffix: str, known: list[str]) -> Path:
        if name not in known:
            raise ValueError(f"{self.directory} has no {name}{suffix}; of "
                             f"that kind it has {', '.join(known) or 'none'}")
        return self.directory / (name + suffix)


def main() -> None:
    from matplotlib.figure import Figure

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("variable")
    parser.add_argument("picture", type=Path, help="such as alpha.png")
    parser.add_argument("--series", default="fields", help="or slice_z1, ...")
    parser.add_argument("--time", type=float,
                        help="takes the nearest frame, and not the last")
    arguments = parser.parse_args()
    try:
        frames = Run(arguments.directory).frames(arguments.series)
        if not frames:
            raise ValueError(f"the series {arguments.series} has no frames")
        time: float = (frames[-1].time if arguments.time is None
                       else arguments.time)
        frame = min(frames, key=lambda frame: abs(frame.time - time))
        figure = Figure(layout="constrained")
        frame.plot(arguments.variable, figure.add_subplot())
        figure.savefig(arguments.picture, dpi=130)
    except (ValueError, OSError) as error:
        parser.exit(2, f"{parser.prog}: error: {error}\n")


if __name__ == "__main__":
    main()
