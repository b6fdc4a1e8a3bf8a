"""The harness's counts and reports. Nothing here depends on a timing."""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / "benchmarks"
PROGRAMS = Path(os.environ["ADERZ4_BENCHMARKS"])

sys.path.append(str(SCRIPTS))
import report  # noqa: E402
import von_neumann  # noqa: E402
from scaling import model  # noqa: E402


class Harness(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="aderz4 'bench' ")
        self.addCleanup(scratch.cleanup)
        self.work = Path(scratch.name)

    def launch(self, program, *arguments):
        return subprocess.run(
            [sys.executable, SCRIPTS / "report.py", PROGRAMS / program,
             "--seconds=0.001", "--repetitions=2", *arguments],
            cwd=self.work, text=True, capture_output=True)

    def results(self, out):
        return json.loads((self.work / out / "benchmarks.json").read_text())

    def test_a_users_system_is_counted_and_compared(self):
        self.launch("own_benchmarks", "--out=a")
        costs = {row["name"]: row for row in self.results("a")["costs"]}
        # Three fluxes u * u / 2; and six faces, each a multiply and an add.
        self.assertEqual(costs["physics/burgers"]["flops"], 6)
        self.assertEqual(costs["corrector/burgers"]["flops"], 12)
        if not os.getenv("ADERZ4_SANITIZED"):  # which replaces glibc's heap
            self.assertGreater(costs["step/burgers"]["bytes"], 8)
        self.assertTrue((self.work / "a/costs.png").exists())
        self.assertIn("of before",
                      self.launch("own_benchmarks", "--against=a").stdout)
        for argument, text in (("--out=a", "holds results"),
                               ("--against=b", "No such file"),
                               ("--filter=z4", "matches nothing")):
            result = self.launch("own_benchmarks", argument)
            self.assertEqual(result.returncode, 2)
            self.assertIn(text, result.stderr)

    def test_the_suite_measures_kernels_and_errors(self):
        self.launch("suite", "--out=a",
                    "--filter=^(derivatives|recovery)|accuracy/N=2/[24]/")
        results = self.results("a")
        costs = {row["name"]: row for row in results["costs"]}
        self.assertEqual(costs["derivatives/z4 N=3"]["flops"], 48 * 3 * 7)
        self.assertIn("recovery/einstein-euler N=3", costs)
        coarse, fine = (run["error"] for run in results["work_precision"])
        self.assertGreater(coarse / fine, 4)
        self.assertTrue((self.work / "a/work_precision.png").exists())

    def test_a_whole_run_is_split_by_part_and_by_level(self):
        def launch(*arguments):
            return subprocess.run(
                [sys.executable, SCRIPTS / "whole_runs.py", "--out=a",
                 "--programs", os.environ["ADERZ4_EXAMPLES"],
                 "--set=time.max_steps=3", *arguments],
                cwd=self.work, text=True, capture_output=True)

        self.assertIn("matches nothing", launch("--filter=z4").stderr)
        self.assertIn("by level", launch("--filter=kelvin").stdout)
        self.assertIn("holds results", launch("--filter=kelvin").stderr)
        run = json.loads((self.work / "a/whole_runs.json").read_text())[
            "runs"]["kelvin_helmholtz"]
        self.assertGreater(run["seconds"]["means"], 0)
        self.assertEqual(run["seconds"]["polynomials"], 0)
        self.assertGreaterEqual(run["seconds"]["other"], 0)
        self.assertGreater(len(run["cell_updates"]), 1)

    def test_the_report_of_known_times(self):
        def run(name, ns, **counters):
            return {"name": f"{name}/real_time", "run_type": "iteration",
                    "family_index": 0, "real_time": ns, **counters}

        step = {"nodes": 10, "cores": 2, "flops": 5000, "word": 4}
        results = report.results_of({"context": {}, "benchmarks": [
            run("peak", 4, nodes=2, flops=200),
            run("step/a", 900, **step), run("step/a", 500, **step),
            run("2/1", 1e9, degree=2, cells=1, error=0.1),
            run("2/2", 1e11, degree=2, cells=2, error=0.001),
            run("3/1", 2e10, degree=3, cells=1, error=0.1),
            run("3/2", 8e10, degree=3, cells=2, error=0.001)]})
        self.assertEqual(results["costs"], [
            {"name": "step/a", "ns": 100, "peak_flops": 10000, "flops": 5000,
             "share_of_peak": 0.25}])
        self.assertEqual([(row["degree"], round(row["seconds"]))
                          for row in results["cheapest_degrees"]],
                         [(2, 10), (3, 80)])

    def test_the_analysis_finds_the_limit_of_the_step_in_each_dimension(self):
        for dimensions in (1, 2, 3):
            scheme = argparse.Namespace(degree=1, dimensions=dimensions,
                                        order=None, viscosity=1, phases=3)
            self.assertLess(von_neumann.growth(scheme, 1), 1e-12)
            # A step multiplies a sawtooth by 1 - 2 cfl.
            self.assertAlmostEqual(von_neumann.growth(scheme, 1.05),
                                   math.log(1.1) * 3 * dimensions / 1.05)

    def test_the_scaling_model_counts_the_faces_of_cubes(self):
        options = argparse.Namespace(
            messages=PROGRAMS / "messages", cores_per_machine=8, threads=1,
            latency_us=0, bandwidth_gb=1e9)
        cubes = model.Model(options, cell_seconds=3, face_seconds=2)
        self.assertEqual(cubes.sizes(16, 64, 1), {
            "cells": 64, "inner_cells": 8, "shared_faces": 6 * 16, "peers": 6,
            "leaving_faces": 6 * 64, "trace_bytes": 16 * 2 * 54 * 8})
        self.assertRegex(cubes.row("weak", 16, 64), r" 50% \|$")


if __name__ == "__main__":
    unittest.main()
