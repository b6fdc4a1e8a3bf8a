// From the places that are to be refined to the cells of a mesh.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/index.hpp>
#include <aderz4/mesh/grids.hpp>

#include <algorithm>
#include <set>
#include <vector>

namespace aderz4::detail {

/// Faces are counted in an int, and a cell has six.
inline constexpr int max_cells = 1 << 28;

/// The places that are split into children.
template <int Dim>
using Splits = std::set<Place<Dim>>;

/// The cells of level 0, and an estimate of those that the boxes add. No mesh overflows a double.
struct CellCounts {
  double cells = 1;
  double boundary_faces = 0;
  double links = 0;  ///< faces of cells whose neighbour is coarser
};

/// Boxes that overlap count twice, and the cells that grade the levels are left out.
template <int Dim>
CellCounts estimate_counts(const Grids<Dim>& grids) {
  const Mesh<Dim>& mesh = grids.mesh();
  const CellRange<Dim> all{{}, mesh.cells};
  CellCounts counts{.cells = all.volume() - grids.excised().volume()};
  for (int d = 0; d < Dim; ++d) {
    counts.boundary_faces += 2 * (grids.is_periodic(d) ? 0 : all.section(d));
    counts.boundary_faces += mesh.excision ? 2 * grids.excised().section(d) : 0;
  }
  for (const RefinedBox<Dim>& box : mesh.refinement.boxes) {
    for (int level = 0; level < box.level; ++level) {
      const CellRange<Dim> split = grids.cut_by(box, level);
      counts.cells += split.volume() * (power(grids.factor(), Dim) - 1);
      for (int d = 0; d < Dim; ++d) {
        const int inner_sides =
            (split.begin[d] > 0 ? 1 : 0) + (split.end[d] < grids.count(level, d) ? 1 : 0);
        const double faces = split.section(d) * power(grids.factor(), Dim - 1);
        counts.links += inner_sides * faces;
        counts.boundary_faces += grids.is_periodic(d) ? 0 : (2 - inner_sides) * faces;
      }
    }
  }
  return counts;
}

/// Adds the splits of the mesh's boxes, and those that keep cells which touch, be it in a corner,
/// within one level of each other.
template <int Dim>
void complete_splits(const Grids<Dim>& grids, Splits<Dim>& splits) {
  for (const RefinedBox<Dim>& box : grids.mesh().refinement.boxes) {
    const CellRange<Dim> range = grids.cut_by(box, box.level - 1);
    for_each_in_box(range.begin, range.end, [&](const Index<Dim>& index) {
      splits.insert({box.level - 1, index});
    });
  }
  std::erase_if(splits, [&](const Place<Dim>& place) { return grids.is_excised(place); });
  // From the finest level down, so that the new splits are met later.
  for (auto split = splits.rbegin(); split != splits.rend() && split->level > 0; ++split) {
    for_each_offset<Dim>([&, place = *split](const Index<Dim>& offset) {
      const auto neighbour = grids.shifted(place, offset);
      if (neighbour && !grids.is_excised(*neighbour)) {
        splits.insert(grids.parent(*neighbour));
      }
    });
  }
}

/// In the order of Place.
template <int Dim>
std::vector<Place<Dim>> list_leaves(const Grids<Dim>& grids, Splits<Dim> splits) {
  if (estimate_counts(grids).cells > max_cells) {
    throw InvalidInput(
        message(describe(grids.mesh()), ": must be at most ", max_cells, " cells in all"));
  }
  complete_splits(grids, splits);
  std::vector<Place<Dim>> leaves;
  const auto add = [&](const Place<Dim>& place) {
    if (!grids.is_excised(place) && !splits.contains(place)) {
      leaves.push_back(place);
    }
  };
  for_each_in_box(Index<Dim>{}, grids.mesh().cells, [&](const Index<Dim>& index) {
    add({0, index});
  });
  for (const Place<Dim>& split : splits) {
    grids.for_each_child(split, add);
  }
  std::sort(leaves.begin(), leaves.end());
  return leaves;
}

}  // namespace aderz4::detail
