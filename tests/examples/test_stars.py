"""Stars that turn, move and collapse, on coarse meshes, and the torus."""

import unittest

import numpy as np

from example import ROOT, Example

STARS = ROOT / "examples/stars"
COARSE = "mesh.resolution=4 fields.stride=0 threads=1 "


class Stars(Example):
    is_sound = True

    def change(self, summary, name):
        return abs(summary[name]["final"] / summary[name]["initial"] - 1)

    def swing(self, summary):
        density = summary["peak_density"]
        return density["max"] / density["min"] - 1

    def test_a_turning_star_is_kept_bit_for_bit(self):
        star = COARSE + "problem.axis_ratio=0.6 "
        start, _ = self.succeed("star", star + "time.end=0")
        end, _ = self.succeed("star", star + "time.end=10")
        self.assertEqual(end["state_hash"], start["state_hash"])
        self.assertAlmostEqual(end["star"]["omega"] / 0.0263365, 1, delta=5e-4)
        self.assertAlmostEqual(end["angular_momentum"]["final"] / 1.81627, 1,
                               delta=5e-3)

    def test_a_turning_star_holds_without_the_wrapper(self):
        summary, _ = self.succeed("star", COARSE + "time.end=240 "
                                  "eos.heats=true", STARS / "spinning.toml")
        self.assertLess(self.swing(summary), 0.03)
        self.assertLess(self.change(summary, "angular_momentum"), 2e-3)
        self.assertLess(self.change(summary, "rest_mass"), 1e-13)

    def test_a_moving_star_keeps_its_mass_and_restarts(self):
        moving = COARSE + "mesh.radius=80 problem.velocity=0.5 "
        summary, whole = self.succeed("star", moving + "time.end=20")
        self.assertLess(self.swing(summary), 0.03)
        self.assertLess(self.change(summary, "rest_mass"), 1e-13)
        _, out = self.succeed("star", moving + "time.end=20 time.max_steps=25")
        self.succeed("star", "time.max_steps=9223372036854775807", "--restart",
                     "--out", out)
        self.assertEqual(self.summary(out)["state_hash"],
                         summary["state_hash"])

    def test_an_unstable_star_leaves_a_hole_of_its_mass(self):
        self.environment.pop("ADERZ4_PYTHON")
        summary, out = self.succeed(
            "star", "mesh.resolution=4 mesh.radius=85 time.end=100 threads=1",
            STARS / "collapse.toml")
        masses = np.array(self.column(out / "horizons.csv", "mass"))[-8:]
        self.assertLess(abs(masses / 1.447594 - 1).max(), 0.01)
        self.assertLess(summary["rest_mass"]["final"], 1e-3)
        self.assertTrue((out / "star.png").exists())

    def test_the_layer_between_two_stars_is_refined_once_they_touch(self):
        def levels(separation):
            _, out = self.succeed(
                "star", COARSE + f"problem.separation={separation} time.end=0 "
                "mesh.radius=81 waves.radii=[] probes.variables=['level'] "
                f"probes.points=[[4,0,0.3],[0.3,0,{separation / 2}]]")
            return [self.column(out / f"probe_{k}.csv", "level")[0]
                    for k in (1, 2)]

        self.assertEqual(levels(19), [5, 3])
        self.assertEqual(levels(24), [3, 3])

    def test_a_table_gives_the_star_of_its_formula(self):
        rho = np.geomspace(1e-12, 2e-3, 50)
        rows = np.array([100 * rho**2, rho + 100 * rho**2]).T / 1476.625**2
        np.savetxt(self.work / "table.dat", rows)
        table = COARSE + "eos.table=table.dat time.end=0 "
        summary, _ = self.succeed("star", table)
        self.assertAlmostEqual(summary["star"]["mass"], 1.40016, delta=1e-5)
        self.assertIn("LALSuite", summary["eos"]["format"])
        for settings, cause in (
                (table + "problem.rho_c=3e-3", "rho = 0.003"),
                ("problem.axis_ratio=0.5", "sheds mass"),
                ("problem.separation=10", "overlap"),
                ("problem.velocity=0.1 well_balanced=true", "at rest")):
            result = self.launch("star", settings)
            self.assertEqual(result.returncode, 2)
            self.assertIn(cause, result.stderr)

    def test_a_torus_is_kept_exactly_or_else_converges(self):
        summary, _ = self.succeed("torus", "time.end=5 threads=1")
        self.assertEqual(summary["deviation"]["peak"], 0)
        errors = [self.succeed(
            "torus", f"well_balanced=false time.end=20 threads=1 "
            f"mesh.cells=[{4 * cells},{cells}]")[0]["errors"]["rho"]["l1"]
            for cells in (8, 16)]
        self.assertGreater(errors[0] / errors[1], 4)


if __name__ == "__main__":
    unittest.main()
