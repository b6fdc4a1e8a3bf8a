"""A folder of headers includes only itself and the folders before it."""

import re
import unittest
from pathlib import Path

HEADERS = Path(__file__).resolve().parents[1] / "include/aderz4"
LAYERS = ["core", "basis", "systems", "solutions", "mesh", "scheme", "solver",
          "analysis", "io", "driver", "compiled_ahead"]
# The last folder that each public header may include.
PUBLIC = {"aderz4.hpp": "analysis", "io.hpp": "io", "driver.hpp": "driver",
          "mpi.hpp": "core", "quad.hpp": "core"}
# The first part of the library that may include each optional dependency.
OPTIONAL = {"hdf5": "io", "zlib": "io", "toml++": "driver", "CLI": "driver",
            "nlohmann": "driver"}


def rank(path):
    first = Path(path).parts[0]
    return LAYERS.index(PUBLIC.get(first, first))


def includes():
    found = [(header.relative_to(HEADERS), name)
             for header in HEADERS.rglob("*.hpp")
             for name in re.findall(r'#\s*include\s*[<"](.*)[>"]',
                                    header.read_text())]
    assert found
    return found


class Layers(unittest.TestCase):
    def test_includes_point_one_way(self):
        for header, name in includes():
            self.assertNotIn("..", name, header)
            if name.startswith("aderz4/"):
                self.assertLessEqual(rank(name.removeprefix("aderz4/")),
                                     rank(header), (header, name))

    def test_the_core_needs_no_optional_package(self):
        for header, name in includes():
            package = re.split("[/.]", name)[0]
            self.assertLessEqual(LAYERS.index(OPTIONAL.get(package, "core")),
                                 rank(header), (header, name))
            if name in ("mpi.h", "aderz4/mpi.hpp"):
                self.assertEqual(header, Path("mpi.hpp"))


if __name__ == "__main__":
    unittest.main()
