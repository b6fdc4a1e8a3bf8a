"""ADERZ4_INCLUDES has the compiler's directories, with colons between them."""

import os
import subprocess


def check_syntax(unit, *more_directories):
    directories = [*more_directories,
                   *os.environ["ADERZ4_INCLUDES"].split(":")]
    compiler = os.environ["CXX"]
    all_errors = "-ferror-limit=0" if "clang" in compiler else "-fmax-errors=0"
    return subprocess.run(
        [compiler, "-std=c++20", "-fsyntax-only", all_errors, "-xc++", "-",
         *(f"-I{path}" for path in directories)],
        input=unit, capture_output=True, encoding="utf-8",
        env=dict(os.environ, LC_ALL="C"))
