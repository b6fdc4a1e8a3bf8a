// The memory that a solver will take, known before any of it is allocated.
#pragma once

#include <aderz4/core/parallel.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/solver/settings.hpp>

#include <array>

namespace aderz4::detail {

/// What a stepper's memory depends on. The counts are doubles, which no mesh overflows.
struct ProblemSize {
  double cells = 1;
  double boundary_faces = 0;
  double state_bytes = 0;  ///< of one copy of the fields
  int threads = 1;
  bool is_balanced = false;
};

/// Beside the stepper's own, there are the fields, the host's snapshots, and the copy that
/// `initialize` or a checkpoint makes. The patches of troubled cells cannot be foreseen.
template <class Stepper, int Dim>
double memory_need(Mesh<Dim> mesh, const std::array<bool, Dim>& periodic, bool is_balanced,
                   const SolverSettings& settings) {
  validate(mesh);
  const CellRange<Dim> hole = snap_excision(mesh);
  ProblemSize size{.threads = thread_count(settings.threads), .is_balanced = is_balanced};
  double excised = 1;
  for (int d = 0; d < Dim; ++d) {
    size.cells *= mesh.cells[d];
    excised *= hole.end[d] - hole.begin[d];
  }
  for (int d = 0; d < Dim; ++d) {
    size.boundary_faces += periodic[d] ? 0 : 2 * size.cells / mesh.cells[d];
    size.boundary_faces += excised > 0 ? 2 * excised / (hole.end[d] - hole.begin[d]) : 0;
  }
  size.cells -= excised;
  size.state_bytes =
      size.cells * Stepper::Shape::padded_nodes * sizeof(typename Stepper::Solution::State);
  const double topology = size.cells * (sizeof(Cell<Dim>) + Dim * sizeof(Face));
  return (2 + settings.snapshots) * (size.state_bytes + topology) +
         Stepper::bytes_needed(size, settings);
}

}  // namespace aderz4::detail
