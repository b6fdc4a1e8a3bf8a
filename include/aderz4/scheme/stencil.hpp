// One-dimensional operators applied along the lines of a cell, vectorised over its nodes.
//
// The kernels keep nodal data as chunks: chunk c is a state of batches, and holds the nodes
// c·lanes … c·lanes + lanes − 1. A chunk is thus the argument of a system's pointwise functions.
#pragma once

#include <aderz4/core/gather.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <algorithm>
#include <array>
#include <span>
#include <tuple>
#include <utility>

namespace aderz4::detail {

/// One variable at one point of a sequence of chunks.
template <class Batch, std::size_t Size>
aderz4::RealOf<Batch> read_point(const std::array<Batch, Size>* chunks, int point, int variable) {
  return lane_of(chunks[point / lanes<Batch>][variable], point % lanes<Batch>);
}

/// A chunk as the target of a stencil, which only touches it by whole loads and stores.
template <class Batch, std::size_t Size>
aderz4::RealOf<Batch>* target(std::array<Batch, Size>& chunk) {
  return reinterpret_cast<aderz4::RealOf<Batch>*>(chunk.data());
}

/// A Map is linear. For result r < results and output i < outputs it gives
///   out[r][i] = Σ_{j < terms} weight(r, i, j) · in[input(i, j)].
/// This is what a chunk of its outputs reads, counted from the first chunk that it touches.
template <int Terms, int Lanes>
using ReadPattern = std::array<std::array<int, Lanes>, Terms>;

/// The weights and reads of each chunk of a Map. Lanes past the last output repeat it.
template <class Map, class Batch>
struct MapPlan {
  static constexpr int width = lanes<Batch>;
  static constexpr int chunks = divide_rounding_up(Map::outputs, width);
  static constexpr int weights_per_chunk = Map::results * Map::terms * width;

  alignas(simd_alignment)
      std::array<aderz4::RealOf<Batch>, std::size_t{chunks} * weights_per_chunk> weights{};
  std::array<int, chunks> first_chunk{};
  std::array<ReadPattern<Map::terms, width>, chunks> reads{};

  constexpr MapPlan() {
    for (int chunk = 0; chunk < chunks; ++chunk) {
      const auto output = [&](int lane) { return min(chunk * width + lane, Map::outputs - 1); };
      int lowest = Map::input(output(0), 0);
      for (int k = 0; k < Map::terms * width; ++k) {
        lowest = min(lowest, Map::input(output(k % width), k / width));
      }
      first_chunk[chunk] = lowest / width;
      for (int k = 0; k < weights_per_chunk; ++k) {
        const int lane = k % width;
        const int term = k / width % Map::terms;
        reads[chunk][term][lane] = Map::input(output(lane), term) - first_chunk[chunk] * width;
        weights[chunk * weights_per_chunk + k] =
            Map::weight(k / width / Map::terms, output(lane), term);
      }
    }
  }
};

template <class Map, class Batch>
inline constexpr MapPlan<Map, Batch> map_plan{};

/// One chunk of one Map, with its weights in registers.
template <auto Reads, int Results, class Batch, std::size_t Size>
struct ChunkMap {
  static constexpr int terms = Reads.size();

  const std::array<Batch, Size>* in;
  std::array<Batch, std::size_t{Results} * terms> weight;

  ADERZ4_INLINE ChunkMap(const std::array<Batch, Size>* first, const aderz4::RealOf<Batch>* weights,
                         aderz4::RealOf<Batch> scale)
      : in(first) {
    unroll<Results * terms>(
        [&](int k) { weight[k] = Batch(scale) * load<Batch>(weights + k * lanes<Batch>); });
  }

