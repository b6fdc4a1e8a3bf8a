// Threads. The library's only use of OpenMP is here, and it also compiles without.
#pragma once

#include <aderz4/core/crowding.hpp>
#include <aderz4/core/function_ref.hpp>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace aderz4::detail {

/// The threads to use when `wanted` are asked for; 0 asks for OpenMP's default.
inline int thread_count([[maybe_unused]] int wanted) {
#if defined(_OPENMP)
  return wanted > 0 ? wanted : omp_get_max_threads();
#else
  return 1;
#endif
}

/// Shares a loop among threads, and tells whether it could. `body` does not throw.
inline bool run_on_team([[maybe_unused]] int threads, [[maybe_unused]] int count,
                        [[maybe_unused]] FunctionRef<void(int)> body) {
#if defined(_OPENMP)
  thread_local Crowding crowding;
  const double start = clock_seconds();
  if (const int team = crowding.threads(threads, start); team > 1) {
    double busiest = 0;
#pragma omp parallel num_threads(team) reduction(max : busiest)
    {
      const double arrival = clock_seconds();
#pragma omp for schedule(static) nowait
      for (int i = 0; i < count; ++i) {
        body(i);
      }
      busiest = clock_seconds() - arrival;
    }
    const double end = clock_seconds();
    crowding.note(end - start - busiest, end);
    return true;
  }
#endif
  return false;
}

/// Of the exceptions in a loop, keeps the one with the lowest index. So an error does not depend on
/// the threads.
class FirstFailure {
 public:
  void attempt(std::size_t index, FunctionRef<void()> work) {
    try {
      work();
    } catch (...) {
#if defined(_OPENMP)
#pragma omp critical(aderz4_failure)
#endif
      if (!failure_ || index < index_) {
        index_ = index;
        failure_ = std::current_exception();
      }
    }
  }

  void rethrow() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  std::exception_ptr failure_;
  std::size_t index_ = 0;
};

/// Calls body(i) for 0 ≤ i < count, a contiguous range on each thread.
[[gnu::noinline]] inline void parallel_for(int threads, int count, FunctionRef<void(int)> body) {
  FirstFailure failure;
  const auto attempt = [&](int i) { failure.attempt(i, [&] { body(i); }); };
  if (threads < 2 || !run_on_team(threads, count, attempt)) {
    for (int i = 0; i < count; ++i) {
      attempt(i);
    }
  }
  failure.rethrow();
}

/// Calls body(thread, i) for 0 ≤ i < count, for work that needs scratch memory on each thread. A
/// thread that is free takes the next few, so their costs may differ.
[[gnu::noinline]] inline void parallel_by_thread(int threads, std::size_t count,
                                                 FunctionRef<void(int, std::size_t)> body) {
  const std::size_t used = std::min<std::size_t>(threads, count);
  FirstFailure failure;
  const std::size_t portion = 1 + count / (16 * std::max<std::size_t>(used, 1));
  std::atomic<std::size_t> next = used * portion;
  parallel_for(static_cast<int>(used), static_cast<int>(used), [&](int thread) {
    for (std::size_t first = thread * portion; first < count; first = next.fetch_add(portion)) {
      for (std::size_t i = first; i < std::min(first + portion, count); ++i) {
        failure.attempt(i, [&] { body(thread, i); });
      }
    }
  });
  failure.rethrow();
}

}  // namespace aderz4::detail
