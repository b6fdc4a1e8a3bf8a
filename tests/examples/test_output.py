"""Read a run's fields with VTK, and with the project's own Python module."""

import os
import pty
import subprocess
import sys
import unittest

import numpy as np

from example import ROOT, Example
from frames import aderz4, read_series


def wave_lapse(x, time, k):
    phase = 2 * np.pi * (x @ k - np.linalg.norm(k) * time)
    return np.sqrt(1 - 0.1 * np.sin(phase))


class Fields(Example):
    def run_wave(self, dimension, more=""):
        """A wave along a diagonal, on unequal cells in a shifted box."""
        def listed(*values):
            return str(list(values[:dimension])).replace(" ", "")

        k = np.array([1, -0.5, 0.25]) * (np.arange(3) < dimension)
        _, out = self.succeed(
            "gauge_wave", f"mesh.cells={listed(8, 7, 6)} time.end=0.05 "
            f"mesh.lower={listed(0.25, -1, 3)} output.every=0.02 "
            f"mesh.upper={listed(1.25, 1, 7)} "
            f"problem.wave_vector=[{k[0]},{k[1]},{k[2]}] {more}")
        return out, k

    def test_vtk_finds_a_wave_in_each_dimension(self):
        for dimension, pixels in ((1, 32), (2, 32 * 28), (3, 32 * 28 * 24)):
            out, k = self.run_wave(dimension, "fields.stride=2 fields."
                                   "variables=['lnalpha','alpha']")
            frames = list(read_series(out / "fields.pvd"))
            self.assertEqual([frame[0] for frame in frames], [0, 0.04, 0.05])
            for time, x, values in frames:
                self.assertEqual(len(x), pixels)
                exact = wave_lapse(x, time, k)
                np.testing.assert_allclose(values["alpha"], exact, atol=1e-4)
                np.testing.assert_allclose(values["lnalpha"], np.log(exact),
                                           atol=1e-4)

    def test_slices_probes_and_lines(self):
        out, k = self.run_wave(
            3, "fields.slices_x=[0.3,1.25] fields.slices_y=[-1] "
            "fields.slices_z=[5] fields.whole=false probes.line_points=7 "
            "fields.pixels_per_cell=2 probes.points=[[1,0.1,4],[0.25,1,7]] "
            "probes.lines=[[[0.3,-1,3],[1.2,1,6]]]")
        run = aderz4.Run(out)
        slices = {"slice_x1": (0, 0.3), "slice_x2": (0, 1.25),
                  "slice_y1": (1, -1), "slice_z1": (2, 5)}
        self.assertEqual(run.series, list(slices))
        for name, (normal, position) in slices.items():
            *_, (time, x, values) = read_series(out / f"{name}.pvd")
            self.assertEqual(len(x), 4 * 8 * 7 * 6 // (8 - normal))
            np.testing.assert_allclose(x[:, normal], position)
            np.testing.assert_allclose(values["alpha"],
                                       wave_lapse(x, time, k), atol=2e-4)
        for name, rows, last in (("probe_1", 4, [1, 0.1, 4]),
                                 ("probe_2", 4, [0.25, 1, 7]),
                                 ("line_1", 28, [1.2, 1, 6])):
            table = run.table(name)
            x = np.column_stack([table[axis] for axis in "xyz"])
            self.assertEqual((len(x), list(x[-1])), (rows, last))
            np.testing.assert_allclose(
                table["alpha"], wave_lapse(x, table["time"], k), atol=3e-4)

    def test_the_excision_is_hidden(self):
        _, out = self.succeed(
            "black_hole_3d", "mesh.cells=[10,10,10] time.end=0 "
            "excision.lower=[-1,-2,-1] excision.upper=[3,1,1] "
            "fields.slices_z=[0.1] probes.lines=[[[-5,0,0],[5,0,0]]]")
        for name, pixels in (("fields", 64 * (1000 - 24)),
                             ("slice_z1", 16 * (100 - 12))):
            (_, x, values), = read_series(out / f"{name}.pvd")
            self.assertEqual(len(x), pixels)
            self.assertFalse(((x > [-1, -2, -1]) & (x < [3, 1, 1]))
                             .all(axis=1).any())
            exact = (1 + 2 / np.linalg.norm(x, axis=1)) ** -0.5
            np.testing.assert_allclose(values["alpha"], exact, atol=1e-3)
        run = aderz4.Run(out)
        self.assertEqual(np.isnan(run.frames()[0]["alpha"]).sum(), 64 * 24)
        self.assertEqual(len(run.table("line_1")["x"]), 101 - 39)

    def test_a_shock_has_its_primitives_and_its_limited_cells(self):
        for settings in ("degree=0", ""):
            summary, out = self.succeed("shock_tube", settings)
            *_, (time, x, values) = read_series(out / "fields.pvd")
            x = x[:, 0]
            self.assertEqual(len(x), 700)
            star = abs(x - 0.65) < 0.03
            np.testing.assert_allclose(values["p"][star], 1.447945, rtol=0.01)
            np.testing.assert_allclose(values["v1"][star], 0.714021, rtol=0.01)
            np.testing.assert_allclose(values["rho"][x < 0.1], 10)
        troubled = aderz4.Run(out).table("troubled")
        centres = troubled["x"][troubled["time"] == time]
        self.assertGreater(len(centres), 0)
        np.testing.assert_array_equal(
            values["limited"], abs(x[:, None] - centres).min(axis=1) < 0.005)

    def test_the_module_agrees_with_vtk_and_plots(self):
        for dimension in (1, 2, 3):
            out, _ = self.run_wave(dimension, "fields.variables=['H','K11']")
            run = aderz4.Run(out)
            self.assertEqual(run.parameters["time"]["end"], 0.05)
            frame = run.frames()[-1]
            *_, (time, x, values) = read_series(out / "fields.pvd")
            self.assertEqual((frame.time, frame.steps),
                             (time, run.summary["steps"]))
            grid = np.meshgrid(*frame.coordinates.values(), indexing="ij")
            for d, ours in enumerate(grid):
                np.testing.assert_allclose(ours.ravel("F"), x[:, d], atol=1e-6)
            for name in ("H", "K11"):
                np.testing.assert_array_equal(frame[name].ravel("F"),
                                              values[name])
            picture = out / "K11.png"
            subprocess.run([sys.executable, aderz4.__file__, out, "K11",
                            picture], check=True)
            self.assertTrue(picture.read_bytes().startswith(b"\x89PNG"))
        with self.assertRaisesRegex(ValueError, "no variable 'rho'"):
            frame["rho"]

    def test_the_module_reads_version_1(self):
        frame = aderz4.Frame(ROOT / "tests/data/frame_v1.vti")
        self.assertEqual(frame.variables, ["rho", "v1", "p", "limited"])
        np.testing.assert_allclose(
            frame["rho"], np.where(frame.coordinates["x"] < 0.5, 10, 1))

    def test_progress_is_a_bar_on_a_terminal_and_lines_in_a_log(self):
        settings = "time.end=1e5 time.max_wall_seconds=1"
        state = r"\d+%  t = .*, step \d+, .* t/s, \d+ .* left"
        log = self.launch("custom_system", settings).stdout
        self.assertRegex(log, f"\n +{state}\n")
        self.assertNotIn("\033", log)
        screen, terminal = pty.openpty()
        self.launch("custom_system", settings, stdout=terminal)
        self.assertRegex(os.read(screen, 4000).decode(),
                         rf"\[[#.]+\] +{state}\033\[K\r")
        os.close(screen)
        os.close(terminal)


if __name__ == "__main__":
    unittest.main()
