// From a criterion's marks to the next mesh.
#pragma once

#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/mesh/tree.hpp>

#include <algorithm>
#include <vector>

namespace aderz4 {

/// What a criterion asks for a cell. `refine` holds for the cells around it too, and `split` does
/// not.
enum class Mark { coarsen, keep, refine, split };

namespace detail {

/// Whether a place can be split, with all that grades the levels around it, while the levels below
/// `fixed_levels` keep their cells. `known` gathers the places that can.
template <int Dim>
bool can_split(const Tree<Dim>& tree, const Place<Dim>& place, int fixed_levels,
               Splits<Dim>& known) {
  if (fixed_levels == 0 || tree.is_split(place) || known.contains(place)) {
    return true;
  }
  bool can = place.level >= fixed_levels;
  for_each_offset<Dim>([&](const Index<Dim>& offset) {
    const auto near = tree.shifted(place, offset);
    can = can && (!near || tree.is_excised(*near) ||
                  can_split(tree, tree.parent(*near), fixed_levels, known));
  });
  return can && known.insert(place).second;
}

/// A cell moves by at most one level. The mark `refine` also holds for the cells around, so that a
/// feature does not outrun its level between regrids. Siblings merge only if all of them ask to.
/// The first `fixed_levels` levels keep their cells.
template <int Dim>
Tree<Dim> regridded(const Topology<Dim>& topology, const std::vector<Mark>& marks,
                    const Communicator& ranks = {}, int fixed_levels = 0) {
  if (std::ssize(marks) != topology.cell_count()) {
    fail<InvalidInput>("the criterion gave ", marks.size(), " marks for ", topology.cell_count(),
                       " cells");
  }
  const auto& cells = topology.cells();
  const int finest = topology.mesh().refinement.finest_level();
  Splits<Dim> splits;
  Splits<Dim> possible;
  const auto wish = [&](int cell, int level) {
    const int own = cells[cell].level;
    const bool rises = level > own && own < finest &&
                       can_split<Dim>(topology, cells[cell], fixed_levels, possible);
    if (const int reached = std::clamp(level, std::min(own, fixed_levels), rises ? own + 1 : own);
        reached > 0) {
      splits.insert(topology.ancestor(cells[cell], reached - 1));
    }
  };
  for (int cell = 0; cell < topology.cell_count(); ++cell) {
    const int level = cells[cell].level;
    if (marks[cell] == Mark::refine) {
      topology.for_each_neighbour(cell, [&](int other) { wish(other, level + 1); });
    } else if (marks[cell] == Mark::split) {
      wish(cell, level + 1);
    } else {
      wish(cell, marks[cell] == Mark::keep ? level : level - 1);
    }
  }
  const auto of_all = ranks.gather(std::vector(splits.begin(), splits.end()));
  return Tree<Dim>(topology, {of_all.begin(), of_all.end()});
}

}  // namespace detail
}  // namespace aderz4
