// Runs the suites that are linked in, beside the measurement of the core's peak.
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <array>
#include <exception>
#include <iostream>

#include "registry.hpp"

namespace {

using namespace aderz4::detail;
using Batch = BatchOf<double>;

/// Enough to hide the latency of two FMA units, and few enough for 16 registers.
constexpr int chains = 12;
constexpr int repeats = 100'000;

ADERZ4_KERNEL void run_chains() {
  double seed = 1;
  benchmark::DoNotOptimize(&seed);
  const Batch factor(0.5 * seed);
  const Batch term(seed);
  std::array<Batch, chains> chain;
  unroll<chains>([&](int i) { chain[i] = Batch(seed * i); });
  for (int r = 0; r < repeats; ++r) {
    unroll<chains>([&](int i) { chain[i] = multiply_add(chain[i], factor, term); });
  }
  Batch total(0);
  unroll<chains>([&](int i) { total += chain[i]; });
  benchmark::DoNotOptimize(&total);
}

}  // namespace

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
    return 2;
  }
  benchmark::AddCustomContext("compiler", __VERSION__);
  benchmark::AddCustomContext("lanes", std::to_string(lanes<Batch>));
  benchmarks::add("peak", [] {
    return benchmarks::Work{run_chains, {{"nodes", repeats}, {"flops", 2 * chains * lanes<Batch>}}};
  });
  for (const auto& add_all : benchmarks::Suite::all()) {
    add_all();
  }
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception& error) {
  std::cerr << "benchmarks: error: " << error.what() << "\n";
  return 1;
}
