// The half of a mesh on one side of a hole's equator, which is a mirror of the hole and its bump.
#pragma once

#include <cmath>
#include <string>

#include "example.hpp"

namespace examples {

/// The mesh from the equator upward, along its last direction.
template <int Dim>
Mesh<Dim> half_beyond(double equator, Mesh<Dim> mesh) {
  constexpr int d = Dim - 1;
  const auto require_centred = [equator](const std::string& name, const auto& box) {
    const double centre = (box.lower[d] + box.upper[d]) / 2;
    if (std::abs(centre - equator) > 1e-9 * (box.upper[d] - box.lower[d])) {
      throw InvalidInput("mirror = true: " + name + " is centred on " + std::to_string(centre) +
                         ", and not on the equator at " + std::to_string(equator));
    }
  };
  require_centred("the mesh", mesh);
  if (mesh.excision) {
    require_centred("the excision", *mesh.excision);
    mesh.excision->lower[d] = equator;
  }
  if (mesh.cells[d] % 2 != 0) {
    throw InvalidInput("mirror = true: mesh.cells has " + std::to_string(mesh.cells[d]) +
                       " across the equator, which cannot be halved");
  }
  mesh.cells[d] /= 2;
  mesh.lower[d] = equator;
  return mesh;
}

template <int Dim>
inline constexpr Side equator_side = Dim == 2 ? Side::y_lower : Side::z_lower;

}  // namespace examples
