"""Run the examples under MPI, against the same runs without it."""

import os
import re
import resource
import signal
import subprocess
import unittest
from pathlib import Path

from example import (BLOW_UP, ROOT, SMALL_BINARY, SMALL_RINGDOWN, Example,
                     checkpoints, contents)

STAR = "mesh.cells=[3,3,3] time.end=4 output.every=1 "
PUNCTURES = ("degree=2 mesh.cells=[2,2,2] mesh.upper=[8,8,8] time.end=2 "
             "refinement.boxes=[] refinement.max_level=2 ")
RUNS = [
    ("gauge_wave", "mesh.cells=[10,2] time.end=0.3 output.every=0.1 "
     "probes.points=[[0.1,0]] probes.lines=[[[0,0],[0.4,0]]] "),
    ("gauge_wave", "mesh.cells=[4,3,5] time.end=0.1 "),
    ("linear_wave", "time.end=0.3 "),
    ("robust_stability", "time.end=0.3 "),
    ("black_hole_2d", "mesh.cells=[9,5] time.end=1 precision=float "),
    ("black_hole_2d", "mesh.cells=[4,2] degree=1 time.end=1 precision=quad "),
    ("black_hole_3d", "mesh.cells=[5,5,5] degree=2 problem.spin=0.5 "
     "time.end=1 fields.slices_z=[0] refinement.boxes=[[[1,1,1],[3,3,3]]] "
     "fields.layout=cells "),
    ("michel", "time.end=5 "),
    ("shock_tube", "mesh.cells=[20] refinement.max_level=2 time.end=0.1 "),
    ("shock_tube", "degree=0 scheme=weno time.end=0.05 "),
    ("tov", STAR + "degree=1 "),
    ("tov", "mesh.cells=[9,8,7] time.end=4 fields.variables=[\"H\"] "),
    ("head_on", PUNCTURES),
    ("star", "problem.separation=24 problem.velocity=0.2 mesh.resolution=2 "
     "mesh.radius=80 waves.radii=[30] time.end=4 "),
    ("custom_system", "time.end=0.3 "),
    ("ringdown", SMALL_RINGDOWN),
    ("scalar_field", "mesh.cells=[3,3,3] degree=2 time.end=0.5 "),
    ("puncture", "problem.momentum=0.8 problem.spin=0.3 mesh.resolution=2 "
     "mesh.radius=32 time.end=8 probes.points=[[1,2,3]] "),
    ("binary", SMALL_BINARY + "time.end=1 "),
]
FEW_CELLS = [("gauge_wave", "mesh.cells=[3] time.end=0.3 "),
             ("black_hole_2d", "mesh.cells=[2,2] time.end=0.5 "),
             ("shock_tube", "mesh.cells=[3] time.end=0.1 "),
             ("shock_tube", "mesh.cells=[3] degree=0 time.end=0.1 ")]
ENDLESS = "mesh.cells=[10,2] time.end=1e6 checkpoint.wall_seconds=0.02 "
EVERY_COUNT = bool(os.environ.get("ADERZ4_LONG_TESTS"))


def own_errors(result):
    """Without the box in which Open MPI 5 reports the exit status."""
    return re.sub(r"(?s)-{20,}\nprterun .*?-{20,}\n", "", result.stderr)


class SameResults(Example):
    def check(self, name, settings, counts):
        _, alone = self.succeed(name, settings)
        for ranks in counts:
            with self.subTest(f"{name} {settings} on {ranks}"):
                summary, out = self.succeed(name, settings, f"--ranks={ranks}",
                                            ranks=ranks)
                self.assertEqual(summary["ranks"], ranks)
                self.assert_same_run(out, alone)

    def test_every_example_writes_the_same_files(self):
        counts = [1, 2, 3, 4, 7]
        for k, (name, settings) in enumerate(RUNS):
            self.check(name, settings,
                       counts if EVERY_COUNT else [counts[(k + 2) % 5]])

    def test_with_more_ranks_than_cells(self):
        for name, settings in FEW_CELLS:
            self.check(name, settings, [5])

    def test_with_threads_in_each_rank(self):
        self.environment["OMP_NUM_THREADS"] = "2"
        self.check("gauge_wave", "mesh.cells=[6,6,6] time.end=0.03 ", [2])


