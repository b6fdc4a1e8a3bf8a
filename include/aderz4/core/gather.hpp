// Gathers with indices known at compile time, made of whole loads and shuffles.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace aderz4::detail {

/// Lane i of the result is lane Pick[i] of a followed by b. xsimd 8 has no such shuffle.
template <int... Pick, class Batch>
ADERZ4_INLINE Batch shuffle(const Batch& a, const Batch& b) {
  using Register = typename Batch::register_type;
#if defined(__clang__)
  return __builtin_shufflevector(Register(a), Register(b), Pick...);
#else
  using Mask = decltype(Register(a) < Register(b));
  return __builtin_shuffle(Register(a), Register(b), Mask{Pick...});
#endif
}

/// The batches that a gather reads, and the shuffle that merges each into the result so far.
template <std::size_t Lanes>
struct GatherPlan {
  int sources = 0;
  std::array<int, Lanes> source{};
  std::array<std::array<int, Lanes>, Lanes> pick{};
};

template <std::size_t Lanes>
constexpr GatherPlan<Lanes> plan_gather(const std::array<int, Lanes>& index) {
  constexpr int width = Lanes;
  GatherPlan<Lanes> plan;
  for (int lane = 0; lane < width; ++lane) {
    const int batch = index[lane] / width;
    const int from = index[lane] % width;
    int found = 0;
    while (found < plan.sources && plan.source[found] != batch) {
      ++found;
    }
    if (found == plan.sources) {
      plan.source[plan.sources++] = batch;
    }
    for (int step = 0; step < width; ++step) {
      plan.pick[step][lane] = step == found ? width + from : lane;
    }
    if (found == 0) {
      plan.pick[1][lane] = from;  // the first shuffle places the lanes of two sources
    }
  }
  return plan;
}

template <auto Index>
inline constexpr auto gather_plan = plan_gather(Index);

template <const auto& Plan, int Step, class Batch, std::size_t Size, int... Lane>
ADERZ4_INLINE Batch merge_sources(const std::array<Batch, Size>* rows, int column,
                                  std::integer_sequence<int, Lane...> all_lanes) {
  if constexpr (Step == 0) {
    return rows[Plan.source[0]][column];
  } else {
    return shuffle<Plan.pick[Step][Lane]...>(merge_sources<Plan, Step - 1>(rows, column, all_lanes),
                                             rows[Plan.source[Step]][column]);
  }
}

/// Reads the lanes of rows[0][column], rows[1][column], … as one sequence, and returns its
/// elements Index[lane].
template <auto Index, class Batch, std::size_t Size>
ADERZ4_INLINE Batch gather(const std::array<Batch, Size>* rows, int column) {
  if constexpr (lanes<Batch> == 1) {
    return rows[Index[0]][column];
  } else {
    constexpr int last_step = max(gather_plan<Index>.sources - 1, 1);
    return merge_sources<gather_plan<Index>, last_step>(
        rows, column, std::make_integer_sequence<int, lanes<Batch>>{});
  }
}

}  // namespace aderz4::detail
