// How large each variable is, and where.
#pragma once

#include <aderz4/core/parallel.hpp>
#include <aderz4/solver/cell_store.hpp>

#include <algorithm>
#include <tuple>
#include <vector>

namespace aderz4::detail {

/// The largest magnitude of each variable at the nodes of all ranks.
template <int Dim, class Real>
std::vector<double> largest_magnitudes(const CellStore<Dim, Real>& store) {
  const std::size_t size = store.cell_size();
  std::vector<std::vector<Real>> by_thread(store.layout().threads, std::vector<Real>(size));
  parallel_by_thread(store.layout().threads, store.cell_count(), [&](int thread, std::size_t cell) {
    const Real* values = store.values(static_cast<int>(cell));
    Real* largest = by_thread[thread].data();
    for (std::size_t k = 0; k < size; ++k) {
      const Real magnitude = abs(values[k]);
      largest[k] = magnitude > largest[k] ? magnitude : largest[k];
    }
  });
  std::vector<double> sizes(store.variable_count());
  for (const std::vector<Real>& largest : by_thread) {
    for (std::size_t v = 0; v < sizes.size(); ++v) {
      const auto first = largest.begin() + v * store.element().padded_nodes;
      const Real most = *std::max_element(first, first + store.nodes_per_cell());
      sizes[v] = std::max(sizes[v], static_cast<double>(most));
    }
  }
  max_each<double>(store.communicator(), sizes);
  return sizes;
}

struct PeakInMesh {
  double size = 0;
  Vector<double> position{};

  /// Equal peaks go by their positions, so that the highest does not depend on the ranks.
  bool operator<(const PeakInMesh& other) const {
    return std::tie(size, position) < std::tie(other.size, other.position);
  }
};

inline PeakInMesh highest_of_ranks(const Communicator& ranks, const PeakInMesh& own) {
  const std::vector<PeakInMesh> all = ranks.gather(std::vector{own});
  return *std::max_element(all.begin(), all.end());
}

/// Whether a node is among the last before a side through which matter can leave.
template <int Dim, class Real>
bool is_at_open_side(const CellStore<Dim, Real>& store, int cell, int node) {
  const int points = store.element().points();
  for (int side = 0; side < 2 * Dim; ++side) {
    if (store.topology().face(cell, side).beyond == Beyond::boundary &&
        !store.layout().mirrors[side] &&
        index_along(side / 2, node, points) == side % 2 * (points - 1)) {
      return true;
    }
  }
  return false;
}

/// The node at which a variable is largest, in the mesh or only at its open sides.
template <int Dim, class Real>
PeakInMesh peak_in_mesh(const CellStore<Dim, Real>& store, int variable, bool at_open_sides) {
  PeakInMesh peak;
  for (int cell = 0; cell < store.cell_count(); ++cell) {
    for (int node = 0; node < store.nodes_per_cell(); ++node) {
      const auto size = static_cast<double>(abs(store.values(cell, variable)[node]));
      if (size > 0 && size >= peak.size && (!at_open_sides || is_at_open_side(store, cell, node))) {
        peak =
            std::max(peak, {size, to_double(store.position(store.topology().cells()[cell], node))});
      }
    }
  }
  return highest_of_ranks(store.communicator(), peak);
}

}  // namespace aderz4::detail
