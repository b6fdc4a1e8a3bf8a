// The tiles that cover a rank's finite volumes. Their size and place change no result.
#pragma once

#include <aderz4/core/index.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/mesh/topology.hpp>

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

namespace aderz4::detail {

template <int Dim>
struct Tiling {
  Index<Dim> corner{};  ///< the first tile's
  Index<Dim> size = uniform_index<Dim>(1);
};

/// The number of tiles that hold an own cell of a level.
template <int Dim>
int tile_count(const Topology<Dim>& topology, int level, const CellRange<Dim>& range,
               const Index<Dim>& size) {
  Index<Dim> along;
  std::size_t all = 1;
  for (int d = 0; d < Dim; ++d) {
    along[d] = divide_rounding_up(range.end[d] - range.begin[d], size[d]);
    all *= along[d];
  }
  std::vector<bool> is_used(all);
  for (int cell = topology.level_begin(level); cell < topology.level_end(level); ++cell) {
    std::size_t number = 0;
    for (int d = 0; d < Dim; ++d) {
      number = number * along[d] + (topology.cells()[cell].index[d] - range.begin[d]) / size[d];
    }
    is_used[number] = true;
  }
  return static_cast<int>(std::count(is_used.begin(), is_used.end(), true));
}

/// The tiling of a level with which the slowest thread has least to do, if `at_once` tiles are
/// computed at a time.
template <int Dim>
Tiling<Dim> best_tiling(const Topology<Dim>& topology, int level, int at_once) {
  constexpr std::array longest_edge{256, 24, 10};  // the workspace should stay in cache
  CellRange<Dim> range;
  for (int cell = topology.level_begin(level); cell < topology.level_end(level); ++cell) {
    range.include(topology.cells()[cell].index, 1);
  }
  Tiling<Dim> best{range.begin};
  double least = std::numeric_limits<double>::max();
  for (int edge = 1;
       edge <= longest_edge[Dim - 1] && topology.level_begin(level) < topology.level_end(level);
       ++edge) {
    Index<Dim> size{};
    double volume = 1;
    double with_halo = 1;
    for (int d = 0; d < Dim; ++d) {
      const int cells = range.end[d] - range.begin[d];
      size[d] = divide_rounding_up(cells, divide_rounding_up(cells, edge));
      volume *= size[d];
      with_halo += 1.5 / size[d];
    }
    const double work = divide_rounding_up(tile_count<Dim>(topology, level, range, size), at_once) *
                        volume * with_halo;
    if (work < least) {
      least = work;
      best.size = size;
    }
  }
  return best;
}

}  // namespace aderz4::detail
