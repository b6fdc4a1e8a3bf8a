// One-dimensional operators applied along the lines of a cell, vectorised over its nodes.
//
// The kernels keep nodal data as chunks: chunk c is a state of batches, and holds the nodes
// c·lanes … c·lanes + lanes − 1. A chunk is thus the argument of a system's pointwise functions.
#pragma once

#include <aderz4/core/gather.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <array>
#include <span>
#include <utility>

namespace aderz4::detail {

/// One variable at one point of a sequence of chunks.
template <class Batch, std::size_t Size>
aderz4::RealOf<Batch> read_point(const std::array<Batch, Size>* chunks, int point, int variable) {
  return lane_of(chunks[point / lanes<Batch>][variable], point % lanes<Batch>);
}

/// What a chunk of outputs reads: term j of a lane is input first[lane] + j·stride.
template <std::size_t Lanes>
struct ReadPattern {
  std::array<int, Lanes> first;
  int stride;
  int terms;
};

enum class Write { assign, add };

/// out[r][v] = scale Σ_j weights[r][j] · in[first + j·stride][v], for each listed variable v.
/// The results share their gathers.
template <auto Pattern, Write Mode, class Batch, std::size_t Size, std::size_t Results>
ADERZ4_KERNEL void contract_lines(const std::array<Batch, Size>* in,
                                  const aderz4::RealOf<Batch>* weights, aderz4::RealOf<Batch> scale,
                                  std::span<const int> variables,
                                  std::array<std::array<Batch, Size>*, Results> out) {
  constexpr int terms = Pattern.terms;
  std::array<Batch, Results * terms> weight;
  unroll<Results * terms>(
      [&](int k) { weight[k] = Batch(scale) * load<Batch>(weights + k * lanes<Batch>); });
  for (const int v : variables) {
    std::array<Batch, Results> total;
    unroll<terms>([&](auto term) {
      constexpr int j = decltype(term)::value;
      const Batch value = gather<Pattern.first, j * Pattern.stride>(in, v);
      for (std::size_t r = 0; r < Results; ++r) {
        if constexpr (j > 0) {
          total[r] = multiply_add(weight[r * terms + j], value, total[r]);
        } else if constexpr (Mode == Write::add) {
          total[r] = multiply_add(weight[r * terms], value, (*out[r])[v]);
        } else {
          total[r] = weight[r * terms] * value;
        }
      }
    });
    unroll<Results>([&](int r) { (*out[r])[v] = total[r]; });
  }
}

/// The linear map that `Map` describes: for result r < results and output i < outputs,
///   out[r][i] = Σ_{j < terms} weight(r, i, j) · in[first(i) + j·stride].
/// The weights and shuffles of each chunk are worked out at compile time, and chunks that read
/// alike share their code. Lanes past the last output repeat it.
template <class Map, class Batch, std::size_t Size, Write Mode = Write::assign>
class Stencil {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = std::array<Batch, Size>;
  static constexpr int width = lanes<Batch>;
  static constexpr int chunks = divide_rounding_up(Map::outputs, width);
  static constexpr int weights_per_chunk = Map::results * Map::terms * width;

  static constexpr int output_at(int chunk, int lane) {
    return min(chunk * width + lane, Map::outputs - 1);
  }

  struct Plan {
    alignas(simd_alignment) std::array<Real, std::size_t{chunks} * weights_per_chunk> weights{};
    std::array<int, chunks> first_chunk{};
    std::array<int, chunks> pattern_of{};
    std::array<ReadPattern<width>, chunks> patterns{};
    int pattern_count = 0;
  };

  static constexpr void plan_reads(Plan& draft, int chunk) {
    int lowest = Map::first(output_at(chunk, 0));
    for (int lane = 1; lane < width; ++lane) {
      lowest = min(lowest, Map::first(output_at(chunk, lane)));
    }
    draft.first_chunk[chunk] = lowest / width;
    ReadPattern<width> pattern{{}, Map::stride, Map::terms};
    for (int lane = 0; lane < width; ++lane) {
      pattern.first[lane] = Map::first(output_at(chunk, lane)) - lowest / width * width;
    }
    int found = 0;
    while (found < draft.pattern_count && draft.patterns[found].first != pattern.first) {
      ++found;
    }
    draft.patterns[found] = pattern;
    draft.pattern_of[chunk] = found;
    draft.pattern_count = max(draft.pattern_count, found + 1);
  }

  static constexpr Plan make_plan() {
    Plan draft;
    Real* weight = draft.weights.data();
    for (int chunk = 0; chunk < chunks; ++chunk) {
      plan_reads(draft, chunk);
      for (int k = 0; k < Map::results * Map::terms; ++k) {
        for (int lane = 0; lane < width; ++lane) {
          *weight++ = Map::weight(k / Map::terms, output_at(chunk, lane), k % Map::terms);
        }
      }
    }
    return draft;
  }

  static constexpr Plan plan = make_plan();

  template <int... P>
  static constexpr auto list_kernels(std::integer_sequence<int, P...> /*patterns*/) {
    return std::array{&contract_lines<plan.patterns[P], Mode, Batch, Size, Map::results>...};
  }

 public:
  /// Computes one chunk of each result, times `scale`.
  static void apply(int chunk, const Chunk* in, Real scale, std::span<const int> variables,
                    std::array<Chunk*, Map::results> out) {
    static constexpr auto kernels =
        list_kernels(std::make_integer_sequence<int, plan.pattern_count>{});
    kernels[plan.pattern_of[chunk]](in + plan.first_chunk[chunk],
                                    &plan.weights[chunk * weights_per_chunk], scale, variables,
                                    out);
  }
};

}  // namespace aderz4::detail
