// The coldest matter of a hot table in β-equilibrium, from which stars are made.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/roots.hpp>
#include <aderz4/core/units.hpp>
#include <aderz4/systems/fluid/cold_table.hpp>
#include <aderz4/systems/fluid/hot_table.hpp>
#include <aderz4/systems/fluid/variables.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace aderz4 {

/// At the table's lowest temperature, with the Yₑ at which μ_ν vanishes, or else the nearest.
class BetaEquilibrium {
 public:
  /// Matter on this line through the table.
  struct Point {
    double rho;
    double p;
    double ye;
  };

  explicit BetaEquilibrium(const HotTable& table) {
    const HotTable::Columns& columns = table.columns();
    if (columns.lepton_potential.empty()) {
      throw InvalidInput("the table has no chemical potential of the leptons, which a star needs");
    }
    const std::size_t steps = std::max<std::size_t>(1000 / columns.rho.size(), 1);
    std::vector<Point> points;
    std::vector<ColdTable::Row> rows;
    for (std::size_t k = 0; k <= steps * (columns.rho.size() - 1); ++k) {
      const std::size_t below = std::min(k / steps, columns.rho.size() - 2);
      const double share = static_cast<double>(k - below * steps) / static_cast<double>(steps);
      const double thinner = columns.rho[below];
      const double rho = thinner * std::pow(columns.rho[below + 1] / thinner, share);
      const double ye = balanced_fraction(columns, below, share);
      const auto [p, e] = table.at_fraction(ye).at_temperature(rho, columns.temperature.front());
      if (!rows.empty() && !(p > rows.back().p && e > rows.back().e) && rho < envelope) {
        rows.clear();
        points.clear();
      }
      rows.push_back({e, p});
      points.push_back({rho, p, ye});
    }
    cold_.emplace(rows);
    const auto last = std::adjacent_find(points.begin(), points.end(),
                                         [](const Point& a, const Point& b) { return b.p < a.p; });
    points.erase(last == points.end() ? last : last + 1, points.end());
    points_ = std::make_shared<const std::vector<Point>>(std::move(points));
  }

  /// The same e(p) as barotropic matter, for the solver of a star. A table keeps the first law only
  /// roughly, so their ρ differ a little.
  const ColdTable& cold() const { return *cold_; }

  /// The ρ of `cold()` with the pressure that the table has at this ρ.
  double cold_density(double rho) const {
    detail::require("rho", rho, rho > 0, "positive");
    if (rho > points_->back().rho || rho < points_->front().rho) {
      cold_->require_density(rho);
      detail::fail<InvalidInput>("rho = ", detail::density_text(rho),
                                 " is outside the table, which has rho from ",
                                 detail::density_text(points_->front().rho), " to ",
                                 detail::density_text(points_->back().rho));
    }
    const double p = at(&Point::rho, rho).p;
    return detail::positive_root(rho, 1, [&](double own) { return cold_->pressure(own) - p; });
  }

  /// The matter with this pressure. Thinner matter than the table's has the p/ρ of its edge.
  Point at_pressure(double p) const {
    const Point& edge = points_->front();
    return p < edge.p ? Point{edge.rho * p / edge.p, p, edge.ye} : at(&Point::p, p);
  }

 private:
  /// Thinner matter weighs nothing, so the line may start anywhere in it.
  static constexpr double envelope = 1e10 * units::g_per_cm3;

  static double balanced_fraction(const HotTable::Columns& columns, std::size_t below,
                                  double share) {
    const auto potential = [&](std::size_t k) {
      return std::lerp(columns.lepton_potential[columns.index(below, k, 0)],
                       columns.lepton_potential[columns.index(below + 1, k, 0)], share);
    };
    std::size_t k = 0;
    while (k < columns.ye.size() && potential(k) < 0) {
      ++k;
    }
    if (k == 0 || k == columns.ye.size()) {
      return k == 0 ? columns.ye.front() : columns.ye.back();
    }
    return std::lerp(columns.ye[k - 1], columns.ye[k],
                     potential(k - 1) / (potential(k - 1) - potential(k)));
  }

  Point at(double Point::*key, double value) const {
    const auto above = std::partition_point(points_->begin() + 1, points_->end() - 1,
                                            [&](const Point& point) { return point.*key < value; });
    const Point& a = above[-1];
    const Point& b = *above;
    const double share = std::log(value / a.*key) / std::log(b.*key / a.*key);
    return {a.rho * std::pow(b.rho / a.rho, share), a.p * std::pow(b.p / a.p, share),
            std::lerp(a.ye, b.ye, share)};
  }

  std::optional<ColdTable> cold_;
  std::shared_ptr<const std::vector<Point>> points_;
};

namespace detail {

template <class Solution>
struct InBetaEquilibrium : Solution {
  BetaEquilibrium matter;

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& x, Real t) const {
    Primitive<Real> w = Solution::fluid(x, t);
    w.rho = static_cast<Real>(matter.at_pressure(static_cast<double>(w.p)).rho);
    return w;
  }

  template <class Real>
  std::array<Real, 1> scalars(const Vector<Real>& x, Real t) const {
    return {static_cast<Real>(matter.at_pressure(static_cast<double>(Solution::fluid(x, t).p)).ye)};
  }
};

}  // namespace detail

/// A star that is made of `matter.cold()`, with the ρ and the Yₑ of the table.
template <class Solution>
auto in_beta_equilibrium(Solution star, BetaEquilibrium matter) {
  return detail::InBetaEquilibrium<Solution>{std::move(star), std::move(matter)};
}

}  // namespace aderz4
