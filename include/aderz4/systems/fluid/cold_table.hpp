// Cold matter from a table of its energy density and its pressure. See docs/equations-of-state.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/roots.hpp>
#include <aderz4/core/units.hpp>
#include <aderz4/systems/fluid/piecewise_polytrope.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <string>
#include <vector>

namespace aderz4 {
namespace detail {

/// A density in the units of the solver and of a table, for messages.
inline std::string density_text(double rho) {
  return message(std::setprecision(5), rho, " (", rho / units::g_per_cm3, " g/cm^3)");
}

}  // namespace detail

/// One polytrope joins each pair of rows, so the matter meets every row and obeys the first law.
/// That law also gives its rest mass, which equals the energy where the pressure vanishes.
class ColdTable : public PiecewisePolytrope {
 public:
  static constexpr std::size_t most_rows = 20000;

  struct Row {
    double e;
    double p;

    bool operator==(const Row&) const = default;
  };

  /// The rows may rise or fall, and repeat. The table ends where it stops being monotonic.
  explicit ColdTable(std::vector<Row> rows) {
    tidy(rows);
    const double first_gamma =
        std::clamp(std::log(rows[1].p / rows[0].p) / std::log(rows[1].e / rows[0].e), 1.2, 3.0);
    std::vector<double> gammas{first_gamma};
    std::vector<double> breaks{rows[0].e - rows[0].p / (first_gamma - 1)};
    if (breaks[0] <= 0) {
      detail::fail<InvalidInput>("the table starts at e = ", detail::density_text(rows[0].e),
                                 ", where p/e = ", rows[0].p / rows[0].e,
                                 " is too large for a surface; are its columns swapped?");
    }
    for (std::size_t k = 1; k < rows.size(); ++k) {
      // A phase transition keeps its pressure, which no polytrope does.
      rows[k].p = std::max(rows[k].p, (1 + 1e-6) * rows[k - 1].p);
      gammas.push_back(gamma_between(rows[k - 1], rows[k]));
      breaks.push_back(breaks.back() * std::pow(rows[k].p / rows[k - 1].p, 1 / gammas.back()));
    }
    highest_density_ = breaks.back();
    breaks.pop_back();
    PiecewisePolytrope::operator=({rows[0].p / std::pow(breaks[0], first_gamma), gammas, breaks});
  }

  /// ρ in the last row. Beyond it, the last polytrope goes on.
  double highest_density() const { return highest_density_; }

  /// Throws InvalidInput if the table does not reach this ρ.
  void require_density(double rho) const {
    if (rho > highest_density_) {
      detail::fail<InvalidInput>("rho = ", detail::density_text(rho),
                                 " is outside the table, which ends at rho = ",
                                 detail::density_text(highest_density_), why_it_ends_);
    }
  }

 private:
  void tidy(std::vector<Row>& rows) {
    detail::require("the number of rows", static_cast<double>(rows.size()),
                    rows.size() <= most_rows, "at most 20000");
    std::erase(rows, Row{0, 0});
    for (const auto& [e, p] : rows) {
      detail::require("an energy density in the table", e, e > 0, "positive");
      detail::require("a pressure in the table", p, p >= 0, "at least 0");
    }
    std::erase_if(rows, [](const Row& row) { return row.p == 0; });
    if (!rows.empty() && rows.front().e > rows.back().e) {
      std::reverse(rows.begin(), rows.end());
    }
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    const auto last = std::adjacent_find(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
      return b.e <= a.e || b.p < a.p;
    });
    if (last != rows.end()) {
      why_it_ends_ =
          detail::message(": it is not monotonic from e = ", detail::density_text(last[0].e),
                          " and p = ", last[0].p, " to e = ", detail::density_text(last[1].e),
                          " and p = ", last[1].p);
      rows.erase(last + 1, rows.end());
    }
    if (rows.size() < 2) {
      throw InvalidInput("the table has fewer than two rows that can be used" + why_it_ends_);
    }
  }

  /// Along a polytrope, e = e₀ x^u + p₀ (x − x^u)/(Γ − 1), with x = p/p₀ and u = 1/Γ.
  static double gamma_between(const Row& below, const Row& above) {
    const double rise = std::log(above.p / below.p);
    const double u = detail::positive_root(std::log(above.e / below.e) / rise, 1, [&](double at) {
      const double work = at == 1 ? rise : std::expm1((at - 1) * rise) / (at - 1);
      return below.e * std::expm1(at * rise) + at * above.p * work - (above.e - below.e);
    });
    return std::abs(u - 1) < 1e-7 ? 1 + 1e-7 : 1 / u;
  }

  double highest_density_ = 0;
  std::string why_it_ends_;
};

}  // namespace aderz4
