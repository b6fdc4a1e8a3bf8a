"""ADERZ4_INCLUDES has the compiler's directories, with colons between them."""

import os
import subprocess
from pathlib import Path


def solvers_ahead():
    """Declare the tests' solvers, so that only their interfaces compile.

    ADERZ4_DECLARATIONS lists the headers that do so.
    """
    return ("#define ADERZ4_COMPILED_AHEAD\n#define ADERZ4_WITH_IO\n"
            "#define ADERZ4_WITH_DRIVER\n#include <aderz4/quad.hpp>\n"
            + "".join(f'#include "{path}"\n' for path
                      in os.environ["ADERZ4_DECLARATIONS"].split(":")))


def check_syntax(unit, *more_directories):
    directories = [*more_directories,
                   *os.environ["ADERZ4_INCLUDES"].split(":")]
    compiler = os.environ["CXX"]
    all_errors = "-ferror-limit=0" if "clang" in compiler else "-fmax-errors=0"
    # Clang finds quadmath.h only among GCC's headers, next to this library.
    libgcc = subprocess.check_output([compiler, "-print-file-name=libgcc.a"],
                                     text=True)
    return subprocess.run(
        [compiler, "-std=c++20", "-fsyntax-only", all_errors, "-xc++", "-",
         *(f"-I{path}" for path in directories),
         f"-idirafter{Path(libgcc.strip()).parent}/include"],
        input=unit, capture_output=True, encoding="utf-8",
        env=dict(os.environ, LC_ALL="C"))
