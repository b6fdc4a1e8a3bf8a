// The tables that most runs write.
#pragma once

#include <aderz4/analysis/constraints.hpp>
#include <aderz4/analysis/norms.hpp>
#include <aderz4/driver/run.hpp>
#include <aderz4/solver/fields.hpp>

#include <string>

namespace aderz4 {

/// Appends the L2 norm of each constraint to constraints.csv.
template <class System, int Dim, class Real>
void record_constraints(Run& run, const Fields<System, Dim, Real>& fields) {
  const auto norms = constraint_norms(fields);
  CsvRow row{{"time", static_cast<double>(fields.time())}};
  for (std::size_t k = 0; k < norms.size(); ++k) {
    row.emplace_back(System::constraint_names[k], norms[k].l2);
  }
  run.record("constraints", row);
}

/// Appends the error of a quantity to errors_NAME.csv. The last one stays in the summary.
template <class System, int Dim, class Real, class Solution, class Quantity>
void record_errors(Run& run, const Fields<System, Dim, Real>& fields, const Solution& exact,
                   const std::string& name, const Quantity& quantity) {
  const Norms error = error_norms(fields, exact, quantity);
  run.record("errors_" + name, {{"time", static_cast<double>(fields.time())},
                                {"l1", error.l1},
                                {"l2", error.l2},
                                {"linf", error.linf}});
  run.summary()["errors"][name] = {{"l1", error.l1}, {"l2", error.l2}, {"linf", error.linf}};
}

/// Writes a quantity and its exact values to profile_NAME.csv, along x through the mesh's centre.
template <class System, int Dim, class Real, class Solution, class Quantity>
void record_profile(Run& run, const Fields<System, Dim, Real>& fields, const Solution& exact,
                    const std::string& name, const Quantity& quantity) {
  const Mesh<Dim>& mesh = fields.mesh();
  Vector<Real> x{};
  for (int d = 1; d < Dim; ++d) {
    x[d] = static_cast<Real>((mesh.lower[d] + mesh.upper[d]) / 2);
  }
  const int points = std::max(100, mesh.cells[0] * (fields.degree() + 1));
  for (int i = 0; i < points; ++i) {
    x[0] = static_cast<Real>(std::lerp(mesh.lower[0], mesh.upper[0], (i + 0.5) / points));
    const auto expected = sample(fields.system(), exact, x, static_cast<Real>(fields.time()));
    run.record("profile_" + name, {{"x", static_cast<double>(x[0])},
                                   {"numerical", static_cast<double>(quantity(fields.evaluate(x)))},
                                   {"exact", static_cast<double>(quantity(expected))}});
  }
}

}  // namespace aderz4
