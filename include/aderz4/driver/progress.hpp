// Progress of a run: one line that renews itself on a terminal, and plain lines in a log.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <unistd.h>

namespace aderz4::detail {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class Progress {
 public:
  /// `fraction` is the share of the run that is done.
  void update(double fraction, double time, std::int64_t steps) {
    const double elapsed = watch_.seconds();
    if (elapsed < next_report_ || fraction <= 0) {
      return;
    }
    // A log gets rarer lines as the run goes on.
    next_report_ = elapsed + (terminal_ ? 0.2 : std::clamp(elapsed / 4, 2.0, 60.0));
    std::printf("%3.0f%%  t = %-10.5g %lld steps, %.0f s left%s", 100 * fraction, time,
                static_cast<long long>(steps), elapsed * (1 - fraction) / fraction,
                terminal_ ? "\033[K\r" : "\n");
    std::fflush(stdout);
  }

  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (terminal_) {
      std::printf("\033[K");
      std::fflush(stdout);
    }
  }

 private:
  bool terminal_ = isatty(STDOUT_FILENO) != 0;
  Stopwatch watch_;
  double next_report_ = 0;
};

}  // namespace aderz4::detail
