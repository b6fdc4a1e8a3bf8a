"""A wrong policy fails with a message that names what is missing."""

import re
import sys
import unittest
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))
from support.compiler import check_syntax  # noqa: E402

MESSAGES = {
    "NO_VARIABLES": "HasVariables.*variables",
    "NO_SPEEDS": "HasSpeeds.*system.speeds",
    "NO_TERMS": "HasFluxSourceOrProduct",
    "SOURCE_NOT_CONST": "SourceFitsIfPresent",
    "WRONG_DEGREE": "DegreeFrom1To7",
    "WRONG_DIMENSION": "DimensionFrom1To3",
    "WRONG_RIEMANN_SOLVER": "RiemannSolver.*R::solve",
    "WRONG_LIMITER": "Limiter.*NoLimiter",
    "WRONG_PRECISION": "EquilibriumHasSolversPrecision",
    "WRONG_PREDICTOR": "Predictor.*tableau",
}


def diagnostics_by_mistake():
    """All in one unit, since the time goes to parsing the library."""
    source = Path(__file__).with_name("wrong_policies.cpp").read_text()
    unit = source + "static_assert(Solver::dimension == 1);\n" + "".join(
        f'#define {name}\nnamespace with_{name} {{\n#line 1 "{name}"\n'
        f"{source}}}\n#undef {name}\n" for name in MESSAGES)
    errors = check_syntax(unit).stderr
    before, *found = re.split(r"^(\w+):\d+:\d+: error", errors, flags=re.M)
    first_errors = {}
    for name, text in zip(found[::2], found[1::2]):
        first_errors.setdefault(name, text)
    return before, first_errors


class CompileErrors(unittest.TestCase):
    def test_each_mistake_is_named(self):
        without_mistake, diagnostics = diagnostics_by_mistake()
        self.assertNotIn("error", without_mistake)
        for name, message in MESSAGES.items():
            with self.subTest(name):
                self.assertRegex(diagnostics.get(name, ""),
                                 f"(?s)constraint.*{message}")


if __name__ == "__main__":
    unittest.main()
