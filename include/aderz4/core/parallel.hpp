// Threads. The library's only use of OpenMP is here, and it also compiles without.
#pragma once

#include <aderz4/core/crowding.hpp>
#include <aderz4/core/function_ref.hpp>

#include <algorithm>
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

/// Calls body(i) for 0 ≤ i < count, a contiguous range on each thread. Of the exceptions, it
/// rethrows the one with the lowest i, so that an error does not depend on the threads.
[[gnu::noinline]] inline void parallel_for([[maybe_unused]] int threads, int count,
                                           FunctionRef<void(int)> body) {
  std::exception_ptr failure;
  int failed_at = count;
  const auto attempt = [&](int i) {
    try {
      body(i);
    } catch (...) {
#if defined(_OPENMP)
#pragma omp critical(aderz4_failure)
#endif
      if (i < failed_at) {
        failed_at = i;
        failure = std::current_exception();
      }
    }
  };
  if (threads < 2 || !run_on_team(threads, count, attempt)) {
    for (int i = 0; i < count; ++i) {
      attempt(i);
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

/// Calls body(thread, i) for 0 ≤ i < count, for work that needs scratch memory on each thread.
inline void parallel_by_thread(int threads, std::size_t count,
                               FunctionRef<void(int, std::size_t)> body) {
  const std::size_t used = std::min<std::size_t>(threads, count);
  parallel_for(static_cast<int>(used), static_cast<int>(used), [&](int thread) {
    for (std::size_t i = count * thread / used; i < count * (thread + 1) / used; ++i) {
      body(thread, i);
    }
  });
}

}  // namespace aderz4::detail
