"""The manual's links lead somewhere, and its code compiles."""

import ast
import re
import subprocess
import sys
import unittest

from manual import BLOCK, PAGES, ROOT, blocks, is_program

sys.path.append(str(ROOT / "tests"))
from support.compiler import check_syntax, solvers_ahead  # noqa: E402

# Pages whose programs the packaging tests build and run.
RUN_ELSEWHERE = {"README.md", "first-driver.md", "embedding.md",
                 "punctures.md"}
# What cannot stand in a function.
DECLARATION = re.compile(
    r"^(struct .*?^};|static constexpr auto slots[^\n]*"
    r"|const benchmarks::.*?^}\);|#include [^\n]*)$",
    re.DOTALL | re.MULTILINE)


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them."""
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)}


def links(page):
    """The file and the anchor of each link within the project."""
    for link in re.findall(r"(?<!\[)\]\(([^)]*)\)", prose(page)):
        if "://" not in link:
            path, _, anchor = link.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def as_function(page, line, code):
    place = f'\n#line {line} "{page}"\n'
    declarations = "\n".join(found for found in DECLARATION.findall(code)
                             if not found.startswith("#"))
    body = DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), code)
    name = re.sub(r"\W", "_", f"{page.stem}_{line}")
    return (f"namespace manual::{name} {{{place}{declarations}\n"
            f"void snippet() {{{place}{body}}}}}\n")


class Links(unittest.TestCase):
    def test_links_lead_somewhere(self):
        broken = [(page.name, target.name, anchor)
                  for page in PAGES for target, anchor in links(page)
                  if not target.exists()
                  or (anchor and anchor not in anchors(target))]
        self.assertEqual(broken, [])

    def test_each_page_and_picture_is_linked(self):
        index = {target for target, _ in links(ROOT / "docs/README.md")}
        self.assertEqual(set(PAGES) - index,
                         {ROOT / "README.md", ROOT / "docs/README.md"})
        linked = {target for page in PAGES for target, _ in links(page)}
        self.assertEqual(set(ROOT.glob("docs/**/*.png")) - linked, set())

    def test_named_files_exist(self):
        named = {(file.name, path)
                 for file in [*PAGES, *ROOT.glob("include/**/*.hpp")]
                 for path in re.findall(
                     r"(?<![\w/])(?:docs|examples|tests|benchmarks|\.ci)"
                     r"/[\w/]*(?:run\b|\.\w+)", file.read_text("utf-8"))}
        self.assertTrue(named)
        self.assertEqual(
            [pair for pair in named if not (ROOT / pair[1]).exists()], [])


class Snippets(unittest.TestCase):
    def test_scripts_parse(self):
        for page in PAGES:
            for _, code in blocks(page, "python"):
                ast.parse(code, page)
            for _, code in blocks(page, "sh"):
                subprocess.run(["bash", "-n"], input=code.encode(), check=True)

    def test_cpp_compiles(self):
        functions = []
        for page in PAGES:
            for line, code in blocks(page, "cpp"):
                if is_program(code):
                    self.assertIn(page.name, RUN_ELSEWHERE)
                else:
                    functions.append(as_function(page, line, code))
        self.assertTrue(functions)
        result = check_syntax(
            solvers_ahead() + '#include "context.hpp"\n' + "".join(functions),
            ROOT / "tests/docs", ROOT / "benchmarks")
        self.assertEqual(result.returncode, 0, result.stderr[:20000])


if __name__ == "__main__":
    unittest.main()
