"""Run the built examples as a user does. ADERZ4_EXAMPLES is their folder."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAMS = Path(os.environ["ADERZ4_EXAMPLES"])
ROOT = Path(__file__).resolve().parents[2]
SMALL_RINGDOWN = (
    "degree=2 mesh.cells=[2,2,2] mesh.upper=[8,8,8] refinement.levels=[2] "
    "refinement.boxes=[[[0,0,0],[2,2,2]]] problem.radius=7 problem.width=1 "
    "waves.radii=[3,6] waves.max_l=3 waves.min_frequency=2 "
    "output.every=0.5 time.end=2 ")
BLOW_UP = ("mesh.cells=[8] problem.amplitude=0.99 "
           "refinement.boxes=[[[-0.5],[0.375]]] ")
SMALL_BINARY = ("degree=1 mesh.radius=16 mesh.resolution=2 mesh.reach=8 "
                "waves.radii=[8] waves.max_l=2 horizons.max_l=2 "
                "mesh.least_nodes=0 ")


def contents(out):
    return {path.relative_to(out): path.read_bytes()
            for path in out.rglob("*") if path.is_file()}


def checkpoints(out):
    return sorted(out.glob("checkpoints/*.h5"))


class Example(unittest.TestCase):
    is_sound = False  # then no run that succeeds may give a warning

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="aderz4 'run' <$x> & ")
        self.addCleanup(scratch.cleanup)
        self.work = Path(scratch.name)
        # Plotting would take longer than most of these runs.
        self.environment = dict(os.environ, ADERZ4_PYTHON="true")

    def start(self, name, settings="", *arguments, ranks=0, through=(),
              **options):
        """With `ranks`, under MPI, and each rank `through` a command."""
        command = [PROGRAMS / name, *arguments]
        environment = dict(self.environment)
        if ranks:
            environment["LSAN_OPTIONS"] = "detect_leaks=0"  # Open MPI's own
            command = [ROOT / "examples/launch/run", str(ranks), *through,
                       PROGRAMS / f"{name}_mpi", *arguments]
        for setting in settings.split():
            command += ["--set", setting]
        options = {"stdout": subprocess.PIPE, **options}
        process = subprocess.Popen(
            command, cwd=self.work, env=environment, text=True,
            stderr=subprocess.PIPE, **options)
        self.addCleanup(process.terminate if ranks else process.kill)
        return process

    def launch(self, name, settings="", *arguments, **options):
        process = self.start(name, settings, *arguments, **options)
        out, errors = process.communicate(timeout=3600)
        return subprocess.CompletedProcess(name, process.returncode, out,
                                           errors)

    def succeed(self, name, settings="", *arguments, ranks=0):
        """Return the run's summary and its directory."""
        result = self.launch(name, settings, *arguments, ranks=ranks)
        self.assertEqual(result.returncode, 0, result.stderr)
        out = self.work / result.stdout.split("results in ")[1].strip()
        if self.is_sound:
            self.assertEqual(self.summary(out)["warnings"], [])
        return self.summary(out), out

    def summary(self, out):
        return json.loads((self.work / out / "summary.json").read_text())

    def column(self, path, name):
        with path.open() as file:
            return [float(row[name]) for row in csv.DictReader(file)]

    def assert_same_run(self, out, unbroken):
        def results(directory):
            summary = self.summary(directory)
            for key in ("threads", "ranks", "ns_per_node_update", "seconds",
                        "step_seconds", "peak_memory_bytes"):
                del summary[key]
            return summary, {
                path: data for path, data in contents(directory).items()
                if path.suffix in (".csv", ".asc", ".pvd", ".vti", ".vtu",
                                   ".partial")}

        summary, files = results(out)
        expected_summary, expected_files = results(unbroken)
        self.assertEqual(summary, expected_summary)
        self.assertEqual(sorted(files), sorted(expected_files))
        self.assertEqual(
            [path for path in files if files[path] != expected_files[path]],
            [])

    def wait_for(self, process, condition):
        while not condition():
            self.assertIsNone(process.poll())
