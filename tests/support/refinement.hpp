// Refined meshes and criteria that the tests share.
#pragma once

#include <aderz4/core/hash.hpp>
#include <aderz4/mesh/marks.hpp>
#include <aderz4/mesh/mesh.hpp>

#include <cmath>
#include <vector>

#include "model_systems.hpp"
#include "random.hpp"

/// The unit box, with [¼, ½] refined along each direction.
template <int Dim>
aderz4::Mesh<Dim> with_refined_box(int cells, int factor, int level = 1) {
  aderz4::RefinedBox<Dim> part{.lower = {}, .upper = {}, .level = level};
  part.lower.fill(0.25);
  part.upper.fill(0.5);
  auto mesh = unit_box<Dim>(cells);
  mesh.refinement = {.factor = factor, .boxes = {part}};
  return mesh;
}

template <int Dim>
aderz4::Mesh<Dim> refinable(aderz4::Mesh<Dim> mesh, int factor, int max_level) {
  mesh.refinement = {factor, max_level};
  return mesh;
}

/// A slab of the periodic unit box, which moves along x at another speed than any wave.
inline aderz4::Mark moving_slab(const aderz4::Box<3>& cell, double time) {
  const double offset = (cell.lower[0] + cell.upper[0]) / 2 - 0.37 * time;
  return std::abs(offset - std::round(offset)) < 0.125 ? aderz4::Mark::refine
                                                       : aderz4::Mark::coarsen;
}

inline constexpr auto follows_slab = [](const auto& fields, int cell) {
  return moving_slab(fields.bounds(cell), fields.time());
};

inline std::vector<aderz4::Mark> random_marks(int cells, unsigned seed, double refined_share) {
  Random random(seed);
  std::vector<aderz4::Mark> marks(cells, aderz4::Mark::coarsen);
  for (aderz4::Mark& mark : marks) {
    mark = random.uniform(0, 1) < refined_share ? aderz4::Mark::refine : mark;
  }
  return marks;
}

/// It has no regard for the solution, and so puts the levels' borders on shocks and surfaces.
inline auto at_random(double refined_share) {
  return [=](const auto& fields) {
    return random_marks(fields.cell_count(), static_cast<unsigned>(fields.steps()), refined_share);
  };
}

/// The same, but by a cell's place and not its number, and so alike on any number of ranks.
inline auto at_random_places(double refined_share) {
  return [=](const auto& fields, int cell) {
    std::uint64_t hash = aderz4::detail::hash_number(fields.steps(), fields.time());
    for (const double x : fields.bounds(cell).lower) {
      hash = aderz4::detail::hash_number(hash, x);
    }
    const bool refines = static_cast<double>(hash % 1000) < 1000 * refined_share;
    return refines ? aderz4::Mark::refine : aderz4::Mark::coarsen;
  };
}
