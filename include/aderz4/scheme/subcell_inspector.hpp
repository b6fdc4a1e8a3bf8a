// What the limiter needs to know about the subcells of a DG cell.
#pragma once

#include <aderz4/basis/subcells.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/lanes.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <array>
#include <limits>
#include <span>
#include <vector>

namespace aderz4::detail {

template <class Real>
struct Range {
  Real lowest = std::numeric_limits<Real>::infinity();
  Real highest = -std::numeric_limits<Real>::infinity();

  void include(const Range& other) {
    lowest = min(lowest, other.lowest);
    highest = max(highest, other.highest);
  }
  Real length() const { return highest - lowest; }
  Real magnitude() const { return max(Real(-lowest), highest); }
};

/// The range of each monitored variable.
template <class System, class Real>
using Ranges = std::array<Range<Real>, VariableSets<System>::monitored.size()>;

template <class System, class Batch>
ADERZ4_KERNEL void include_chunks(std::span<const StateOf<System, Batch>> chunks,
                                  Ranges<System, aderz4::RealOf<Batch>>& ranges) {
  for (std::size_t k = 0; k < ranges.size(); ++k) {
    const int v = VariableSets<System>::monitored[k];
    Batch lowest = chunks[0][v];
    Batch highest = lowest;
    for (const auto& chunk : chunks) {
      lowest = min(lowest, chunk[v]);
      highest = max(highest, chunk[v]);
    }
    for (int lane = 0; lane < lanes<Batch>; ++lane) {
      ranges[k].include({lane_of(lowest, lane), lane_of(highest, lane)});
    }
  }
}

/// Sets some variables of the chunks `means` to those of a stored cell's subcells. Lanes run over a
/// row of subcells along x, and repeat its last.
template <class System, class Batch>
using SubcellProjection = void (*)(const aderz4::RealOf<Batch>* cell,
                                   std::span<const int> variables, StateOf<System, Batch>* means);

/// A thread's workspace.
template <class System, int Dim, class Batch>
class SubcellInspector {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Sets = VariableSets<System>;
  static constexpr int width = lanes<Batch>;

 public:
  SubcellInspector(SubcellProjection<System, Batch> project, int degree)
      : project_(project),
        per_edge_(subcell_count(degree)),
        nodes_(power(degree + 1, Dim)),
        node_chunks_(divide_rounding_up(nodes_, width)),
        row_chunks_(divide_rounding_up(per_edge_, width)),
        chunks_(row_chunks_ * power(per_edge_, Dim - 1)),
        states_(chunks_ + node_chunks_) {}

  Ranges<System, Real> ranges(const Real* cell) {
    project_(cell, Sets::monitored, states_.data());
    return projected_ranges();
  }

  /// Whether the cell is admissible at its nodes and in its subcells; also gives their ranges.
  bool inspect(const System& system, const Real* cell, Ranges<System, Real>& found) {
    project_(cell, Sets::inspected, states_.data());
    found = projected_ranges();
    if constexpr (concepts::HasAdmissibleSet<System, Batch> ||
                  concepts::HasAdmissibleSet<System, Real>) {
      load_nodes(cell, node_chunks_, nodes_, &states_[chunks_]);
    }
    return all(Pointwise<System, Dim, Batch>::admissible(system, states_.data(),
                                                         chunks_ + node_chunks_) > Batch(0));
  }

  /// Whether all the means of a cell are finite and admissible.
  ADERZ4_KERNEL bool are_sound(const System& system, std::span<const Real> means) {
    const int subcells = static_cast<int>(means.size()) / Sets::count;
    const int chunks = divide_rounding_up(subcells, width);
    for (int c = 0; c < chunks; ++c) {
      LanePointers<Batch> states;
      unroll<width>([&](int lane) {
        states[lane] = &means[min(c * width + lane, subcells - 1) * Sets::count];
      });
      std::array<Batch, Sets::inspected.size()> inspected;
      load_lanes<Sets::inspected>(states, inspected);
      unroll<inspected.size()>([&](int k) { states_[c][Sets::inspected[k]] = inspected[k]; });
    }
    return are_finite<Batch>(means) && all(Pointwise<System, Dim, Batch>::admissible(
                                               system, states_.data(), chunks) > Batch(0));
  }

  /// Sets `means` to those of a cell's polynomial, plus any `base`.
  void set_means(const Real* cell, const Real* base, Real* means) {
    project_(cell, Sets::all, states_.data());
    for (int c = 0, first = 0; c < chunks_; ++c) {
      const int count = min(int{width}, per_edge_ - c % row_chunks_ * width);
      store_lanes(states_[c], count, base != nullptr ? base + first : nullptr, means + first);
      first += count * Sets::count;
    }
  }

 private:
  ADERZ4_KERNEL static void load_nodes(const Real* cell, int chunks, int nodes, Chunk* states) {
    for (int c = 0; c < chunks; ++c) {
      for (const int v : Sets::inspected) {
        states[c][v] =
            load_first<Batch>(cell + (v * chunks + c) * width, min(width, nodes - c * width));
      }
    }
  }

  Ranges<System, Real> projected_ranges() const {
    Ranges<System, Real> found;
    include_chunks<System, Batch>(std::span(states_).first(chunks_), found);
    return found;
  }

  SubcellProjection<System, Batch> project_;
  int per_edge_;
  int nodes_;
  int node_chunks_;
  int row_chunks_;
  int chunks_;
  std::vector<Chunk> states_;  // the subcells, and then the nodes
};

}  // namespace aderz4::detail
