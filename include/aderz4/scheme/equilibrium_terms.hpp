// Well-balancing. Each term of the scheme is recorded once on the equilibrium, by the code that
// computes it in every step, and subtracted from then on. On the equilibrium it is then exactly 0.
#pragma once

#include <aderz4/core/assert.hpp>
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

/// The recorded terms of one cell or face. Without `values`, nothing is balanced.
template <class System, class Batch>
struct EquilibriumTerms {
  using Sets = VariableSets<System>;
  using Chunk = StateOf<System, Batch>;

  Batch* values = nullptr;
  bool recording = false;

  /// The terms from this batch on.
  EquilibriumTerms from(std::size_t batch) const {
    return {values == nullptr ? nullptr : values + batch, recording};
  }

  /// Subtracts some of a chunk's terms, which are stored for all the evolved variables.
  ADERZ4_INLINE void cancel(Chunk& terms, std::span<const int> variables) const {
    if (values != nullptr) {
      cancel(terms, variables, [](int v) { return place_among_evolved[v]; });
    }
  }

  /// Subtracts terms that are stored only for the variables with a flux.
  ADERZ4_INLINE void cancel_fluxes(Chunk& terms) const {
    if (values != nullptr) {
      cancel(terms, Sets::with_flux, [](int v) { return place_among_fluxes[v]; });
    }
  }

 private:
  static constexpr auto places_among(std::span<const int> variables) {
    std::array<int, Sets::count> places{};
    for (std::size_t k = 0; k < variables.size(); ++k) {
      places[variables[k]] = static_cast<int>(k);
    }
    return places;
  }

  static constexpr auto place_among_evolved = places_among(Sets::evolved);
  static constexpr auto place_among_fluxes = places_among(Sets::with_flux);

  ADERZ4_INLINE void cancel(Chunk& terms, std::span<const int> variables, const auto& place) const {
    Batch* const stored = values;
    if (recording) {
      for (const int v : variables) {
        stored[place(v)] = terms[v];
      }
    }
    for (const int v : variables) {
      terms[v] -= stored[place(v)];
    }
  }
};

/// The terms of a whole mesh, in the order of their use: a cell's volume, and then the faces that
/// wait for no later cell. The first cell of a group has the volume terms of all. Each face has the
/// terms of its lower cell, and then of its upper one. Between levels, the finer face has both.
template <class System, class Batch>
class EquilibriumStore {
  using Terms = EquilibriumTerms<System, Batch>;
  static constexpr std::size_t per_chunk = VariableSets<System>::evolved.size();

 public:
  /// Holds nothing, and balances nothing.
  EquilibriumStore() = default;

  template <int Dim>
  EquilibriumStore(const Topology<Dim>& topology, int group_size, int group_batches,
                   int side_chunks)
      : group_batches_(group_batches),
        side_chunks_(side_chunks),
        side_start_(topology.faces().size()) {
    const std::size_t side_batches = side_chunks * per_chunk;
    std::size_t batches = 0;
    for (int cell = 0; cell < topology.cell_count(); ++cell) {
      group_start_.push_back(batches);
      const int within_level = cell - topology.level_begin(topology.cells()[cell].level);
      batches += within_level % group_size == 0 ? group_batches : 0;
      for (int side = 0; side < 2 * Dim; ++side) {
        const Face& face = topology.face(cell, side);
        if (topology.completes_face(cell, side) && face.beyond != Beyond::finer) {
          auto& start = side_start_[topology.cells()[cell].faces[side]];
          start = {batches, face.on_boundary() ? batches : batches + side_batches};
          batches = start[1] + side_batches;
        }
      }
    }
    group_start_.push_back(batches);
    values_.resize(batches);
  }

  Terms of_group(int first, bool recording) {
    return values_.empty() ? Terms{} : from(group_start_[first], recording);
  }

  /// Balances the face terms of the cell below (0) or above (1) a face.
  ADERZ4_KERNEL void cancel_side(int face, int which_cell, bool recording,
                                 StateOf<System, Batch>* terms) {
    for (std::size_t c = 0; c < side_chunks_; ++c) {
      from(side_start_[face][which_cell] + c * per_chunk, recording)
          .cancel(terms[c], VariableSets<System>::evolved);
    }
  }

  /// What is needed after the volume of a group, up to the end of the next group's.
  std::span<const std::byte> following(int first, int count) const {
    if (values_.empty()) {
      return {};
    }
    const std::size_t begin = group_start_[first] + group_batches_;
    const std::size_t end =
        std::min(group_start_[first + count] + group_batches_, group_start_.back());
    return std::as_bytes(std::span(values_).subspan(begin, end - begin));
  }

 private:
  Terms from(std::size_t batch, bool recording) {
    ADERZ4_ASSERT(batch < values_.size(), "term ", batch, " of ", values_.size());
    return Terms{values_.data(), recording}.from(batch);
  }

  std::size_t group_batches_ = 0;
  std::size_t side_chunks_ = 0;
  std::vector<std::size_t> group_start_;  // by cell
  std::vector<std::array<std::size_t, 2>> side_start_;
  std::vector<Batch> values_;
};

}  // namespace aderz4::detail