class Restarts(Example):
    def test_from_three_ranks_on_one_and_on_four(self):
        for name, settings in (RUNS[6], RUNS[8], RUNS[11], RUNS[16]):
            whole, unbroken = self.succeed(name, settings)
            half = f"time.max_steps={whole['steps'] // 2}"
            for ranks in (0, 4):
                with self.subTest(f"{name} on {ranks}"):
                    _, out = self.succeed(name, settings + half, ranks=3)
                    self.succeed(name, "", "--restart", "--out", out,
                                 ranks=ranks)
                    self.assert_same_run(out, unbroken)


class Errors(Example):
    def assert_said_once(self, result, status, pattern):
        self.assertEqual(result.returncode, status, result.stderr)
        self.assertRegex(own_errors(result),
                         rf"\A\w+: error: .*{pattern}.*\n\Z")

    def start_endless(self, out):
        """Return the launcher, and the process number of its rank 1."""
        process = self.start("gauge_wave", ENDLESS, "--out", out, ranks=3)
        self.wait_for(process, lambda: len(checkpoints(out)) >= 2)
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        for child in children.read_text().split():
            environment = Path(f"/proc/{int(child)}/environ").read_bytes()
            if b"OMPI_COMM_WORLD_RANK=1" in environment.split(b"\0"):
                return process, int(child)
        self.fail("there is no rank 1")

    def assert_goes_on(self, out):
        last = checkpoints(out)[-1]
        steps = int(re.findall(r"\d+", last.stem)[0])
        further = f"time.max_steps={steps + 5} "
        result = self.launch("gauge_wave", further, "--restart", "--out", out)
        self.assertEqual(result.stderr, "")
        self.assertIn(f"restarting from {last}", result.stdout)
        _, unbroken = self.succeed("gauge_wave", ENDLESS + further)
        self.assert_same_run(out, unbroken)

    def test_bad_input_on_one_rank_or_on_all(self):
        on_rank_1 = ["sh", "-c", 'exec "$@" --set '
                     "degree=$((OMPI_COMM_WORLD_RANK == 1 ? 99 : 3))", "sh"]
        self.assert_said_once(
            self.launch("gauge_wave", ranks=3, through=on_rank_1),
            2, "degree = 99")
        self.assert_said_once(self.launch("gauge_wave", "", "--ranks=3",
                                          ranks=2), 2, "runs on 2")
        self.assertEqual(contents(self.work), {})

    def test_a_rank_count_that_is_none(self):
        for count in ("0", "-1", "two", "1.5"):
            result = subprocess.run(
                [ROOT / "examples/run", "michel", "--ranks", count],
                capture_output=True, text=True)
            self.assertEqual(result.returncode, 2)
            self.assertIn(f"--ranks {count}: must be", result.stderr)

    def test_a_blow_up(self):
        out = "--overwrite", "--out=lost"
        result = self.launch("gauge_wave", BLOW_UP, *out, ranks=3)
        self.assert_said_once(result, 1, "is not finite")
        self.assertEqual(own_errors(result),
                         self.launch("gauge_wave", BLOW_UP, *out).stderr)

    def test_a_write_that_fails_on_one_rank(self):
        out = self.work / "full"
        process, rank = self.start_endless(out)
        resource.prlimit(rank, resource.RLIMIT_FSIZE, (100, 100))
        process.stderr = process.communicate(timeout=60)[1]
        self.assert_said_once(process, 1, "cannot write .*too large")
        self.assertEqual(list(out.glob("checkpoints/*.partial")), [])
        self.assert_goes_on(out)

    def test_a_rank_that_is_killed_during_a_checkpoint(self):
        out = self.work / "killed"
        process, rank = self.start_endless(out)
        self.wait_for(process, lambda: any(out.glob("checkpoints/*.partial")))
        os.kill(rank, signal.SIGKILL)
        process.communicate(timeout=60)
        self.assertNotEqual(process.returncode, 0)
        self.assert_goes_on(out)

    def test_a_signal_to_one_rank_stops_all_with_a_checkpoint(self):
        out = self.work / "stopped"
        process, rank = self.start_endless(out)
        os.kill(rank, signal.SIGTERM)
        process.communicate(timeout=60)
        self.assertEqual(process.returncode, 128 + signal.SIGTERM)
        self.assertEqual(self.summary(out)["stopped_by"], "SIGTERM")
        self.assert_goes_on(out)


if __name__ == "__main__":
    unittest.main()
