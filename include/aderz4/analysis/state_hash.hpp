#pragma once

#include <aderz4/core/hash.hpp>
#include <aderz4/solver/fields.hpp>

#include <cstdint>
#include <numeric>
#include <vector>

namespace aderz4 {

namespace detail {

template <int Dim, class Real>
std::uint64_t hash_of(const CellStore<Dim, Real>& store) {
  std::uint64_t total = 0;
  for (int cell = 0; cell < store.cell_count(); ++cell) {
    const Place<Dim>& place = store.topology().cells()[cell];
    std::uint64_t hash = hash_word(0, place.level);
    for (const int index : place.index) {
      hash = hash_word(hash, index);
    }
    const std::span<const Real> means = store.means(cell);
    for (const Real& value : means) {
      hash = hash_number(hash, value);
    }
    for (int node = 0; node < store.nodes_per_cell() && means.empty(); ++node) {
      for (int v = 0; v < store.variable_count(); ++v) {
        hash = hash_number(hash, store.values(cell, v)[node]);
      }
    }
    total += hash;
  }
  const auto of_ranks = store.communicator().gather(std::vector{total});
  return std::accumulate(of_ranks.begin(), of_ranks.end(), std::uint64_t{0});
}

}  // namespace detail

/// A hash of every bit of the state. It is a sum over cells, each keyed by its place in the mesh,
/// so it does not depend on how the cells are ordered or partitioned.
template <class System, int Dim, class Real>
std::uint64_t state_hash(const Fields<System, Dim, Real>& fields) {
  return detail::hash_of(fields.store());
}

}  // namespace aderz4
