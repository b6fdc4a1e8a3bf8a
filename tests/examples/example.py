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


class Example(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="aderz4 'run' <$x> & ")
        self.addCleanup(scratch.cleanup)
        self.work = Path(scratch.name)
        # Plotting would take longer than most of these runs.
        self.environment = dict(os.environ, ADERZ4_PYTHON="true")

    def start(self, name, settings="", *arguments, **options):
        command = [PROGRAMS / name, *arguments]
        for setting in settings.split():
            command += ["--set", setting]
        options = {"stdout": subprocess.PIPE, **options}
        process = subprocess.Popen(
            command, cwd=self.work, env=self.environment, text=True,
            stderr=subprocess.PIPE, **options)
        self.addCleanup(process.kill)
        return process

    def launch(self, name, settings="", *arguments, **options):
        process = self.start(name, settings, *arguments, **options)
        out, errors = process.communicate()
        return subprocess.CompletedProcess(name, process.returncode, out,
                                           errors)

    def succeed(self, name, settings="", *arguments):
        """Return the run's summary and its directory."""
        result = self.launch(name, settings, *arguments)
        self.assertEqual(result.returncode, 0, result.stderr)
        out = self.work / result.stdout.split("results in ")[1].strip()
        return self.summary(out), out

    def summary(self, out):
        return json.loads((self.work / out / "summary.json").read_text())

    def column(self, path, name):
        with path.open() as file:
            return [float(row[name]) for row in csv.DictReader(file)]
