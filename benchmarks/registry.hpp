// What the harness needs of Google Benchmark.
#pragma once

#include <benchmark/benchmark.h>
#include <functional>
#include <malloc.h>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace benchmarks {

/// The counts of one iteration: `nodes`, and optionally `cores`, the `word` size, `useful_lanes`,
/// and per node `flops` and `bytes`. report.py works out the rest.
using Counters = std::map<std::string, double>;

struct Work {
  std::function<void()> iteration;
  Counters counters;
};

/// `prepare` is called once, and only if the benchmark runs.
inline void add(const std::string& name, const std::function<Work()>& prepare) {
  const auto kept = std::make_shared<std::optional<Work>>();
  benchmark::RegisterBenchmark(name.c_str(), [prepare, kept](benchmark::State& state) {
    const Work& work = *kept ? **kept : kept->emplace(prepare());
    work.iteration();  // untimed: it wakes the threads, and fills the caches
    while (state.KeepRunning()) {
      work.iteration();
      benchmark::ClobberMemory();
    }
    state.counters.insert(work.counters.begin(), work.counters.end());
  })->UseRealTime();
}

inline double allocated_bytes() {
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

/// A global one has its function called by `main`, to add benchmarks.
struct Suite {
  explicit Suite(std::function<void()> add_all) { all().push_back(std::move(add_all)); }

  static std::vector<std::function<void()>>& all() {
    static std::vector<std::function<void()>> suites;
    return suites;
  }
};

}  // namespace benchmarks
