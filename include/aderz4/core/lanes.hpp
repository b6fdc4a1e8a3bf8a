// Between states that lie apart in memory and the lanes of batches.
#pragma once

#include <aderz4/core/gather.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <array>
#include <numeric>
#include <utility>

namespace aderz4::detail {

/// Where the state of each lane lies.
template <class Batch>
using LanePointers = std::array<const aderz4::RealOf<Batch>*, lanes<Batch>>;

/// Swaps the blocks of `Block` lanes that lie off the diagonal of a pair of rows.
template <int Block, class Batch, int... Lane>
ADERZ4_INLINE void swap_blocks(Batch& a, Batch& b, std::integer_sequence<int, Lane...> /*lanes*/) {
  constexpr int width = lanes<Batch>;
  const Batch first = shuffle<(Lane / Block % 2 == 0 ? Lane : width + Lane - Block)...>(a, b);
  b = shuffle<(Lane / Block % 2 == 0 ? Lane + Block : width + Lane)...>(a, b);
  a = first;
}

/// Turns the rows of a square into its columns.
template <class Batch, int Block = lanes<Batch> / 2>
ADERZ4_INLINE void transpose(std::array<Batch, lanes<Batch>>& rows) {
  if constexpr (Block > 0) {
    unroll<lanes<Batch> / 2>([&](int pair) {
      const int row = pair / Block * 2 * Block + pair % Block;
      swap_blocks<Block>(rows[row], rows[row + Block],
                         std::make_integer_sequence<int, lanes<Batch>>{});
    });
    transpose<Batch, Block / 2>(rows);
  }
}

/// Sets out[k] to variable Variables[k] of each lane's state. The variables are in order. Where
/// several lie within one batch's width, a square is loaded and transposed.
template <const auto& Variables, int First = 0, class Batch, std::size_t Size>
ADERZ4_INLINE void load_lanes(const LanePointers<Batch>& states, std::array<Batch, Size>& out) {
  if constexpr (First < int{Size}) {
    constexpr int width = lanes<Batch>;
    constexpr int start = min(Variables[First], Variables.back() + 1 - width);
    constexpr int end = [] {
      int k = First;
      while (k < int{Size} && Variables[k] < start + width) {
        ++k;
      }
      return k;
    }();
    if constexpr (start >= 0 && end - First > max(1, width / 4)) {
      std::array<Batch, width> square;
      unroll<width>([&](int lane) { square[lane] = load<Batch>(states[lane] + start); });
      transpose(square);
      unroll<end - First>([&](int k) { out[First + k] = square[Variables[First + k] - start]; });
    } else {
      for (int k = First; k < end; ++k) {
        out[k] = batch_of<Batch>([&](int lane) { return states[lane][Variables[k]]; });
      }
    }
    load_lanes<Variables, end>(states, out);
  }
}

template <std::size_t Size>
inline constexpr auto all_indices = [] {
  std::array<int, Size> indices{};
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}();

/// A state in each lane. Lanes past the last of `count` states repeat it.
template <class Batch, class Real, std::size_t Size>
ADERZ4_KERNEL std::array<Batch, Size> chunk_of(const std::array<Real, Size>* states, int count) {
  LanePointers<Batch> places;
  unroll<lanes<Batch>>([&](int lane) { places[lane] = states[min(lane, count - 1)].data(); });
  std::array<Batch, Size> chunk;
  load_lanes<all_indices<Size>>(places, chunk);
  return chunk;
}

/// Stores the first `count` lanes of a chunk as one state after the other, each plus any `base`.
template <class Batch, std::size_t Size, class Real>
ADERZ4_KERNEL void store_lanes(const std::array<Batch, Size>& chunk, int count, const Real* base,
                               Real* states) {
  constexpr int width = lanes<Batch>;
  constexpr int size = Size;
  for (int first = 0; first < size && size >= width; first += width) {
    const int start = min(first, size - width);  // the last square overlaps the one before
    std::array<Batch, width> square;
    unroll<width>([&](int k) { square[k] = chunk[(start + k) % size]; });
    transpose(square);
    unroll<width>([&](int lane) {
      if (const int place = lane * size + start; lane < count) {
        store(base != nullptr ? Batch(load<Batch>(base + place) + square[lane]) : square[lane],
              states + place);
      }
    });
  }
  for (int place = 0; place < count * size && size < width; ++place) {
    states[place] =
        (base != nullptr ? base[place] : 0) + lane_of(chunk[place % size], place / size);
  }
}

}  // namespace aderz4::detail
