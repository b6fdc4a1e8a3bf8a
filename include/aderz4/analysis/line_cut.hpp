// The solution along a straight line.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/solver/fields.hpp>

#include <cmath>
#include <vector>

namespace aderz4 {

struct Line {
  Vector<double> from;
  Vector<double> to;
};

template <class System, class Real>
struct CutPoint {
  Vector<Real> position;
  StateOf<System, Real> state;
};

/// Evenly spaced, with both ends.
inline std::vector<Vector<double>> points_on(const Line& line, int count) {
  detail::require("points", count, count >= 2, "at least 2");
  std::vector<Vector<double>> points(count);
  for (int i = 0; i < count; ++i) {
    points[i] = detail::vector_of(
        [&](int d) { return std::lerp(line.from[d], line.to[d], i / (count - 1.0)); });
  }
  return points;
}

/// The solution at the `points_on` a line. Excised points are left out.
template <class System, int Dim, class Real>
std::vector<CutPoint<System, Real>> line_cut(const Fields<System, Dim, Real>& fields,
                                             const Line& line, int points) {
  std::vector<std::vector<CutPoint<System, Real>>> found;
  for (const Vector<double>& point : points_on(line, points)) {
    const auto x = detail::vector_of([&](int d) { return static_cast<Real>(point[d]); });
    auto& row = found.emplace_back();
    if (const int cell = fields.topology().locate(x); cell != detail::no_cell) {
      row.push_back({x, detail::evaluate_in<System>(fields.store(), cell, x)});
    }
  }
  detail::share_rows(fields.communicator(), found);
  std::vector<CutPoint<System, Real>> cut;
  for (const auto& row : found) {
    cut.insert(cut.end(), row.begin(), row.end());
  }
  return cut;
}

}  // namespace aderz4
