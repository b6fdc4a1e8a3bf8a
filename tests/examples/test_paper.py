"""The script that runs the paper's experiments, each cut to its start."""

import subprocess
import sys
import unittest

import numpy as np

from example import ROOT, Example, contents

sys.path.insert(0, str(ROOT / "examples/scripts"))
from aderz4 import Run  # noqa: E402
from paper import EXPERIMENTS  # noqa: E402


class Paper(Example):
    def script(self, *arguments):
        return subprocess.run(
            [sys.executable, ROOT / "examples/scripts/paper.py", "--pictures",
             "pictures", *arguments],
            cwd=self.work, env=self.environment, capture_output=True,
            text=True)

    def test_each_experiment_starts_and_is_drawn(self):
        # These differ from hole_a099 only in their spin and cells.
        names = set(EXPERIMENTS) - {"hole_a0", "hole_a05"}
        result = self.script(*names, "--set", "time.end=0.001")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertNotIn("fails", result.stdout)
        self.assertEqual(
            {path.stem for path in self.work.glob("pictures/*.png")}, names)
        self.check_meshes()
        x, alpha = self.drawn("gauge_wave", panel=0)
        np.testing.assert_allclose(
            alpha**2, 1 - 0.1 * np.sin(2 * np.pi * (x - 0.001)), atol=1e-6)
        r, alpha = self.drawn("hole_2d", panel=1)
        np.testing.assert_allclose(alpha**-2, 1 + 2 / r, rtol=1e-3)

    def check_meshes(self):
        """Each of the paper's meshes is at least started."""
        cells = [Run(path.parent).parameters.get("mesh", {}).get("cells")
                 for path in self.work.glob("runs/paper/*/summary.json")]
        for of_paper in ([4, 4], [100, 4], [50, 32], [80, 40], [20] * 3,
                         [30] * 3):
            self.assertIn(of_paper, cells)

    def drawn(self, name, panel):
        """The numerical points in one panel of a figure."""
        figure = EXPERIMENTS[name].draw(Run(self.work / "runs/paper" / name))
        (line,) = [line for line in figure.axes[panel].lines
                   if line.get_label() == "numerical"]
        self.assertGreater(len(line.get_xdata()), 30)
        return line.get_xydata().T

    def test_the_manuals_pictures_are_the_scripts(self):
        self.assertLessEqual(
            {path.stem for path in ROOT.glob("docs/paper/*.png")},
            set(EXPERIMENTS))

    def test_a_finished_run_is_kept(self):
        self.script("linear_wave", "--set", "time.end=0.1")
        before = contents(self.work / "runs")
        result = self.script("linear_wave", "--set", "time.end=0.1")
        self.assertIn("| t = 0.1 |", result.stdout)
        self.assertEqual(contents(self.work / "runs"), before)

    def test_a_failed_run_is_not_drawn(self):
        result = self.script("linear_wave", "--set", "time.cfl=2")
        self.assertEqual(result.returncode, 1)
        self.assertIn("time.cfl = 2", result.stderr)
        self.assertEqual(contents(self.work / "pictures"), {})

    def test_an_unknown_name_is_refused(self):
        result = self.script("figure")
        self.assertEqual(result.returncode, 2)
        self.assertIn("no experiment 'figure'", result.stderr)


if __name__ == "__main__":
    unittest.main()
