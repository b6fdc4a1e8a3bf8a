// One core's peak rate of fused multiply-adds, the yardstick for costs on different machines.
#pragma once

#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <algorithm>
#include <array>
#include <chrono>

namespace benchmarks {

template <class Work>
double seconds_for(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Enough to hide the latency of two FMA units, and few enough for 16 registers.
inline constexpr int chains = 12;

ADERZ4_KERNEL inline double run_chains(double seed, int repeats) {
  using namespace aderz4::detail;
  using Batch = BatchOf<double>;
  const Batch factor(0.5 * seed);
  const Batch term(seed);
  std::array<Batch, chains> chain;
  unroll<chains>([&](int i) { chain[i] = Batch(seed * i); });
  for (int r = 0; r < repeats; ++r) {
    unroll<chains>([&](int i) { chain[i] = multiply_add(chain[i], factor, term); });
  }
  Batch total(0);
  unroll<chains>([&](int i) { total += chain[i]; });
  return to_lanes(total)[0];
}

/// In GFlop/s, in double precision, for the instruction set of this build: the best of 3 trials.
inline double measure_peak() {
  constexpr int repeats = 2'000'000;
  constexpr double flops =
      2.0 * chains * aderz4::detail::lanes<aderz4::detail::BatchOf<double>> * repeats;
  volatile double opaque = 1;  // keeps the compiler from working the result out
  double best = 0;
  for (int trial = 0; trial < 3; ++trial) {
    best = std::max(best, 1e-9 * flops / seconds_for([&] {
                            opaque = run_chains(opaque, repeats) > 0 ? 1 : 0;
                          }));
  }
  return best;
}

}  // namespace benchmarks
