"""Threads that use MPI at once get right results, or a clear end."""

import os
import subprocess
import unittest
from pathlib import Path

LAUNCH = Path(__file__).parents[2] / "examples/launch/run"


def run(mode):
    return subprocess.run(
        [LAUNCH, "2", os.environ["ADERZ4_PROGRAM"], mode], text=True,
        capture_output=True, timeout=600,
        env=dict(os.environ, LSAN_OPTIONS="detect_leaks=0",
                 OMP_NUM_THREADS="2"))


class Threads(unittest.TestCase):
    def test_with_a_communicator_each(self):
        self.assertEqual(run("own").stdout, "0 wrong\n" * 2)

    def test_with_one_communicator_or_too_low_a_level(self):
        for mode in ("shared", "funneled"):
            result = run(mode)
            self.assertNotEqual(result.returncode, 0)
            self.assertIn("a Communicator of their own", result.stderr)


if __name__ == "__main__":
    unittest.main()
