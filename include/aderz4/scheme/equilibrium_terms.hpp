// Well-balancing. Each term of the scheme is recorded once on the equilibrium, by the code that
// computes it in every step, and subtracted from then on. On the equilibrium it is then exactly 0.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace aderz4::detail {

/// The recorded terms of one cell or face: some chunks, without their frozen variables. Without
/// `values`, nothing is balanced.
template <class System, class Batch>
struct EquilibriumTerms {
  static constexpr auto evolved = VariableSets<System>::evolved;
  static constexpr int batches_per_chunk = evolved.size();

  Batch* values = nullptr;
  bool recording = false;

  /// The terms from this chunk on.
  EquilibriumTerms from(std::size_t chunk) const {
    return {values == nullptr ? nullptr : values + chunk * batches_per_chunk, recording};
  }

  /// While recording, takes these chunks as the equilibrium's.
  void record(const StateOf<System, Batch>* terms, int chunks) const {
    for (int k = 0; recording && k < chunks * batches_per_chunk; ++k) {
      values[k] = terms[k / batches_per_chunk][evolved[k % batches_per_chunk]];
    }
  }

  /// The term of the k-th evolved variable.
  ADERZ4_INLINE Batch at(int chunk, int k) const {
    return values == nullptr ? Batch(0) : values[chunk * batches_per_chunk + k];
  }
};

/// The terms of a whole mesh, in the order of their use: a cell's volume, and then the faces that
/// wait for no later cell. Each face has the terms of its lower cell, and then of its upper one.
template <class System, class Batch>
class EquilibriumStore {
  using Terms = EquilibriumTerms<System, Batch>;

 public:
  /// Holds nothing, and balances nothing.
  EquilibriumStore() = default;

  template <int Dim>
  EquilibriumStore(const Topology<Dim>& topology, int cell_chunks, int side_chunks)
      : cell_chunks_(cell_chunks), side_chunks_(side_chunks), side_start_(topology.faces().size()) {
    std::size_t chunks = 0;
    for (int cell = 0; cell < topology.cell_count(); ++cell) {
      cell_start_.push_back(chunks);
      chunks += cell_chunks;
      for (int side = 0; side < 2 * Dim; ++side) {
        const int face = topology.cells()[cell].faces[side];
        const int neighbour = topology.across(cell, side);
        if (topology.completes_face(cell, side)) {
          side_start_[face] = {chunks, neighbour == no_cell ? chunks : chunks + side_chunks};
          chunks = side_start_[face][1] + side_chunks;
        }
      }
    }
    cell_start_.push_back(chunks);
    values_.resize(chunks * Terms::batches_per_chunk);
  }

  Terms of_cell(int cell, bool recording) {
    return values_.empty() ? Terms{} : from(cell_start_[cell], recording);
  }

  /// Balances the face terms of the cell below (0) or above (1) a face. The equilibrium is the same
  /// at every time node, so the recorded chunks repeat.
  ADERZ4_KERNEL void cancel_side(int face, int which_cell, bool recording,
                                 std::span<StateOf<System, Batch>> terms) {
    if (values_.empty()) {
      return;
    }
    const Terms recorded = from(side_start_[face][which_cell], recording);
    recorded.record(terms.data(), static_cast<int>(side_chunks_));
    for (std::size_t c = 0; c < terms.size(); ++c) {
      const Batch* term = recorded.from(c % side_chunks_).values;
      unroll<Terms::batches_per_chunk>([&](int k) { terms[c][Terms::evolved[k]] -= term[k]; });
    }
  }

  /// What is needed after a cell's volume, up to the end of the next cell's.
  std::span<const std::byte> following(int cell) const {
    if (values_.empty()) {
      return {};
    }
    const std::size_t begin = cell_start_[cell] + cell_chunks_;
    const std::size_t end = std::min(cell_start_[cell + 1] + cell_chunks_, cell_start_.back());
    return std::as_bytes(std::span(values_).subspan(begin * Terms::batches_per_chunk,
                                                    (end - begin) * Terms::batches_per_chunk));
  }

 private:
  Terms from(std::size_t chunk, bool recording) {
    return Terms{values_.data(), recording}.from(chunk);
  }

  std::size_t cell_chunks_ = 0;
  std::size_t side_chunks_ = 0;
  std::vector<std::size_t> cell_start_;
  std::vector<std::array<std::size_t, 2>> side_start_;
  std::vector<Batch> values_;
};

}  // namespace aderz4::detail
