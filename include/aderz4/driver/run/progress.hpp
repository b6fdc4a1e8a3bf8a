// Progress of a run: a bar that renews itself on a terminal, and plain lines in a log.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/driver/run/simulation.hpp>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <iomanip>
#include <ostream>
#include <string>

namespace aderz4::detail {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

inline std::string duration_text(double seconds) {
  const auto whole = static_cast<std::int64_t>(std::min(seconds + 0.5, 1e15));
  if (whole < 100) {
    return message(whole, " s");
  }
  return whole < 6000 ? message(whole / 60, " min ", whole % 60, " s")
                      : message(whole / 3600, " h ", whole / 60 % 60, " min");
}

class Progress {
 public:
  /// The run ends when either the time or the steps reach those of `goal`.
  Progress(std::ostream& out, bool is_terminal, Milestone start, Milestone goal)
      : out_(out), is_terminal_(is_terminal), start_(start), goal_(goal) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { out_ << (is_terminal_ ? "\033[K" : "") << std::flush; }

  /// `seconds` count from the start. A log gets rarer lines as the run goes on.
  void update(double seconds, Milestone now) {
    if (seconds < next_report_ || now.steps == start_.steps) {
      return;
    }
    next_report_ = seconds + (is_terminal_ ? 0.2 : std::clamp(seconds / 4, 2.0, 60.0));
    const double rate = (now.time - start_.time) / seconds;
    const double step_rate = static_cast<double>(now.steps - start_.steps) / seconds;
    const double left = std::min((goal_.time - now.time) / rate,
                                 static_cast<double>(goal_.steps - now.steps) / step_rate);
    const double done =
        std::clamp(std::max(now.time / goal_.time,
                            static_cast<double>(now.steps) / static_cast<double>(goal_.steps)),
                   0.0, 1.0);
    constexpr std::size_t width = 16;
    const auto filled = static_cast<std::size_t>(done * width);
    const auto bar = message("[", std::string(filled, '#'), std::string(width - filled, '.'), "]");
    out_ << message(is_terminal_ ? bar : "", std::setw(3), static_cast<int>(100 * done),
                    "%  t = ", std::setprecision(5), now.time, ", step ", now.steps, ", ",
                    std::setprecision(3), rate, " t/s, ", duration_text(left), " left",
                    is_terminal_ ? "\033[K\r" : "\n")
         << std::flush;
  }

 private:
  std::ostream& out_;
  bool is_terminal_;
  Milestone start_;
  Milestone goal_;
  double next_report_ = 0.2;
};

}  // namespace aderz4::detail
