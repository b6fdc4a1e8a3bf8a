// Which places of a grid lie beyond the boundary, and the way back from there.
#pragma once

#include <aderz4/scheme/finite_volumes/means.hpp>

#include <optional>

namespace aderz4::detail {

/// The way from a boundary cell back to the cells.
struct Crossing {
  Side side;
  bool on_excision;
  int face;   ///< its index along the direction
  int depth;  ///< 1 next to the face
};

/// The domain's sides come first, and then the nearest side of the excision. A periodic index is
/// wrapped.
template <int Dim, class Real>
std::optional<Crossing> crossing(const FineGrid<Dim, Real>& grid,
                                 std::type_identity_t<Index<Dim>>& index) {
  const int scale = grid.per_edge;
  Index<Dim> cells{};
  Index<Dim> cell{};
  for (int d = 0; d < Dim; ++d) {
    cells[d] = grid.topology.count(grid.level, d);
    const int count = cells[d] * scale;
    index[d] = grid.topology.is_periodic(d) ? (index[d] % count + count) % count : index[d];
    if (index[d] < 0) {
      return Crossing{side_of(d, false), false, 0, -index[d]};
    }
    if (index[d] >= count) {
      return Crossing{side_of(d, true), false, count, index[d] + 1 - count};
    }
    cell[d] = index[d] / scale;
  }
  const CellRange<Dim> hole = grid.topology.excised(grid.level);
  std::optional<Crossing> nearest;
  for (int side = 0; side < 2 * Dim && hole.contains(cell); ++side) {
    const int d = side / 2;
    const bool upper = side % 2 == 1;
    const int face = (upper ? hole.begin[d] : hole.end[d]) * scale;
    const int depth = upper ? index[d] + 1 - face : face - index[d];
    const bool has_cells_beyond = grid.topology.is_periodic(d)
                                      ? hole.end[d] - hole.begin[d] < cells[d]
                                      : 0 < face && face < cells[d] * scale;
    if (has_cells_beyond && (!nearest || depth < nearest->depth)) {
      nearest = {static_cast<Side>(side), true, face, depth};
    }
  }
  return nearest;
}

}  // namespace aderz4::detail
