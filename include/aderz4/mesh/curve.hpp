// The space-filling curve along which ranks share a level. It is Morton's, on a box whose edges are
// stretched to powers of two. So it halves the box, and each half again, whatever its size.
#pragma once

#include <aderz4/core/index.hpp>
#include <aderz4/mesh/excision.hpp>
#include <aderz4/mesh/grids.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace aderz4::detail {

template <int Dim>
class Curve {
 public:
  Curve(int level, const CellRange<Dim>& box) : level_(level), box_(box) {}

  /// Keys are ordered as their places are on the curve.
  Place<Dim> key(Place<Dim> place) const {
    for (int d = 0; d < Dim; ++d) {
      place.index[d] = rescaled(place.index[d] - box_.begin[d], edge(d), stretched(d));
    }
    return place;
  }

  /// Calls visit(place) for all in the box, in order.
  void walk(const auto& visit) const {
    int longest = 1;
    for (int d = 0; d < Dim; ++d) {
      longest = std::max(longest, stretched(d));
    }
    walk_cube({level_}, longest, visit);
  }

 private:
  int edge(int d) const { return box_.end[d] - box_.begin[d]; }
  int stretched(int d) const {
    return static_cast<int>(std::bit_ceil(static_cast<unsigned>(edge(d))));
  }

  /// The one among `to` equal parts that holds the centre of part `index` of `from`.
  static int rescaled(std::int64_t index, std::int64_t from, std::int64_t to) {
    return static_cast<int>((2 * index + 1) * to / (2 * from));
  }

  void walk_cube(const Place<Dim>& corner, int size, const auto& visit) const {
    Place<Dim> place{level_};
    for (int d = 0; d < Dim; ++d) {
      if (corner.index[d] >= stretched(d)) {
        return;
      }
      place.index[d] = box_.begin[d] + rescaled(corner.index[d], stretched(d), edge(d));
    }
    if (size == 1 && key(place) == corner) {
      visit(place);
    }
    for (int k = 0; k < 1 << Dim && size > 1; ++k) {
      Place<Dim> inner = corner;
      for (int d = 0; d < Dim; ++d) {
        inner.index[d] += (k >> d) % 2 * (size / 2);
      }
      walk_cube(inner, size / 2, visit);
    }
  }

  int level_;
  CellRange<Dim> box_;
};

}  // namespace aderz4::detail
