"""Runs that go wrong say so, and no result depends on the output."""

import re
import unittest

import numpy as np

from example import BLOW_UP, Example, checkpoints
from frames import read_series

COARSE_WAVE = "mesh.cells=[10] degree=1 time.end=320 output.every=40 "
COLD_TUBE = ("problem.gamma=1.4 problem.left=[1,0,1e-16] time.end=2e7 "
             "problem.right=[0.125,0,1e-17] output.every=2e6 fields.stride=0 ")
COARSE_MERGER = ("degree=1 horizons.max_l=2 waves.max_l=2 fields.stride=0 "
                 "threads=1 ")
SMALL_STAR = "mesh.cells=[6,6,6] scheme=mc fields.stride=0 threads=1 "


class Warnings(Example):
    def only_warning(self, summary, kind):
        (warning,) = (found for found in summary["warnings"]
                      if found["kind"] == kind)
        self.assertEqual(len(warning["position"]), 3)
        return warning

    def test_a_runaway_warns_and_a_key_stops_it(self):
        summary, whole = self.succeed("gauge_wave", COARSE_WAVE)
        warning = self.only_warning(summary, "runaway")
        self.assertIn("raise mesh.cells", warning["text"])

        out = self.work / "stopped"
        result = self.launch("gauge_wave", COARSE_WAVE + "health.stop=true",
                             "--out", out)
        self.assertEqual(result.returncode, 4)
        self.assertEqual(result.stdout.count("warning at t = "), 1)
        stopped = self.summary(out)
        self.assertEqual((stopped["stopped_by"], stopped["time"]),
                         ("health.stop", warning["time"]))
        self.assertLess(stopped["errors"]["alpha"]["linf"], 20)
        self.succeed("gauge_wave", "", "--restart", "--out", out)
        self.assert_same_run(out, whole)

    def test_a_step_that_collapses_stops_the_run(self):
        for option in ("--overwrite", "--restart"):
            result = self.launch("shock_tube", COLD_TUBE, option, "--out=cold")
            self.assertEqual(result.returncode, 4)
            summary = self.summary("cold")
            self.assertEqual(summary["stopped_by"], "health.step_fall")
            self.only_warning(summary, "step_fall")
            self.assertEqual(summary["warnings"][0]["kind"], "round_off")
        self.assertEqual(len(checkpoints(self.work / "cold")), 2)

    def test_a_horizon_that_shrinks_leaves_no_energy(self):
        summary, _ = self.succeed("head_on", COARSE_MERGER + "time.end=45")
        self.only_warning(summary, "horizon_shrinks")
        self.assertIn("doubtful_energy", summary["waves"][0])
        self.assertNotIn("energy", summary["waves"][0])

    def test_a_star_that_leaves_its_box(self):
        summary, out = self.succeed(
            "tov", SMALL_STAR + "problem.rho_c=7.993e-3 well_balanced=false "
            "time.end=100")
        time = self.only_warning(summary, "rest_mass")["time"]
        mass = np.array(self.column(out / "matter.csv", "rest_mass"))
        lost = np.interp(time, self.column(out / "matter.csv", "time"),
                         1 - mass / mass[0])
        self.assertTrue(0.005 < lost < 0.1, lost)

    def test_harmonics_are_no_modes(self):
        summary, _ = self.succeed("tov", SMALL_STAR)
        self.only_warning(summary, "harmonics")
        first, *others = summary["modes_khz"]
        for mode in others:
            self.assertGreater(abs(mode / first - round(mode / first)), 0.03)

    def test_a_blow_up_tells_its_course_and_leaves_a_frame(self):
        result = self.launch("gauge_wave", BLOW_UP, "--out=lost")
        self.assertEqual(result.returncode, 1)
        found = re.search(
            r"not finite at x = \(.*?\), t = ([\d.e-]+).* level 1, and was "
            r"not limited; (\w+) grew first, .* the state at t = ([\d.e-]+)",
            result.stderr)
        self.assertIsNotNone(found, result.stderr)
        (time, _, values), = read_series(self.work / "lost/last_good.pvd")
        self.assertAlmostEqual(time, float(found[3]))
        self.assertTrue(0 < float(found[1]) - time < 0.05)
        self.assertTrue(np.isfinite(values[found[2]]).all())
        self.assertEqual(set(values["level"]), {0, 1})


class Output(Example):
    def test_damping_limits_the_step_on_a_coarse_level(self):
        boxes = [[[0] * 3, [2**k] * 3] for k in range(7, 1, -1)]
        far = (COARSE_MERGER + "mesh.upper=[256,256,256] time.end=10 "
               "refinement.levels=[1,2,3,4,5,6] "
               f"refinement.boxes={str(boxes).replace(' ', '')} ")
        norms = [self.column(self.succeed("head_on", far + every)[1]
                             / "constraints.csv", "H")[-1]
                 for every in ("output.every=10", "output.every=0.5")]
        self.assertAlmostEqual(norms[0] / norms[1], 1, delta=0.05)

    def test_a_white_dwarf_stays_with_any_rates(self):
        dwarf = (SMALL_STAR + "problem.gamma=1.3333333333 problem.K=0.46 "
                 "problem.rho_c=1e-8 time.end=2000 output.every=500 ")
        for rates in ("", "z4.kappa1=0.05 z4.kappa2=0.05"):
            summary, out = self.succeed("tov", dwarf + rates)
            self.assertEqual(summary["warnings"], [])
            rho = self.column(out / "centre.csv", "rho")
            self.assertLess(np.ptp(rho) / rho[0], 1e-3)

    def test_a_restart_with_another_interval_keeps_the_signal(self):
        collision = ("problem.masses=[0.5,0.5] mesh.reach=2 mesh.radius=64 "
                     "problem.positions=[[0,0,1.5],[0,0,-1.5]] waves.max_l=2 "
                     "waves.radii=[12] threads=1 ")
        whole, _ = self.succeed("binary", collision + "time.end=80")
        _, out = self.succeed("binary", collision + "time.end=30.3")
        parts, _ = self.succeed("binary", "time.end=80 output.every=1.6",
                                "--restart", "--out", out)
        self.assertAlmostEqual(
            parts["waves"][0]["energy"] / whole["waves"][0]["energy"], 1,
            delta=0.01)
        self.assertEqual(self.column(out / "strain.csv", "time")[0], 0)


if __name__ == "__main__":
    unittest.main()
