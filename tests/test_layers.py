"""A folder of headers includes only itself and the folders before it."""

import re
import unittest
from pathlib import Path

HEADERS = Path(__file__).resolve().parents[1] / "include/aderz4"
LAYERS = ["core", "basis", "systems", "solutions", "mesh", "scheme", "solver",
          "analysis", "io", "driver"]


class Layers(unittest.TestCase):
    def test_includes_point_one_way(self):
        headers = list(HEADERS.glob("*/**/*.hpp"))
        self.assertTrue(headers)
        for header in headers:
            own = LAYERS.index(header.relative_to(HEADERS).parts[0])
            for folder in re.findall(r"#include <aderz4/(\w+)",
                                     header.read_text()):
                self.assertIn(folder, LAYERS[:own + 1], header)


if __name__ == "__main__":
    unittest.main()
