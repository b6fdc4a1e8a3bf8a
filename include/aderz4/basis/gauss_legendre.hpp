// Gauss–Legendre quadrature on [0, 1], as a constant expression.
#pragma once

#include <aderz4/core/number.hpp>

#include <array>

namespace aderz4::detail {

inline constexpr int max_degree = 7;

/// The most points in any rule: error norms use two more than a cell has.
inline constexpr int max_points = max_degree + 3;

template <class Real>
using Row = std::array<Real, max_points>;

template <class Real>
using Table = std::array<Row<Real>, max_points>;

struct Quadrature {
  int points = 0;
  Row<Wide> nodes{};
  Row<Wide> weights{};
};

struct LegendreValue {
  Wide value;
  Wide slope;
};

/// P_n(x) and its derivative for |x| < 1, by Bonnet's recursion.
constexpr LegendreValue legendre(int n, Wide x) {
  Wide previous = 1;
  Wide value = x;
  for (int k = 2; k <= n; ++k) {
    const Wide following = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
    previous = value;
    value = following;
  }
  return {value, n * (x * value - previous) / (x * x - 1)};
}

struct GaussPoint {
  Wide x;       ///< in [−1, 0]
  Wide weight;  ///< for the interval [0, 1]
};

/// One of the lower half of a rule, by Newton's method from x = −cos θ. Five terms of the cosine
/// are a close enough start.
constexpr GaussPoint gauss_point(int points, int i) {
  const double theta = 3.141592653589793 * (i + 0.75) / (points + 0.5);
  const double s = theta * theta;
  Wide x = -(1 - s / 2 * (1 - s / 12 * (1 - s / 30 * (1 - s / 56))));
  for (int iteration = 0; iteration < 6; ++iteration) {
    const auto [value, slope] = legendre(points, x);
    x -= value / slope;
  }
  const Wide slope = legendre(points, x).slope;
  return {x, 1 / ((1 - x * x) * slope * slope)};
}

constexpr Quadrature make_gauss_legendre(int points) {
  Quadrature rule{.points = points};
  for (int i = 0; i < (points + 1) / 2; ++i) {
    const auto [x, weight] = gauss_point(points, i);
    rule.nodes[i] = (1 + x) / 2;
    rule.nodes[points - 1 - i] = (1 - x) / 2;
    rule.weights[i] = rule.weights[points - 1 - i] = weight;
  }
  return rule;
}

/// gauss_legendre[n] is the rule with n points.
inline constexpr auto gauss_legendre = [] {
  std::array<Quadrature, max_points + 1> rules{};
  for (int points = 1; points <= max_points; ++points) {
    rules[points] = make_gauss_legendre(points);
  }
  return rules;
}();

template <class Real>
constexpr Row<Real> rounded(const Row<Wide>& wide) {
  Row<Real> row{};
  for (int i = 0; i < max_points; ++i) {
    row[i] = static_cast<Real>(wide[i]);
  }
  return row;
}

template <class Real>
constexpr Table<Real> rounded(const Table<Wide>& wide) {
  Table<Real> table{};
  for (int i = 0; i < max_points; ++i) {
    table[i] = rounded<Real>(wide[i]);
  }
  return table;
}

}  // namespace aderz4::detail
