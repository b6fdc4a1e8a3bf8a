"""Build the manual's programs in another project, by each route."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "docs"))
from manual import ROOT, blocks, program_in  # noqa: E402


def run(*command, cwd=None, **environment):
    result = subprocess.run(
        [str(word) for word in command], cwd=cwd, capture_output=True,
        text=True, env=dict(os.environ, **environment))
    if result.returncode != 0:
        raise AssertionError(f"{command}\n{result.stdout}\n{result.stderr}")
    return result.stdout


class Packaging(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="aderz4 host ")
        self.addCleanup(scratch.cleanup)
        self.work = Path(scratch.name)
        self.build = self.work / "host build"
        self.library = self.work / "library"
        shutil.copytree(ROOT, self.library, ignore=shutil.ignore_patterns(
            ".git", "build", "runs"))

    def configure_host(self, *options):
        """Return the compile commands."""
        host = shutil.copytree(ROOT / "tests/packaging/host",
                               self.work / "host")
        (host / "main.cpp").write_text(program_in("README.md"))
        (host / "puncture.cpp").write_text(program_in("docs/punctures.md"))
        (host / "own_loop.cpp").write_text(program_in("docs/embedding.md"))
        run("cmake", "-S", host, "-B", self.build,
            "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
            *options)
        commands = (self.build / "compile_commands.json").read_text()
        self.assertNotRegex(commands, "-march|-ffast-math|-ffp-contract")
        return commands

    def rows_of(self, program):
        """Build and run it, and return the numbers that it prints."""
        run("cmake", "--build", self.build, "--target", program)
        return [[float(number) for number in re.findall(r"= ([^,]+)", line)]
                for line in run(self.build / program).splitlines()]

    def check_black_hole(self):
        """The README's driver."""
        rows = self.rows_of("host")
        self.assertEqual([time for time, _ in rows], [0, 1, 2, 3, 4])
        self.assertTrue(9e-4 < rows[0][1] <= 1e-3, rows)
        self.assertTrue(0 < rows[-1][1] < 1e-4, rows)

    def check_puncture(self):
        rows = self.rows_of("puncture")
        self.assertEqual([row[0] for row in rows], [0, 5, 10, 15, 20])
        for _, mass, angular_momentum in rows:
            self.assertAlmostEqual(mass, 1, delta=0.003)
            self.assertAlmostEqual(angular_momentum, 0.5, delta=0.003)

    def check_own_loop(self):
        """Two solvers in turn, at once, and at once with threads each."""
        run("cmake", "--build", self.build, "--target", "own_loop")
        (output,) = {run(self.build / "own_loop", OMP_NUM_THREADS=threads,
                         OMP_MAX_ACTIVE_LEVELS=levels) for threads, levels
                     in (("1", "1"), ("2", "1"), ("2,3", "2"))}
        weak, strong = (float(line.split()[0]) for line in output.splitlines())
        self.assertTrue(0 < weak < strong < 1e-6, output)

    def check_first_driver(self, prefix):
        """The manual's black hole, with parameters and a restart."""
        page = "docs/first-driver.md"
        host = self.work / "first driver"
        host.mkdir()
        (host / "main.cpp").write_text(program_in(page))
        (host / "CMakeLists.txt").write_text(blocks(page, "cmake")[0][1])
        run("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}",
            "-DCMAKE_CXX_FLAGS=-O1", cwd=host)
        run("cmake", "--build", "build", cwd=host)
        own = run("nm", "--demangle", "--defined-only",
                  host / "build/CMakeFiles/hole.dir/main.cpp.o")
        self.assertIn("kicked_hole", own)
        for part in ("DGStepper", "volume_terms", "CLI::"):
            self.assertNotIn(part, own)
        run("build/hole", "--set=problem.kick=0.01", "--set=time.end=0.1",
            cwd=host)
        run("build/hole", "--restart", "--set=time.end=0.2", cwd=host)
        summary = json.loads((host / "runs/hole/summary.json").read_text())
        self.assertEqual(summary["time"], 0.2)
        self.assertTrue(0.009 < summary["deviation"]["initial"] <= 0.01)
        first = (host / "runs/hole/lapse.csv").read_text().splitlines()[1]
        self.assertAlmostEqual(float(first.split(",")[1]),
                               math.exp(0.01) / math.sqrt(2), delta=1e-3)
        scripts = prefix / "share/aderz4"
        run(sys.executable, scripts / "plot.py", "runs/hole", cwd=host)
        self.assertTrue((host / "runs/hole/hole.png").exists())
        tables = run(sys.executable, "-c", "import pathlib, plot; print(*("
                     "panel.keywords['path'].stem for panel in "
                     "plot.choose_panels(pathlib.Path('runs/hole'), "
                     "{'name': 'hole', 'time': 0.2})))",
                     cwd=host, PYTHONPATH=str(scripts))
        self.assertEqual(tables.split(), ["deviation", "lapse"])

    def test_find_package(self):
        run("cmake", "--preset", "library", cwd=self.library)
        run("cmake", "--install", self.library / "build/library",
            "--prefix", self.work / "installed")
        shutil.rmtree(self.library)
        prefix = (self.work / "installed").rename(self.work / "moved")
        commands = self.configure_host("-DROUTE=find_package",
                                       f"-DCMAKE_PREFIX_PATH={prefix}")
        self.assertIn("-fopenmp", commands)
        self.check_black_hole()
        run("cmake", "-S", self.work / "host", "-B", self.work / "bare",
            "-DROUTE=optional", f"-DCMAKE_PREFIX_PATH={prefix}")

    def test_archive(self):
        run("cmake", "--preset", "library", cwd=self.library)
        run("cmake", "--build", "--preset", "library", "--target", "package",
            cwd=self.library)
        (archive,) = self.library.glob("build/library/aderz4-*.tar.gz")
        run("tar", "-xf", archive, "-C", self.work)
        shutil.rmtree(self.library)
        (prefix,) = self.work.glob("aderz4-*")
        self.check_first_driver(prefix)

    def test_add_subdirectory(self):
        commands = self.configure_host("-DROUTE=add_subdirectory",
                                       f"-DSOURCE={self.library}")
        self.assertIn("-fopenmp", commands)
        self.check_own_loop()

    def test_fetch_content(self):
        git = ["git", "-C", self.library, "-c", "user.name=test",
               "-c", "user.email=test@example.invalid",
               "-c", "commit.gpgsign=false"]
        run(*git, "init", "--initial-branch=main")
        run(*git, "add", ".")
        run(*git, "commit", "-m", "The library")
        commands = self.configure_host("-DROUTE=FetchContent",
                                       f"-DSOURCE={self.library.as_uri()}",
                                       "-DADERZ4_OPENMP=OFF")
        self.assertNotIn("-fopenmp", commands)
        self.check_puncture()


if __name__ == "__main__":
    unittest.main()
