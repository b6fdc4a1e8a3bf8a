// Meshes that stand for a whole, between mirrors.
#pragma once

#include <string>

#include "example.hpp"

namespace examples {

/// The cube out to `edge`, or its octant. `cells` is their number from the origin to the edge.
inline Mesh<3> cube_mesh(double edge, int cells, bool octant) {
  const double lower = octant ? 0 : -edge;
  const int across = octant ? cells : 2 * cells;
  return {.lower = {lower, lower, lower},
          .upper = {edge, edge, edge},
          .cells = {across, across, across}};
}

inline RefinedBox<3> refined_cube(double edge, int level) {
  return {{-edge, -edge, -edge}, {edge, edge, edge}, level};
}

inline void require_octant(const Mesh<3>& mesh) {
  for (int d = 0; d < 3; ++d) {
    if (mesh.lower[d] != 0) {
      throw InvalidInput(std::string("mesh.lower has ") + "xyz"[d] + " = " +
                         std::to_string(mesh.lower[d]) + ": must be 0, unless octant = false");
    }
  }
}

/// The boundaries, with a mirror on each lower side that passes through the origin.
template <class Boundaries>
Boundaries with_mirrors(Boundaries boundaries, const Mesh<3>& mesh) {
  for (const Side side : {Side::x_lower, Side::y_lower, Side::z_lower}) {
    if (mesh.lower[direction_of(side)] == 0) {
      boundaries.set(side, Mirror{});
    }
  }
  return boundaries;
}

}  // namespace examples
