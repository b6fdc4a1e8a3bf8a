// The tables that most runs write.
#pragma once

#include <aderz4/analysis/constraints.hpp>
#include <aderz4/analysis/deviation.hpp>
#include <aderz4/analysis/line_cut.hpp>
#include <aderz4/analysis/norms.hpp>
#include <aderz4/driver/norm_records.hpp>
#include <aderz4/driver/run.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <optional>
#include <string>
#include <string_view>

namespace aderz4 {

/// Appends the L2 norm of each constraint to constraints.csv: in a Region, or with a snapshot that
/// of its change.
template <class System, int Dim, class Real, class... RegionOrSnapshot>
void record_constraints(Run& run, const Fields<System, Dim, Real>& fields,
                        const RegionOrSnapshot&... more) {
  const auto norms = constraint_norms(fields, more...);
  CsvRow row{{"time", static_cast<double>(fields.time())}};
  for (std::size_t k = 0; k < norms.size(); ++k) {
    row.emplace_back(System::constraint_names[k], norms[k].l2);
  }
  run.record("constraints", row);
}

/// Prints the constraints of imported initial data, and keeps their norms in the summary. So it
/// does with K₀, which changes the slicing unless it is 0.
template <class System, int Dim, class Real>
void record_import(Run& run, const Fields<System, Dim, Real>& fields) {
  const auto norms = constraint_norms(fields);
  run.log() << "constraints of the imported data (L2, largest):\n";
  for (std::size_t k = 0; k < norms.size(); ++k) {
    detail::summarise_norms(run, "import", System::constraint_names[k], norms[k]);
    run.log() << detail::message("  ", std::left, std::setw(12), System::constraint_names[k],
                                 std::scientific, std::setprecision(2), norms[k].l2, "  ",
                                 norms[k].linf, "\n");
  }
  const auto K0 =
      std::find(System::variables.begin(), System::variables.end(), std::string_view("K0"));
  if (K0 != System::variables.end()) {
    const double size = detail::largest_magnitudes(fields.store())[K0 - System::variables.begin()];
    run.summary()["largest_K0"] = size;
    if (size > 1e-10) {
      run.log() << detail::message(
          std::setprecision(3), "note: hold_lapse has set K0, which reaches ", size,
          ", so the slicing has K - K0 in place of K; with hold_lapse = false it is 0\n");
    }
  }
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
  detail::summarise_norms(run, "errors", name, error);
}

/// Appends the distance from an equilibrium to deviation.csv. The summary keeps the first, the
/// largest and the last maximum norm.
template <class System, int Dim, class Real>
void record_deviation(Run& run, const Fields<System, Dim, Real>& fields,
                      const Fields<System, Dim, Real>& equilibrium) {
  detail::record_distance(run, static_cast<double>(fields.time()), deviation(fields, equilibrium));
}

/// Writes a quantity and its exact values to profile_NAME.csv, along a coordinate direction through
/// a point, by default the centre of the mesh. `axis` names that coordinate. Finite volumes are
/// read at their centres, and finer cells at more points.
template <class System, int Dim, class Real, class Solution, class Quantity>
void record_profile(Run& run, const Fields<System, Dim, Real>& fields, const Solution& exact,
                    const std::string& name, const Quantity& quantity, int direction = 0,
                    const std::string& axis = "x", std::optional<Vector<double>> through = {}) {
  detail::require("direction", direction, 0 <= direction && direction < Dim, "one of the mesh's");
  const Mesh<Dim>& mesh = fields.mesh();
  const bool has_means = !fields.store().has_polynomials();
  Line line{};
  for (int d = 0; d < Dim; ++d) {
    const double across = through ? (*through)[d] : (mesh.lower[d] + mesh.upper[d]) / 2;
    const auto snapped = [&](double x) {
      const double width = (mesh.upper[d] - mesh.lower[d]) / mesh.cells[d];
      const double cell = std::min(std::floor((x - mesh.lower[d]) / width), mesh.cells[d] - 1.0);
      return has_means ? mesh.lower[d] + (cell + 0.5) * width : x;
    };
    line.from[d] = snapped(d == direction ? mesh.lower[d] : across);
    line.to[d] = snapped(d == direction ? mesh.upper[d] : across);
  }
  const int cells = mesh.cells[direction];
  const int count =
      has_means ? std::max(cells, 2) : std::max(100, cells * (fields.degree() + 1)) + 1;
  const auto points = detail::refined_with(fields.topology(), points_on(line, count));
  for (const auto& [x, state] : detail::cut_at(fields, points)) {
    const auto expected = sample(fields.system(), exact, x, static_cast<Real>(fields.time()));
    run.record("profile_" + name, {{axis, static_cast<double>(x[direction])},
                                   {"numerical", static_cast<double>(quantity(state))},
                                   {"exact", static_cast<double>(quantity(expected))}});
  }
}

}  // namespace aderz4
