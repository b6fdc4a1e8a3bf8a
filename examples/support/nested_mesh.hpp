// A mesh of nested balls, on the part of space that its symmetry leaves.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "example.hpp"

namespace examples {

struct Symmetry {
  bool has_axis = false;
  bool has_half_turn = false;
  std::array<bool, 3> mirrors{};  ///< by the direction across them

  /// Whether the mesh starts at 0 along one of its directions.
  bool halves(int direction) const {
    return has_axis ? direction == 0 || mirrors[2]
                    : mirrors[direction] || (has_half_turn && direction == 0);
  }

  /// How many copies of the mesh's solid make up the whole.
  int copies() const {
    return 1 << (std::count(mirrors.begin(), mirrors.end(), true) + (has_half_turn ? 1 : 0));
  }

  template <class System, int Dim, class Real>
  void impose_on(Boundaries<System, Dim, Real>& boundaries) const {
    for (int d = 0; d < Dim; ++d) {
      if (halves(d)) {
        boundaries.set(static_cast<Side>(2 * d), Mirror{});
      }
    }
    if (has_half_turn) {
      boundaries.set(Side::x_lower, HalfTurn{});
    }
  }
};

/// Each level halves the radius of the one before, and has `resolution` cells along it.
struct NestedMesh {
  double radius;
  int resolution;
  Symmetry symmetry;

  /// The level whose ball has about this radius.
  int level_for(double reach) const {
    return std::max(static_cast<int>(std::lround(std::log2(radius / reach))), 0);
  }

  /// The ball of that level.
  RefinedBall ball(const Vector<double>& centre, double reach) const {
    return {centre, std::ldexp(radius, -level_for(reach)), level_for(reach)};
  }

  template <int Dim>
  Mesh<Dim> mesh(int finest_level) const {
    Mesh<Dim> result{};
    for (int d = 0; d < Dim; ++d) {
      result.lower[d] = symmetry.halves(d) ? 0 : -radius;
      result.upper[d] = radius;
      result.cells[d] = symmetry.halves(d) ? resolution : 2 * resolution;
    }
    result.refinement.max_level = finest_level;
    return result;
  }
};

/// Declares mesh.resolution and mesh.finer.
inline int read_resolution(Run& run, int fallback) {
  Parameters& keys = run.parameters();
  const int cells =
      keys.get("mesh.resolution", fallback, "cells along the radius of each level", from_to(2, 64));
  return cells << keys.get("mesh.finer", run.preset(0, 1), "how often every cell is halved",
                           from_to(0, 6));
}

}  // namespace examples
