// From a mesh and a communicator to a rank's cells.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/mesh/partition.hpp>
#include <aderz4/mesh/topology.hpp>

#include <functional>
#include <string>

namespace aderz4::detail {

/// Ranks with different meshes would wait for messages that never come.
template <int Dim>
void require_one_mesh(const Mesh<Dim>& mesh, const Communicator& ranks) {
  const Box<Dim> hole = mesh.excision.value_or(Box<Dim>{});
  std::string text = message(mesh.lower, mesh.upper, mesh.cells, hole.lower, hole.upper,
                             mesh.refinement.factor, mesh.refinement.max_level);
  for (const RefinedBox<Dim>& box : mesh.refinement.boxes) {
    text += message(box.lower, box.upper, box.level);
  }
  const auto key = static_cast<double>(std::hash<std::string>{}(text));
  if (key != ranks.max(key)) {
    throw InvalidInput(message("rank ", ranks.rank(), " has ", describe(mesh), " from ", mesh.lower,
                               " to ", mesh.upper, ": all ranks must give the same mesh"));
  }
}

/// The first `fixed_levels` levels keep their `former` owners, and so does the level next to them.
template <int Dim>
Topology<Dim> share_out(const Tree<Dim>& tree, const PlaceSet<Dim>& limited, const Sharing& sharing,
                        const Communicator& ranks, int fixed_levels = 0,
                        const Partition<Dim>& former = {}) {
  Partition<Dim> partition(tree, ranks.size(), sharing, limited);
  if (fixed_levels > 0) {
    partition.keep_levels(former, fixed_levels);
  }
  return Topology<Dim>(tree, std::move(partition), ranks.rank(), sharing.reach);
}

/// A rank's cells of a mesh that no regrid has changed.
template <int Dim>
Topology<Dim> first_topology(const Mesh<Dim>& mesh, const std::array<bool, Dim>& periodic,
                             bool has_seam, const Sharing& sharing, const Communicator& ranks) {
  require_one_mesh(mesh, ranks);
  return share_out(Tree<Dim>({mesh, periodic, has_seam, sharing.margin}), {}, sharing, ranks);
}

/// The leaves of the `next` tree that take over these places.
template <int Dim>
PlaceSet<Dim> heirs_of(const PlaceSet<Dim>& places, const Tree<Dim>& next) {
  PlaceSet<Dim> heirs;
  for (const Place<Dim>& place : places) {
    next.for_each_leaf_at(place, [&](const Place<Dim>& leaf) { heirs.insert(leaf); });
  }
  return heirs;
}

}  // namespace aderz4::detail
