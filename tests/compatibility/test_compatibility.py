"""What users wrote and stored with a release still works."""

import json
import sys
import tarfile
import unittest
from pathlib import Path

TESTS = Path(__file__).parents[1]
sys.path += [str(TESTS), str(TESTS / "examples")]
from example import ROOT, Example  # noqa: E402
from support.compiler import check_syntax, solvers_ahead  # noqa: E402

RELEASES = sorted(TESTS.glob("data/release-*.tar.xz"))


class Released(Example):
    def folders(self, name):
        """That folder of each release, unpacked."""
        self.assertTrue(RELEASES)
        for archive in RELEASES:
            with tarfile.open(archive) as files:
                files.extractall(self.work / archive.name)
            yield self.work / archive.name / name


class Programs(Released):
    def assert_compiles(self, unit, *directories):
        result = check_syntax(unit, *directories)
        self.assertEqual(result.returncode, 0, result.stderr[:20000])

    def test_the_examples_and_the_manual_compile(self):
        """In one unit, since the time goes to what they share."""
        for release in self.folders("."):
            programs = sorted([*release.glob("examples/*.cpp"),
                               *release.glob("manual/programs/*.cpp")])
            self.assertGreater(len(programs), 10)
            headers = sorted(release.glob("examples/support/*.hpp"))
            self.assert_compiles(
                '#define ADERZ4_MAX_DEGREE 1\n#define ADERZ4_PYTHON ""\n'
                '#define ADERZ4_PLOT_SCRIPT ""\n' + solvers_ahead()
                + "".join(f"#include <{path.relative_to(release)}>\n"
                          for path in headers)
                + "#include <manual/snippets.cpp>\n"
                + "".join(f"namespace program_{k} {{\n"
                          f"#include <{path.relative_to(release)}>\n}}\n"
                          for k, path in enumerate(programs)),
                release, ROOT / "benchmarks")


class Runs(Released):
    def stored_runs(self):
        runs = [run for folder in self.folders("runs")
                for run in sorted(folder.iterdir())]
        self.assertGreater(len(runs), 4)
        return runs

    def restart(self, run, settings):
        name = self.summary(run)["name"]
        return self.succeed(name, settings, "--restart", "--out", run)[0]

    def test_each_opens_with_the_state_that_it_stored(self):
        for run in self.stored_runs():
            with self.subTest(run.name):
                stored = self.summary(run)
                opened = self.restart(run, "time.max_steps=0")
                for key in ("state_hash", "steps", "time"):
                    self.assertEqual(opened[key], stored[key])

    def test_each_ends_as_it_did_in_its_release(self):
        for run in self.stored_runs():
            with self.subTest(run.name):
                expected = json.loads((run / "unbroken.json").read_text())
                summary = self.restart(run, "time.max_steps=1000000")
                if summary["name"] == "shock_tube":
                    expected = self.without_errors(run, expected)
                for table, columns in expected.items():
                    for name, values in columns.items():
                        self.assert_close(self.column(run / table, name),
                                          values, f"{table}: {name}")

    def without_errors(self, run, expected):
        """Release 0.1.0 limited a fluid in variables that spoil a contact.

        So its tubes end otherwise, but as well, and with the same mass.
        """
        self.assertLess(self.column(run / "errors_rho.csv", "l1")[-1],
                        1.1 * expected["errors_rho.csv"]["l1"][-1])
        del expected["matter.csv"]["min_density"]
        return {"matter.csv": expected["matter.csv"]}

    def assert_close(self, found, expected, label):
        """Another processor rounds otherwise."""
        self.assertEqual(len(found), len(expected), label)
        tolerance = 1e-6 * max(map(abs, expected)) + 1e-11
        for value, wanted in zip(found, expected):
            self.assertAlmostEqual(value, wanted, msg=label, delta=tolerance)


if __name__ == "__main__":
    unittest.main()
