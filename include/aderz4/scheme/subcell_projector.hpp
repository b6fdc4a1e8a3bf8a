// The kernel that projects a DG cell on its subcells.
#pragma once

#include <aderz4/basis/subcells.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/system.hpp>

#include <array>
#include <span>

namespace aderz4::detail {

/// Its `run` is the SubcellProjection of one degree.
template <class System, int N, int Dim, class Batch>
class SubcellProjector {
  using Real = aderz4::RealOf<Batch>;
  static constexpr int width = lanes<Batch>;
  static constexpr int points = N + 1;
  static constexpr int per_edge = subcell_count(N);
  static constexpr int nodes = power(points, Dim);
  static constexpr int node_chunks = divide_rounding_up(nodes, width);
  static constexpr int row_chunks = divide_rounding_up(per_edge, width);
  static constexpr int chunks = row_chunks * power(per_edge, Dim - 1);

 public:
  ADERZ4_KERNEL static void run(const Real* cell, std::span<const int> variables,
                                StateOf<System, Batch>* means) {
    for (const int v : variables) {
      const Real* values = cell + v * node_chunks * width;
      std::array<std::array<Batch, chunks>, Dim> stage;
      for (int row = 0; row < nodes / points; ++row) {
        for (int c = 0; c < row_chunks; ++c) {
          Batch total(0);
          unroll<points>([&](int j) {
            total += values[row * points + j] * load<Batch>(&columns[j][c * width]);
          });
          stage[0][row * row_chunks + c] = total;
        }
      }
      unroll<Dim - 1>([&](int d) {
        project_rows(stage[d].data(), row_chunks * power(per_edge, d), power(points, Dim - 2 - d),
                     stage[d + 1].data());
      });
      for (int c = 0; c < chunks; ++c) {
        means[c][v] = stage[Dim - 1][c];
      }
    }
  }

 private:
  static constexpr const auto& matrix = subcell_operators<Real, N>.projection;
  static constexpr auto columns = [] {
    std::array<std::array<Real, std::size_t{row_chunks} * width>, points> table{};
    for (int k = 0; k < points * row_chunks * width; ++k) {
      table[k % points][k / points] = matrix[min(k / points, per_edge - 1)][k % points];
    }
    return table;
  }();

  /// Projects along lines whose elements lie `stride` apart, in `blocks` blocks of them.
  ADERZ4_INLINE static void project_rows(const Batch* in, int stride, int blocks, Batch* out) {
    for (int block = 0; block < blocks; ++block) {
      for (int line = 0; line < stride; ++line) {
        std::array<Batch, points> value;
        unroll<points>([&](int j) { value[j] = in[(block * points + j) * stride + line]; });
        for (int i = 0; i < per_edge; ++i) {
          Batch total = matrix[i][0] * value[0];
          unroll<points - 1>([&](int j) { total += matrix[i][j + 1] * value[j + 1]; });
          out[(block * per_edge + i) * stride + line] = total;
        }
      }
    }
  }
};

}  // namespace aderz4::detail
