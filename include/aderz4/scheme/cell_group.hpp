// The cells that are predicted together. That is one cell, unless it would leave over a fifth of
// the lanes empty: then the nodes of a few consecutive cells share the chunks.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/scheme/cell_kernel.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <array>
#include <span>

namespace aderz4::detail {

/// A group of several cells fills 90% of its lanes.
constexpr int cells_per_group(int nodes, int width) {
  const auto filled_percent = [&](int cells) {
    return 100 * cells * nodes / (divide_rounding_up(cells * nodes, width) * width);
  };
  int cells = 1;
  while (filled_percent(cells) < (cells == 1 ? 80 : 90)) {
    ++cells;
  }
  return cells;
}

/// A thread's workspace. The cells of a group have the same widths and the same step.
template <class System, int N, int Dim, class Batch, class Predictor>
class CellGroup {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Sets = VariableSets<System>;
  using Stages = PredictorIn<Real, Dim, Predictor>;

 public:
  using Shape = CellShape<Batch, N, Dim, stage_plan<Real, Stages, N>.times>;
  static constexpr int size = cells_per_group(Shape::nodes, Shape::width);
  using Packed = NodeShape<Batch, N, size * Shape::nodes>;
  using Kernel = CellKernel<System, Dim, Batch, Packed, Stages>;

  void prefetch(const PrefetchQueue& memory) { kernel_.prefetch(memory); }

  /// Carries `count` stored cells through the step, and tells whether they are still finite.
  bool predict(const typename Kernel::Step& step, Real* cells, int count) {
    if constexpr (size == 1) {
      return kernel_.predict(step, cells);
    } else {
      pack(cells, count);
      const bool finite = kernel_.predict(step, packed_.data());
      unpack(cells, count);
      return finite;
    }
  }

  /// A value from before the last prediction.
  Real initial(int member, int node, int variable) const {
    return read_point(kernel_.initial(), member * Shape::nodes + node, variable);
  }

  /// The group's states at the nodes in time.
  const Chunk* predicted() const { return kernel_.predicted(); }

  /// One cell's share of such states, `Shape::chunks` chunks each. It lasts until the next call.
  const Chunk* share_of(int member, const Chunk* states,
                        [[maybe_unused]] std::span<const int> variables) {
    if constexpr (size == 1) {
      return states;
    } else {
      for (int c = 0; c < Shape::times * Shape::chunks; ++c) {
        Stencil<MemberMap<Shape, Packed>, Batch, Sets::count>::apply(
            member * Shape::chunks + c % Shape::chunks,
            {states + c / Shape::chunks * Packed::chunks}, {1}, variables, {target(member_[c])});
      }
      return member_.data();
    }
  }

 private:
  static constexpr int width = Shape::width;

  static constexpr int stored_at(int member, int variable) {
    return (member * Sets::count + variable) * Shape::padded_nodes;
  }

  static constexpr int packed_at(int member, int variable) {
    return variable * Packed::padded_nodes + member * Shape::nodes;
  }

  /// By whole batches: each overwrites the padding of the one before. A short group repeats its
  /// last cell.
  ADERZ4_KERNEL void pack(const Real* cells, int count) {
    for (int v = 0; v < Sets::count; ++v) {
      for (int m = 0; m < size; ++m) {
        for (int node = 0; node < Shape::nodes; node += width) {
          store(load<Batch>(cells + stored_at(min(m, count - 1), v) + node),
                &packed_[packed_at(m, v) + node]);
        }
      }
    }
  }

  ADERZ4_KERNEL void unpack(Real* cells, int count) const {
    for (int m = 0; m < count; ++m) {
      for (const int v : Sets::evolved) {
        unroll<Shape::chunks>([&](int c) {
          store(load_first<Batch>(&packed_[packed_at(m, v) + c * width],
                                  min(Shape::nodes - c * width, int{width})),
                cells + stored_at(m, v) + c * width);
        });
      }
    }
  }

  Kernel kernel_;
  alignas(simd_alignment)
      std::array<Real, size == 1 ? 0 : Sets::count * Packed::padded_nodes + width> packed_;
  std::array<Chunk, size == 1 ? 0 : Shape::times * Shape::chunks> member_;
};

}  // namespace aderz4::detail
