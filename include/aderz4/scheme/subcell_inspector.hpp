// Projects a DG cell on its subcells, and tells what the limiter needs to know about them.
#pragma once

#include <aderz4/basis/subcells.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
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

/// By monitored variable.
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

/// A thread's workspace. Lanes run over a row of subcells along x, and repeat its last.
template <class System, int N, int Dim, class Batch>
class SubcellInspector {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Sets = VariableSets<System>;
  static constexpr int width = lanes<Batch>;
  static constexpr int points = N + 1;
  static constexpr int parts = subcell_count(N);
  static constexpr int nodes = power(points, Dim);
  static constexpr int node_chunks = divide_rounding_up(nodes, width);
  static constexpr int row_chunks = divide_rounding_up(parts, width);
  static constexpr int chunks = row_chunks * power(parts, Dim - 1);

 public:
  Ranges<System, Real> ranges(const Real* cell) {
    project(cell, Sets::monitored);
    return projected_ranges();
  }

  /// Whether the cell is admissible at its nodes and in its subcells; also gives their ranges.
  bool inspect(const System& system, const Real* cell, Ranges<System, Real>& found) {
    project(cell, Sets::inspected);
    found = projected_ranges();
    if constexpr (concepts::HasAdmissibleSet<System, Batch>) {
      for (int c = 0; c < node_chunks; ++c) {
        for (const int v : Sets::inspected) {
          states_[chunks + c][v] = load_first<Batch>(cell + (v * node_chunks + c) * width,
                                                     min(width, nodes - c * width));
        }
      }
    }
    return all(Pointwise<System, Dim, Batch>::admissible(system, states_.data(),
                                                         chunks + node_chunks) > Batch(0));
  }

  /// Adds the means of a cell's polynomial to `means`.
  void add_means(const Real* cell, Real* means) {
    project(cell, Sets::all);
    for (int part = 0; part < power(parts, Dim); ++part) {
      const Chunk& chunk = states_[part / parts * row_chunks + part % parts / width];
      for (int v = 0; v < Sets::count; ++v) {
        means[part * Sets::count + v] += lane_of(chunk[v], part % parts % width);
      }
    }
  }

 private:
  static constexpr const auto& matrix = subcell_operators<Real, N>.projection;
  static constexpr auto columns = [] {
    std::array<std::array<Real, std::size_t{row_chunks} * width>, points> table{};
    for (int k = 0; k < points * row_chunks * width; ++k) {
      table[k % points][k / points] = matrix[min(k / points, parts - 1)][k % points];
    }
    return table;
  }();

  Ranges<System, Real> projected_ranges() const {
    Ranges<System, Real> found;
    include_chunks<System, Batch>({states_.data(), chunks}, found);
    return found;
  }

  ADERZ4_KERNEL void project(const Real* cell, std::span<const int> variables) {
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
        project_rows(stage[d].data(), row_chunks * power(parts, d), power(points, Dim - 2 - d),
                     stage[d + 1].data());
      });
      for (int c = 0; c < chunks; ++c) {
        states_[c][v] = stage[Dim - 1][c];
      }
    }
  }

  /// Along lines whose elements lie `stride` apart, in `blocks` blocks of them.
  ADERZ4_INLINE static void project_rows(const Batch* in, int stride, int blocks, Batch* out) {
    for (int block = 0; block < blocks; ++block) {
      for (int line = 0; line < stride; ++line) {
        std::array<Batch, points> value;
        unroll<points>([&](int j) { value[j] = in[(block * points + j) * stride + line]; });
        for (int i = 0; i < parts; ++i) {
          Batch total = matrix[i][0] * value[0];
          unroll<points - 1>([&](int j) { total += matrix[i][j + 1] * value[j + 1]; });
          out[(block * parts + i) * stride + line] = total;
        }
      }
    }
  }

  std::vector<Chunk> states_ = std::vector<Chunk>(chunks + node_chunks);  // subcells, then nodes
};

}  // namespace aderz4::detail
