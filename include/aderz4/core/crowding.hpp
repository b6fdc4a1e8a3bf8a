// OpenMP's threads spin while they wait. If other jobs share their cores, each loop then costs a
// time slice of the scheduler. So a caller that loses most of its time to waiting takes fewer
// threads for a while. No result depends on their number.
#pragma once

#include <algorithm>
#include <chrono>

namespace aderz4::detail {

inline double clock_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

class Crowding {
 public:
  /// The threads to use for a loop that starts `now`.
  int threads(int wanted, double now) {
    if (halvings_ > 0 && now > retry_at_) {
      --halvings_;
      open_window(now);
      retry_at_ = now + pause_;
    }
    return std::max(wanted >> halvings_, 1);
  }

  /// Notes the time by which a loop has outlasted its busiest thread.
  void note(double lost, double now) {
    // A sleeping thread wakes in far less than a time slice.
    lost_ += lost > 1e-3 ? lost : 0;
    if (now - window_start_ < window) {
      return;
    }
    if (lost_ > (now - window_start_) / 3) {
      halvings_ = std::min(halvings_ + 1, 12);
      pause_ = std::min(2 * pause_, 64 * window);
      retry_at_ = now + pause_;
    } else if (halvings_ == 0) {
      pause_ = std::max(pause_ / 2, 2 * window);
    }
    open_window(now);
  }

 private:
  static constexpr double window = 0.05;

  void open_window(double now) {
    window_start_ = now;
    lost_ = 0;
  }

  int halvings_ = 0;
  double window_start_ = 0;
  double lost_ = 0;
  double pause_ = 2 * window;
  double retry_at_ = 0;
};

}  // namespace aderz4::detail
