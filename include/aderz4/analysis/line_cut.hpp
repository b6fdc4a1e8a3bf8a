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

/// The solution at `points` evenly spaced points, both ends included. Excised points are left out.
template <class System, int Dim, class Real>
std::vector<CutPoint<System, Real>> line_cut(const Fields<System, Dim, Real>& fields,
                                             const Line& line, int points) {
  detail::require("points", points, points >= 2, "at least 2");
  std::vector<CutPoint<System, Real>> cut;
  for (int i = 0; i < points; ++i) {
    const auto x = detail::vector_of([&](int d) {
      return static_cast<Real>(std::lerp(line.from[d], line.to[d], i / (points - 1.0)));
    });
    if (!fields.is_excised(x)) {
      cut.push_back({x, fields.evaluate(x)});
    }
  }
  return cut;
}

}  // namespace aderz4
