"""Punctures with Z4c: what they keep, and what they radiate."""

import subprocess
import sys
import unittest

import h5py
import numpy as np
from PIL import Image

from example import ROOT, SMALL_BINARY, Example


class MovingHoles(Example):
    def late(self, out, name, start):
        """A column of horizons.csv, from a time on."""
        times = np.array(self.column(out / "horizons.csv", "time"))
        values = np.array(self.column(out / "horizons.csv", name))
        return values[times >= start]

    def test_a_hole_becomes_a_trumpet_within_a_near_boundary(self):
        summary, out = self.succeed(
            "puncture", "mesh.radius=32 time.end=150 threads=1 "
            "probes.lines=[[[0.6,0.8,0],[0.9,1.2,0]]]")
        self.assertEqual(summary["warnings"], [])
        self.assertLess(abs(self.late(out, "mass", 0) - 1).max(), 5e-4)
        lapse = self.column(out / "line_1.csv", "alpha")[-101:]
        radius = summary["horizons"][0]["max_radius"]
        on_horizon = np.interp(radius, np.linspace(1, 1.5, 101), lapse)
        self.assertAlmostEqual(on_horizon / 0.3761795, 1, delta=0.01)

    def test_a_fast_spinning_hole_keeps_its_mass_and_spin(self):
        summary, out = self.succeed(
            "puncture", "problem.spin=0.8 problem.momentum=0.8 time.end=60 "
            "output.every=10 threads=1")
        self.assertEqual(summary["warnings"], [])
        self.assertEqual(summary["adm"]["angular_momentum"], [0, 0, 0.8])
        self.assertLess(np.ptp(self.late(out, "mass", 30)), 1e-3)
        self.assertLess(abs(self.late(out, "Jz", 0) / 0.8 - 1).max(), 1e-3)
        (horizon,) = summary["horizons"]
        self.assertGreater(horizon["z"], 15)
        self.assertAlmostEqual(self.column(out / "punctures.csv", "z")[-1],
                               horizon["z"], delta=0.3)

    def test_a_collision_radiates_what_the_remnant_lacks(self):
        summary, out = self.succeed(
            "binary", "problem.masses=[0.5,0.5] mesh.reach=2 threads=1 "
            "problem.positions=[[0,0,3],[0,0,-3]] time.end=110 waves.max_l=2")
        self.assertEqual(self.column(out / "horizons.csv", "time")[:2], [0, 0])
        (remnant,) = summary["horizons"]
        energy = summary["waves"][0]["energy"]
        self.assertAlmostEqual(energy / 5.5e-4, 1, delta=0.1)
        self.assertAlmostEqual(remnant["mass"] + energy,
                               summary["adm"]["mass"], delta=1e-3)
        self.assertEqual(summary["remnant"]["mass"], remnant["mass"])
        self.assertTrue(10 < summary["merger_time"] < 30)
        with h5py.File(out / "rhOverM_Asymptotic_GeometricUnits.h5") as file:
            time, strain, _ = file["Extrapolated_N2.dir/Y_l2_m0.dat"][:].T
        power = np.gradient(strain, time) ** 2 / (16 * np.pi)
        self.assertAlmostEqual(power.sum() * (time[1] - time[0]) / energy, 1,
                               delta=0.1)

    def test_a_plunge_radiates_what_the_remnant_lacks(self):
        summary, _ = self.succeed(
            "binary", "waves.max_l=2 horizons.max_l=4 fields.stride=0 "
            "threads=1", ROOT / "examples/plunge.toml")
        self.assertEqual(summary["warnings"], [])
        (waves,), remnant = summary["waves"], summary["remnant"]
        self.assertGreater(waves["energy"], 0.025)
        self.assertAlmostEqual(remnant["mass"] + waves["energy"],
                               summary["adm"]["mass"], delta=2e-3)
        self.assertAlmostEqual(
            remnant["chi"] * remnant["mass"]**2 + waves["angular_momentum"][2],
            summary["adm"]["angular_momentum"][2], delta=0.01)

    def test_the_half_turn_gives_the_whole_orbit(self):
        # After a regrid the meshes may differ, next to the plane x = 0.
        short = (SMALL_BINARY + "precision=double time.max_steps=2 "
                 "probes.points=[[2,-1,0.5]] ")
        (turned, half), (plain, whole) = (
            self.succeed("binary", short + f"symmetry={symmetry}")
            for symmetry in ("auto", "mirrors"))
        self.assertEqual([turned["half_turn"], plain["half_turn"]],
                         [True, False])
        for table, name in [("probe_1", "alpha"), ("punctures", "y"),
                            ("psi4", "real")]:
            np.testing.assert_allclose(
                self.column(half / f"{table}.csv", name),
                self.column(whole / f"{table}.csv", name), rtol=0, atol=1e-9)

        self.assertNotIn("energy", turned["waves"][0])
        self.assertEqual(turned["warnings"][-1]["kind"], "wave_not_passed")
        subprocess.run([sys.executable, ROOT / "examples/scripts/animate.py",
                        half, self.work / "orbit.gif"], check=True)
        with Image.open(self.work / "orbit.gif") as animation:
            self.assertEqual(animation.n_frames, 2)

    def test_a_horizon_that_is_not_found_is_a_warning(self):
        summary, _ = self.succeed(
            "puncture", "mesh.reach=64 mesh.least_nodes=0 time.end=0")
        (warning,) = summary["warnings"]
        self.assertEqual(warning["kind"], "no_horizon")


if __name__ == "__main__":
    unittest.main()
