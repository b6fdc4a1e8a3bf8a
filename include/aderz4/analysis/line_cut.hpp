// The solution along a straight line.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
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

namespace detail {

template <int Dim>
int level_at(const Tree<Dim>& tree, const Vector<double>& x) {
  int level = 0;
  for (auto place = tree.place_at(x, 0); place && tree.is_split(*place);) {
    place = tree.place_at(x, ++level);
  }
  return level;
}

/// Adds the points after `from` up to `to`, which are spaced for this level, and more where the
/// mesh is finer.
template <int Dim>
void add_refined(const Tree<Dim>& tree, const Vector<double>& from, const Vector<double>& to,
                 int level, std::vector<Vector<double>>& points) {
  if (std::max(level_at(tree, from), level_at(tree, to)) <= level) {
    points.push_back(to);
    return;
  }
  const auto between = points_on({from, to}, tree.factor() + 1);
  for (int k = 0; k < tree.factor(); ++k) {
    add_refined(tree, between[k], between[k + 1], level + 1, points);
  }
}

/// Points along a line, with as many in each finer cell as they have in one of level 0.
template <int Dim>
std::vector<Vector<double>> refined_with(const Tree<Dim>& tree,
                                         const std::vector<Vector<double>>& coarse) {
  std::vector points{coarse.front()};
  for (std::size_t k = 1; k < coarse.size(); ++k) {
    add_refined(tree, coarse[k - 1], coarse[k], 0, points);
  }
  return points;
}

template <class System, int Dim, class Real>
std::vector<CutPoint<System, Real>> cut_at(const Fields<System, Dim, Real>& fields,
                                           const std::vector<Vector<double>>& points) {
  std::vector<std::vector<CutPoint<System, Real>>> found;
  for (const Vector<double>& point : points) {
    const auto x = vector_of([&](int d) { return static_cast<Real>(point[d]); });
    auto& row = found.emplace_back();
    if (const int cell = fields.topology().locate(x); cell != no_cell) {
      row.push_back({x, evaluate_in<System>(fields.store(), cell, x)});
    }
  }
  share_rows(fields.communicator(), found);
  std::vector<CutPoint<System, Real>> cut;
  for (const auto& row : found) {
    cut.insert(cut.end(), row.begin(), row.end());
  }
  return cut;
}

}  // namespace detail

/// The solution at the `points_on` a line. Excised points are left out.
template <class System, int Dim, class Real>
std::vector<CutPoint<System, Real>> line_cut(const Fields<System, Dim, Real>& fields,
                                             const Line& line, int points) {
  return detail::cut_at(fields, points_on(line, points));
}

}  // namespace aderz4
