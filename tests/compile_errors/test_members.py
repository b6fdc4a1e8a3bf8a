"""A member with a wrong signature, or a spacetime that is not there."""

import re
import sys
import unittest
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))
from support.compiler import check_syntax  # noqa: E402

PRELUDE = """
#include <aderz4/aderz4.hpp>
using namespace aderz4;
using U = std::array<double, 1>;
constexpr auto table = variable_table(TensorVariable{"u"});
struct Advection : DeclaredVariables<table> {
  template <class T> Speeds<T> speeds(const std::array<T, 1>&, int) const;
  template <class T> std::array<T, 1> flux(const std::array<T, 1>&, int) const;
};
struct Dust : DeclaredVariables<table> {};
extern const Fields<RelativisticEuler<>, 3> flat;
extern const Fields<Z4c<>, 3> conformal;
"""
# Each lacks const, static or constexpr, or has other arguments or results.
OF_A_SYSTEM = {
    "needs_gradient": "static bool @(int);",
    "has_flux": "constexpr bool @(int) const { return true; }",
    "is_monitored": "static constexpr bool @() { return true; }",
    "decides_admissibility": "bool @(int) const;",
    "parity": "static constexpr int @(int) { return 1; }",
    "falloff": "int @(int) const;",
    "fastest_rate": "double @();",
    "prepare": "template <class S> S @(const S&);",
    "source_minus_product": "template <class S> S @(const S&) const;",
    "flux_speeds": "Speeds<double> @(const U&, int) const;",
    "is_admissible": "template <class S> bool @(const S&);",
    "why_inadmissible": "int @(const U&) const;",
    "repair": "void @(U&) const;",
    "slope_variables": "template <class S> S @(const S&, int) const;",
    "with_slope_variables": "template <class S> S @(const S&) const;",
    "constraint_names": 'std::array<const char*, 1> @{"C"};',
    "constraints": "U @(const U&) const;",
    "derived_names": "static constexpr int @ = 1;",
    "derived": "U @(const U&);",
    "adm": "static int @(const U&);",
    "set_geometry": "static void @(U&);",
}
OF_A_MATTER = ["prepare", "flux", "source", "nonconservative_product",
               "speeds", "derived", "is_admissible", "why_inadmissible",
               "repair", "slope_variables", "fastest_rate", "primitives",
               "contact_flux"]
WITHOUT_SPACETIME = {
    "find_horizon(flat, Surface::sphere({}, 1))": "HasSpacetime",
    "HorizonTracker({}).update(flat)": "HasSpacetime",
    "psi4(flat, {1, 0, 0})": "HasSpacetime",
    "psi4_modes(flat, {})": "HasSpacetime",
    "LapseCriterion{}(flat)": "LapseCriterion needs a system with a spacetime",
    "extrema(conformal, lapse)": "use lapse_of<System>",
    "lapse(flat.evaluate({}))": "lapse needs a state with the spacetime",
}


class Members(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        """All in one unit, since the time goes to parsing the library."""
        cases = {"right": "static_assert(AderDGSolver<Advection, 1, 1>"
                          "::dimension == 1);"}
        for name, member in OF_A_SYSTEM.items():
            cases[name] = (
                f"struct S : Advection {{ {member.replace('@', name)} }};"
                "static_assert(AderDGSolver<S, 1, 1>::dimension == 1);")
        for name in OF_A_MATTER:
            cases[f"matter_{name}"] = (
                f"struct M : Dust {{ int {name}(char, char, char, char, char)"
                " const; }; WithMatter<Z4<>, M> system({}, {});")
        cases["heir"] = (
            "struct S : RelativisticEuler<> { int derived(char); };"
            "static_assert(AderDGSolver<S, 1, 1>::dimension == 1);")
        for k, call in enumerate(WITHOUT_SPACETIME):
            cases[f"flat_{k}"] = f"void f() {{ {call}; }}"
        errors = check_syntax(PRELUDE + "".join(
            f'namespace case_{name} {{\n#line 1 "case_{name}"\n{code}\n}}\n'
            for name, code in cases.items())).stderr
        cls.errors = errors
        cls.failed = re.findall(r"error: static.assert.*", errors)

    def test_the_right_system_passes(self):
        self.assertNotIn("case_right", self.errors)

    def test_each_member_is_named(self):
        for name in {*OF_A_SYSTEM, *OF_A_MATTER}:
            with self.subTest(name):
                signatures = [line for line in self.failed
                              if f"the member `{name}` must" in line]
                of_matter = [line for line in signatures
                             if "(adm, " in line or "as of a system" in line]
                self.assertEqual(len(of_matter), name in OF_A_MATTER)
                self.assertEqual(len(signatures) - len(of_matter),
                                 (name in OF_A_SYSTEM)
                                 + (name == "derived"))  # and the heir

    def test_a_missing_spacetime_is_named(self):
        for k, (call, message) in enumerate(WITHOUT_SPACETIME.items()):
            with self.subTest(call):
                self.assertIn(f"case_flat_{k}:", self.errors)
                if message == "HasSpacetime":
                    after = self.errors.split(f"case_flat_{k}:", 1)[1]
                    own = after.split(f"case_flat_{k + 1}")[0]
                    self.assertIn(message, own)
                else:
                    self.assertIn(message, "".join(self.failed))


if __name__ == "__main__":
    unittest.main()
