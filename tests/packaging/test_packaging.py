"""Build the README's driver in another project, by each route."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def run(*command, cwd=None):
    result = subprocess.run([str(word) for word in command], cwd=cwd,
                            capture_output=True, text=True)
    if result.returncode != 0:
        raise AssertionError(f"{command}\n{result.stdout}\n{result.stderr}")
    return result.stdout


class Packaging(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="aderz4 host ")
        self.addCleanup(scratch.cleanup)
        self.work = Path(scratch.name)
        self.library = self.work / "library"
        shutil.copytree(ROOT, self.library, ignore=shutil.ignore_patterns(
            ".git", "build", "runs"))

    def check_host(self, *options):
        """Return the host's compile commands."""
        host = shutil.copytree(ROOT / "tests/packaging/host",
                               self.work / "host")
        readme = (ROOT / "README.md").read_text()
        driver = re.search(r"```cpp\n(.*?)```", readme, re.DOTALL)[1]
        (host / "main.cpp").write_text(driver)
        build = self.work / "host build"
        run("cmake", "-S", host, "-B", build, "-DCMAKE_BUILD_TYPE=Release",
            "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *options)
        run("cmake", "--build", build)

        os.environ["OMP_WAIT_POLICY"] = "passive"
        last_line = run(build / "host").splitlines()[-1]
        time, error = map(float, re.findall(r"= ([-+.e\d]+)", last_line))
        self.assertEqual(time, 1)
        self.assertTrue(0 < error < 1e-6, last_line)

        commands = (build / "compile_commands.json").read_text()
        self.assertNotRegex(commands, "-march|-ffast-math|-ffp-contract")
        return commands

    def test_find_package(self):
        run("cmake", "--preset", "library", cwd=self.library)
        run("cmake", "--install", self.library / "build/library",
            "--prefix", self.work / "installed")
        shutil.rmtree(self.library)
        prefix = (self.work / "installed").rename(self.work / "moved")
        commands = self.check_host("-DROUTE=find_package",
                                   f"-DCMAKE_PREFIX_PATH={prefix}")
        self.assertIn("-fopenmp", commands)

    def test_add_subdirectory(self):
        commands = self.check_host("-DROUTE=add_subdirectory",
                                   f"-DSOURCE={self.library}",
                                   "-DADERZ4_OPENMP=OFF")
        self.assertNotIn("-fopenmp", commands)

    def test_fetch_content(self):
        git = ["git", "-C", self.library, "-c", "user.name=test",
               "-c", "user.email=test@example.invalid",
               "-c", "commit.gpgsign=false"]
        run(*git, "init", "--initial-branch=main")
        run(*git, "add", ".")
        run(*git, "commit", "-m", "The library")
        commands = self.check_host("-DROUTE=FetchContent",
                                   f"-DSOURCE={self.library.as_uri()}")
        self.assertIn("-fopenmp", commands)


if __name__ == "__main__":
    unittest.main()