  /// Adds the results for one variable, which share their gathers. Without `Adds`, it assigns.
  template <bool Adds>
  ADERZ4_INLINE void apply(int v, Batch* total) const {
    unroll<terms>([&](auto term) {
      constexpr int j = decltype(term)::value;
      const Batch value = gather<Reads[j]>(in, v);
      for (int r = 0; r < Results; ++r) {
        total[r] = j == 0 && !Adds ? weight[r * terms] * value
                                   : multiply_add(weight[r * terms + j], value, total[r]);
      }
    });
  }
};

/// Where the results of several Maps go.
enum class Output {
  each,  ///< to one chunk for each result of each Map
  added  ///< all are added to one chunk
};

template <class Batch, std::size_t Size>
struct MapCall {
  const std::array<Batch, Size>* in;
  const aderz4::RealOf<Batch>* weights;
  aderz4::RealOf<Batch> scale;
};

/// One pass over the listed variables. In a target, they lie `Stride` batches apart.
template <Output Mode, int Results, int Stride, class Batch, std::size_t Size, class Maps,
          auto... Reads>
struct ChunkPass;

template <Output Mode, int Results, int Stride, class Batch, std::size_t Size, std::size_t... M,
          auto... Reads>
struct ChunkPass<Mode, Results, Stride, Batch, Size, std::index_sequence<M...>, Reads...> {
  static constexpr int outputs = Mode == Output::each ? Results * sizeof...(M) : 1;

  ADERZ4_KERNEL static void run(const MapCall<Batch, Size>* calls, std::span<const int> variables,
                                aderz4::RealOf<Batch>* const* targets) {
    const std::tuple maps{
        ChunkMap<Reads, Results, Batch, Size>(calls[M].in, calls[M].weights, calls[M].scale)...};
    std::array<aderz4::RealOf<Batch>*, outputs> out;
    std::copy_n(targets, outputs, out.begin());
    for (const int v : variables) {
      std::array<Batch, outputs> total;
      if constexpr (Mode == Output::each) {
        (std::get<M>(maps).template apply<false>(v, &total[M * Results]), ...);
      } else {
        (std::get<M>(maps).template apply<(M > 0)>(v, total.data()), ...);
        total[0] += load<Batch>(out[0] + v * Stride * lanes<Batch>);
      }
      unroll<outputs>([&](int k) { store(total[k], out[k] + v * Stride * lanes<Batch>); });
    }
  }
};

/// Applies Maps with the same outputs in one pass. Their weights and shuffles are worked out at
/// compile time, and chunks that read alike share their code.
template <class Batch, std::size_t Size, Output Mode, int Stride, class... Maps>
class Stencils {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = std::array<Batch, Size>;
  static constexpr int count = sizeof...(Maps);
  static constexpr int results = max({Maps::results...});
  static constexpr int chunks = max({MapPlan<Maps, Batch>::chunks...});

  template <int C>
  using Pass = ChunkPass<Mode, results, Stride, Batch, Size, std::index_sequence_for<Maps...>,
                         map_plan<Maps, Batch>.reads[C]...>;

  template <int... C>
  static constexpr auto list_passes(std::integer_sequence<int, C...> /*chunks*/) {
    return std::array{&Pass<C>::run...};
  }

 public:
  /// Computes one chunk of the results. Each Map has its own input and its own factor.
  ADERZ4_INLINE static void apply(int chunk, const std::array<const Chunk*, count>& in,
                                  const std::array<Real, count>& scale,
                                  std::span<const int> variables,
                                  const std::array<Real*, Pass<0>::outputs>& out) {
    static constexpr auto passes = list_passes(std::make_integer_sequence<int, chunks>{});
    std::array<MapCall<Batch, Size>, count> calls;
    int m = 0;
    ((calls[m] = {in[m] + map_plan<Maps, Batch>.first_chunk[chunk],
                  &map_plan<Maps, Batch>.weights[chunk * MapPlan<Maps, Batch>::weights_per_chunk],
                  scale[m]},
      ++m),
     ...);
    passes[chunk](calls.data(), variables, out.data());
  }
};

/// One Map, from chunks to chunks.
template <class Map, class Batch, std::size_t Size>
using Stencil = Stencils<Batch, Size, Output::each, 1, Map>;

}  // namespace aderz4::detail
