// The means that a reconstruction reads.
#pragma once

#include <aderz4/core/index.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/finite_volumes/expansion.hpp>

#include <array>

namespace aderz4::detail {

/// The means of one variable around a cell. `at(offset)` gives that of any cell of the stencil.
template <int Dim, class At>
struct MeansAround {
  At at;

  /// The mean i cells along d and j cells along e.
  ADERZ4_INLINE auto operator()(int d, int i, int e = 0, int j = 0) const {
    Index<Dim> offset{};
    offset[d] += i;
    offset[e] += j;
    return at(offset);
  }

  /// The four differences along a direction.
  ADERZ4_INLINE auto steps(int d) const {
    const MeansAround& mean = *this;
    return std::array{mean(d, -1) - mean(d, -2), mean(d, 0) - mean(d, -1), mean(d, 1) - mean(d, 0),
                      mean(d, 2) - mean(d, 1)};
  }

  /// The mixed difference in the quadrant that the signs i and j point to.
  ADERZ4_INLINE auto twist(int d, int i, int e, int j) const {
    const MeansAround& mean = *this;
    return (i * j) * ((mean(d, i, e, j) + mean(d, 0)) - (mean(d, i) + mean(e, j)));
  }
};

template <int Dim, class At>
ADERZ4_INLINE MeansAround<Dim, At> means_around(At at) {
  return {at};
}

/// Whether a scheme of this order reads the cell at an offset.
template <std::size_t Dim>
constexpr bool is_in_stencil(const std::array<int, Dim>& offset, int order) {
  int steps = 0;
  int farthest = 0;
  for (const int i : offset) {
    steps += max(i, -i);
    farthest = max(farthest, max(i, -i));
  }
  return steps <= min(order - 1, 2) || (order == 4 && farthest == 1);
}

/// Calls body(d, e) for each pair of directions d < e.
template <int Dim>
ADERZ4_INLINE void for_each_plane(const auto& body) {
  unroll<Dim*(Dim - 1) / 2>([&](int pair) { body(pair / 2, pair == 0 ? 1 : 2); });
}

/// The parabola through a cell and its neighbours, without a limiter.
template <int Dim, int Order, class Means, class Terms>
ADERZ4_INLINE void reconstruct_parabola(const Means& mean, Terms& terms) {
  using Places = Expansion<Dim, Order>;
  unroll<Dim>([&](int d) {
    terms[Places::slope(d)] = (mean(d, 1) - mean(d, -1)) / 2;
    terms[Places::curvature(d)] = (mean(d, 1) + mean(d, -1)) / 2 - terms[0];
  });
  for_each_plane<Dim>([&](int d, int e) {
    terms[Places::mixed(d, e)] =
        ((mean(d, 1, e, 1) + mean(d, -1, e, -1)) - (mean(d, 1, e, -1) + mean(d, -1, e, 1))) / 4;
  });
}

}  // namespace aderz4::detail
