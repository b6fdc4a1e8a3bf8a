// The memory that a solver will take, known before any of it is allocated.
#pragma once

#include <aderz4/mesh/topology.hpp>
#include <aderz4/solver/settings.hpp>

#include <cmath>

namespace aderz4::detail {

/// What a stepper's memory depends on, on one rank.
struct ProblemSize : CellCounts {
  double state_bytes = 0;  ///< in one copy of the fields
  int points = 1;          ///< the nodes along an edge of a cell
  int threads = 1;
  bool is_balanced = false;
};

/// The counts of a rank whose cells form a cube.
template <int Dim>
CellCounts counts_on_rank(const Mesh<Dim>& mesh, const std::array<bool, Dim>& periodic, int ranks) {
  const CellCounts all = estimate_counts(Grids<Dim>(mesh, periodic));
  const double cells = std::ceil(all.cells / ranks);
  return {cells, all.boundary_faces / ranks, all.links / ranks,
          ranks > 1 ? 2 * Dim * std::pow(cells, (Dim - 1.0) / Dim) : 0};
}

/// The bytes of the fields, of the host's snapshots, and of the copy that `initialize` makes.
template <int Dim>
double bytes_of_fields(const ProblemSize& size, const SolverSettings& settings) {
  const double topology = (size.cells + size.ghosts) * (sizeof(Cell<Dim>) + Dim * sizeof(Face));
  return (2 + settings.snapshots) * (size.state_bytes + topology);
}

}  // namespace aderz4::detail
