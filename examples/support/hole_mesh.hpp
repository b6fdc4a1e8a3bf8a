// A mesh of nested balls around punctures, made from their masses.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "example.hpp"
#include "hole_symmetry.hpp"

namespace examples {

/// The scales of some holes, from which the defaults follow.
struct HoleScales {
  double mass = 0;
  double unit = 0;    ///< the power of 2 that is nearest to that total mass
  double extent = 0;  ///< how far the farthest hole is from the origin
  bool is_orbit = false;
  bool spins_fast = false;  ///< whether some J/m² exceeds 0.3, which makes for small horizons

  explicit HoleScales(const Holes& holes) {
    for (const BowenYorkHole& hole : holes) {
      mass += hole.mass;
      spins_fast = spins_fast || tensors::euclidean_length(hole.spin) > 0.3 * hole.mass * hole.mass;
      extent = std::max(extent, tensors::euclidean_length(hole.position));
      is_orbit = is_orbit || (holes.size() > 1 &&
                              tensors::cross(hole.position, hole.momentum) != Vector<double>{});
    }
    unit = std::exp2(std::round(std::log2(mass)));
  }
};

struct HoleMesh : NestedMesh {
  double least_nodes = 0;
  std::vector<RefinedBall> balls{};  ///< one for each hole
  std::vector<RefinedBall> zones{};  ///< for the orbit and for the waves
  FollowSettings following{};

  int finest_level() const {
    int finest = 1;
    for (const auto& list : {balls, zones}) {
      for (const RefinedBall& ball : list) {
        finest = std::max(finest, ball.level);
      }
    }
    return finest;
  }

  void require_resolved(const Holes& holes, int degree) const {
    for (std::size_t k = 0; k < holes.size(); ++k) {
      const double nodes = holes[k].mass / balls[k].radius * resolution * (degree + 1);
      if (nodes < least_nodes) {
        throw InvalidInput("the hole of mass " + std::to_string(holes[k].mass) + " has " +
                           std::to_string(nodes) + " nodes along that length, below " +
                           "mesh.least_nodes: raise mesh.resolution, or lower mesh.reach");
      }
    }
  }
};

inline void require_between_orbit_and_boundary(const WaveSettings& waves, const HoleScales& scales,
                                               double boundary) {
  const double offset = tensors::euclidean_length(waves.centre);
  for (const double radius : waves.radii) {
    const std::string given = "waves.radii has " + std::to_string(radius);
    if (radius - offset < scales.extent + 2 * scales.mass) {
      throw InvalidInput(given + ": each sphere must enclose the holes, by twice their mass");
    }
    if (radius + offset > boundary) {
      throw InvalidInput(given + ": each sphere must lie within mesh.radius");
    }
  }
}

/// An orbit needs fine cells at the punctures, and can afford only a few on each level.
inline HoleMesh read_hole_mesh(Run& run, const Holes& holes, const HoleScales& scales,
                               const WaveSettings& waves) {
  Parameters& keys = run.parameters();
  const double unit = scales.unit;
  HoleMesh plan{{keys.get("mesh.radius", 256 * unit, "of the outer boundary", above(0.0)),
                 read_resolution(run, scales.is_orbit ? (scales.spins_fast ? 3 : 2) : 4),
                 read_symmetry(keys, holes)}};
  const double reach = keys.get("mesh.reach", scales.is_orbit ? 0.5 : 1.0,
                                "radius of a hole's finest level, in its masses", above(0.0));
  plan.least_nodes = keys.get("mesh.least_nodes", 4.0,
                              "along a hole's mass; a coarser mesh is refused", at_least(0.0));
  if (scales.extent + 8 * unit > plan.radius) {
    throw InvalidInput("mesh.radius = " + std::to_string(plan.radius) +
                       ": must be eight times the holes' mass beyond each of them");
  }
  require_between_orbit_and_boundary(waves, scales, plan.radius);
  for (const BowenYorkHole& hole : holes) {
    plan.balls.push_back(plan.ball(hole.position, reach * hole.mass));
  }
  if (!waves.radii.empty()) {
    plan.zones.push_back({waves.centre, 1.1 * waves.radii.back(), plan.level_for(8 * unit)});
  }
  if (scales.is_orbit) {
    plan.zones.push_back({{}, scales.extent + 2 * unit, plan.level_for(4 * reach * unit)});
    // In 64 steps of its finest level, a puncture crosses less than half of a cell.
    plan.following = {.regrid_level = std::max(plan.finest_level() - 6, 1),
                      .merged_within = unit / 2,
                      .remnant_level = plan.level_for(reach * scales.mass)};
  }
  return plan;
}

}  // namespace examples
