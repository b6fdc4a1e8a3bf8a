// One-dimensional operators applied along the lines of a cell, vectorised over its nodes.
//
// The kernels keep nodal data as chunks: chunk c is a state of batches, and holds the nodes
// c·lanes … c·lanes + lanes − 1. A chunk is thus the argument of a system's pointwise functions.
#pragma once

#include <aderz4/core/gather.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/prefetch.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <algorithm>
#include <array>
#include <span>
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

  /// The compiler interprets this, and pays for each call. So it indexes through plain pointers.
  constexpr MapPlan() {
    auto* weight = weights.data();
    for (int chunk = 0; chunk < chunks; ++chunk) {
      const int first = chunk * width;
      const int last = min(first + width, int{Map::outputs}) - 1;
      int lowest = Map::input(first, 0);
      for (int term = 0; term < Map::terms; ++term) {
        int* read = reads[chunk][term].data();
        for (int lane = 0; lane < width; ++lane) {
          const int output = first + lane < last ? first + lane : last;
          read[lane] = Map::input(output, term);
          lowest = read[lane] < lowest ? read[lane] : lowest;
          for (int result = 0; result < Map::results; ++result) {
            weight[(result * Map::terms + term) * width + lane] = Map::weight(result, output, term);
          }
        }
      }
      first_chunk[chunk] = lowest / width;
      weight += weights_per_chunk;
      for (auto& of_term : reads[chunk]) {
        for (int& read : of_term) {
          read -= lowest / width * width;
        }
      }
    }
  }
};

template <class Map, class Batch>
inline constexpr MapPlan<Map, Batch> map_plan{};

/// Adds one term of a Map to its results for one variable, which share their gather. Without
/// `Adds`, it assigns. The weights of the results lie `Terms` apart.
template <auto Index, bool Adds, int Results, int Terms, class Batch, std::size_t Size>
ADERZ4_INLINE void add_term(const std::array<Batch, Size>* in, int v, const Batch* weight,
                            Batch* total) {
  const Batch value = gather<Index>(in, v);
  for (int r = 0; r < Results; ++r) {
    total[r] = Adds ? multiply_add(weight[r * Terms], value, total[r]) : weight[r * Terms] * value;
  }
}

template <auto Reads, bool Adds, int Results, class Batch, std::size_t Size, int... J>
ADERZ4_INLINE void add_terms(const std::array<Batch, Size>* in, int v, const Batch* weight,
                             Batch* total, std::integer_sequence<int, J...> /*terms*/) {
  (add_term<Reads[J], (Adds || J > 0), Results, sizeof...(J)>(in, v, weight + J, total), ...);
}

/// Chunk C of a Map with one result, for a single variable.
template <class Map, int C, class Batch>
ADERZ4_INLINE Batch mapped_chunk(const std::array<Batch, 1>* in) {
  constexpr const auto& plan = map_plan<Map, Batch>;
  std::array<Batch, Map::terms> weight;
  unroll<Map::terms>(
      [&](int j) { weight[j] = load<Batch>(&plan.weights[(C * Map::terms + j) * lanes<Batch>]); });
  Batch total;
  add_terms<plan.reads[C], false, 1>(in + plan.first_chunk[C], 0, weight.data(), &total,
                                     std::make_integer_sequence<int, Map::terms>{});
  return total;
}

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

/// The inputs, weights and targets of one pass, in registers. It does not depend on what the Maps
/// read, so the hundreds of passes of a high degree share its compilation.
template <int Maps, int Weights, int Outputs, class Batch, std::size_t Size>
struct PassOperands {
  std::array<const std::array<Batch, Size>*, Maps> in;
  std::array<Batch, std::size_t{Maps} * Weights> weight;
  std::array<aderz4::RealOf<Batch>*, Outputs> out;

  ADERZ4_INLINE PassOperands(const MapCall<Batch, Size>* calls,
                             aderz4::RealOf<Batch>* const* targets) {
    unroll<Maps>([&](int m) { in[m] = calls[m].in; });
    unroll<Maps * Weights>([&](int k) {
      const MapCall<Batch, Size>& call = calls[k / Weights];
      weight[k] = Batch(call.scale) * load<Batch>(call.weights + k % Weights * lanes<Batch>);
    });
    unroll<Outputs>([&](int k) { out[k] = targets[k]; });
  }

  ADERZ4_INLINE void store_at(int batch, const std::array<Batch, Outputs>& total) const {
    unroll<Outputs>([&](int k) { store(total[k], out[k] + batch * lanes<Batch>); });
  }
};

/// One pass over the listed variables. In a target, they lie `Stride` batches apart.
template <Output Mode, int Results, int Stride, class Batch, std::size_t Size, class Maps,
          auto... Reads>
struct ChunkPass;

template <Output Mode, int Results, int Stride, class Batch, std::size_t Size, std::size_t... M,
          auto... Reads>
struct ChunkPass<Mode, Results, Stride, Batch, Size, std::index_sequence<M...>, Reads...> {
  static constexpr bool is_added = Mode == Output::added;
  static constexpr int outputs = is_added ? 1 : Results * sizeof...(M);
  static constexpr int terms = max({Reads.size()...});
  static_assert(((Reads.size() == terms) && ...));

  ADERZ4_KERNEL static void run(const MapCall<Batch, Size>* calls, std::span<const int> variables,
                                aderz4::RealOf<Batch>* const* targets, const std::byte* ahead) {
    const PassOperands<sizeof...(M), Results * terms, outputs, Batch, Size> pass(calls, targets);
    for (const int v : variables) {
      if (ahead != nullptr) {
        prefetch(std::exchange(ahead, ahead + cache_line));
      }
      std::array<Batch, outputs> total;
      (add_terms<Reads, (is_added && M > 0), Results>(
           pass.in[M], v, &pass.weight[M * Results * terms], &total[is_added ? 0 : M * Results],
           std::make_integer_sequence<int, terms>{}),
       ...);
      if constexpr (is_added) {
        total[0] += load<Batch>(pass.out[0] + v * Stride * lanes<Batch>);
      }
      pass.store_at(v * Stride, total);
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
  /// Computes one chunk of the results. Each Map has its own input and its own factor. For each
  /// variable, it also prefetches a line of any memory `ahead`.
  ADERZ4_INLINE static void apply(int chunk, const std::array<const Chunk*, count>& in,
                                  const std::array<Real, count>& scale,
                                  std::span<const int> variables,
                                  const std::array<Real*, Pass<0>::outputs>& out,
                                  const std::byte* ahead = nullptr) {
    static constexpr auto passes = list_passes(std::make_integer_sequence<int, chunks>{});
    std::array<MapCall<Batch, Size>, count> calls;
    int m = 0;
    ((calls[m] = {in[m] + map_plan<Maps, Batch>.first_chunk[chunk],
                  &map_plan<Maps, Batch>.weights[chunk * MapPlan<Maps, Batch>::weights_per_chunk],
                  scale[m]},
      ++m),
     ...);
    passes[chunk](calls.data(), variables, out.data(), ahead);
  }
};

/// One Map, from chunks to chunks.
template <class Map, class Batch, std::size_t Size>
using Stencil = Stencils<Batch, Size, Output::each, 1, Map>;

}  // namespace aderz4::detail
