"""Runs at the limits of a machine or a cluster."""

import fcntl
import resource
import shutil
import signal
import unittest

import numpy as np

from example import Example, checkpoints, contents
from frames import aderz4, read_series

WAVE = "mesh.cells=[8] time.end=0.2 output.every=0.1 "


class Limits(Example):
    def test_ten_thousand_probes_with_few_open_files(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128))

        points = [[k / 2e4] for k in range(10000)]
        (self.work / "probes.toml").write_text(f"probes.points = {points}")
        for more in ("--set=time.max_steps=1", "--restart"):
            result = self.launch("gauge_wave", WAVE, "probes.toml", more,
                                 "--out=many", preexec_fn=limit)
            self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(
            self.column(self.work / "many/probe_10000.csv", "time"),
            [0, 0.1, 0.2])

    def test_a_deep_mesh_costs_what_its_cells_do(self):
        for level, stride in ((10, 1), (19, 1), (19, 0)):
            _, out = self.succeed(
                "shock_tube", f"refinement.max_level={level} time.end=0 "
                f"fields.stride={stride}")
            self.assertLess(sum(map(len, contents(out).values())), 5e5)
            x = self.column(out / "profile_rho.csv", "x")
            self.assertAlmostEqual(np.diff(x).min() * 400 * 2**level, 1, 3)
            if stride > 0:
                (_, x, values), = read_series(out / "fields.pvd")
                self.assertEqual(set(values["level"]), set(range(level + 1)))
                np.testing.assert_allclose(
                    values["rho"], np.where(x[:, 0] < 0.5, 10, 1), rtol=1e-9)

    def test_frames_by_cells_in_a_volume_and_on_a_slice(self):
        _, out = self.succeed(
            "black_hole_3d", "mesh.cells=[10,10,10] time.end=0 degree=2 "
            "refinement.boxes=[[[1,1,0],[3,3,1]]] fields.layout=cells "
            "fields.slices_z=[0.6] fields.lower=[-1,0,-2] "
            "excision.lower=[-1,-1,-1] excision.upper=[1,1,1]")
        for name, cells in (("fields", 27 * (6 * 5 * 7 - 4 + 4 * 7)),
                            ("slice_z1", 9 * (6 * 5 - 2 + 4 * 3))):
            (_, x, values), = read_series(out / f"{name}.pvd")
            self.assertEqual(len(x), cells)
            exact = (1 + 2 / np.linalg.norm(x, axis=1)) ** -0.5
            np.testing.assert_allclose(values["alpha"], exact, atol=3e-3)
            is_fine = ((x > [1, 1, 0]) & (x < [3, 3, 1])).all(axis=1)
            np.testing.assert_array_equal(values["level"], is_fine)
        (frame,) = aderz4.Run(out).frames("slice_z1")
        x, y = np.meshgrid(*frame.coordinates.values(), indexing="ij")
        exact = (1 + 2 / np.sqrt(x * x + y * y + 0.36)) ** -0.5
        np.testing.assert_allclose(
            frame["alpha"], np.where((x < 1) & (y < 1), np.nan, exact),
            atol=0.02)

    def test_a_limit_on_the_steps_that_is_reached_says_so(self):
        (self.work / "short.toml").write_text("time.max_steps = 2")
        for _ in range(2):
            result = self.launch("gauge_wave", WAVE, "short.toml", "--restart",
                                 "--out=short")
            self.assertIn("to go on, raise that key", result.stdout)
        self.assertIn("time.max_steps = 2, and the run has taken 2",
                      result.stderr)

    def test_a_copy_is_overwritten_whole(self):
        _, out = self.succeed("gauge_wave", WAVE + "probes.points=[[0]]")
        for lacking, left in ((".*", []), ("aderz4-*", ["probe_1.csv"])):
            copy = shutil.copytree(out, self.work / f"copy{len(left)}",
                                   ignore=shutil.ignore_patterns(lacking))
            self.succeed("gauge_wave", WAVE + "fields.stride=0", "--overwrite",
                         "--out", copy)
            self.assertEqual(
                [path.name for pattern in ("*.pvd", "*/*.vti", "probe*")
                 for path in copy.glob(pattern)], left)


class Clusters(Example):
    def test_a_lock_that_another_machine_would_see_keeps_a_run_out(self):
        _, out = self.succeed("gauge_wave", WAVE)
        before = contents(out)
        with (out / "aderz4-outputs.txt").open("r+") as file:
            fcntl.lockf(file, fcntl.LOCK_EX)
            result = self.launch("gauge_wave", WAVE, "--overwrite", "--out",
                                 out)
        self.assertIn("another run is using", result.stderr)
        self.assertEqual(contents(out), before)

    def test_tasks_that_mpi_has_not_connected(self):
        self.environment["LSAN_OPTIONS"] = "detect_leaks=0"
        self.environment["SLURM_STEP_NUM_TASKS"] = "256"
        result = self.launch("gauge_wave_mpi", WAVE)
        self.assertEqual(result.returncode, 2)
        self.assertIn("256 processes were started", result.stderr)
        self.assertFalse((self.work / "runs").exists())
        self.assertIn("has no MPI", self.launch("gauge_wave", WAVE).stderr)
        self.succeed("gauge_wave_mpi", WAVE, "--ranks=1")

    def test_a_hangup_that_the_caller_ignores_stops_nothing(self):
        out = self.work / "nohup"
        process = self.start(
            "gauge_wave", "mesh.cells=[8] time.end=1e6", "--out", out,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
        self.wait_for(process, (out / "constraints.csv").exists)
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGTERM)
        process.communicate()
        self.assertEqual(self.summary(out)["stopped_by"], "SIGTERM")
        self.assertEqual(len(checkpoints(out)), 1)


if __name__ == "__main__":
    unittest.main()
