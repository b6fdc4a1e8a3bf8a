// The symmetries of punctures, and those that a mesh uses.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "nested_mesh.hpp"

namespace examples {

using Holes = std::vector<BowenYorkHole>;

/// Whether all holes lie on the z axis, and move and spin along it.
inline bool is_axisymmetric(const Holes& holes) {
  return std::all_of(holes.begin(), holes.end(), [](const auto& hole) {
    const auto is_along_z = [](const auto& v) { return v[0] == 0 && v[1] == 0; };
    return is_along_z(hole.position) && is_along_z(hole.momentum) && is_along_z(hole.spin);
  });
}

/// Whether the holes are their own image after a reflection along each of these directions. A
/// mirror keeps only the spin across it.
inline bool is_own_image(const Holes& holes, const std::vector<int>& directions) {
  return std::all_of(holes.begin(), holes.end(), [&](BowenYorkHole image) {
    for (const int d : directions) {
      image.position[d] *= -1;
      image.momentum[d] *= -1;
      image.spin[(d + 1) % 3] *= -1;
      image.spin[(d + 2) % 3] *= -1;
    }
    return std::find(holes.begin(), holes.end(), image) != holes.end();
  });
}

/// The axis and the half turn each come with a mirror in z, if the holes have that.
inline Symmetry read_symmetry(Parameters& keys, const Holes& holes) {
  const auto asked =
      keys.get<std::string>("symmetry", "auto", "that the mesh uses; auto takes all of the data's",
                            one_of({"auto", "none", "mirrors", "half_turn", "axis"}));
  const Symmetry found{
      is_axisymmetric(holes),
      is_own_image(holes, {0, 1}),
      {is_own_image(holes, {0}), is_own_image(holes, {1}), is_own_image(holes, {2})}};
  if (asked == "none") {
    return {};
  }
  if (found.has_axis && (asked == "axis" || asked == "auto")) {
    return {.has_axis = true, .mirrors = {false, false, found.mirrors[2]}};
  }
  if (found.has_half_turn && (asked == "half_turn" || (asked == "auto" && !found.mirrors[0]))) {
    return {.has_half_turn = true, .mirrors = {false, false, found.mirrors[2]}};
  }
  if (asked == "auto" || (asked == "mirrors" && found.mirrors != Symmetry{}.mirrors)) {
    return {.mirrors = found.mirrors};
  }
  throw InvalidInput("symmetry = \"" + asked +
                     "\": the holes' masses, positions, momenta or spins lack it; use \"auto\"");
}

}  // namespace examples
