// The signals with which a user or a batch system asks a run to stop.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>

namespace aderz4::detail {

/// While it lives, these signals are only noted. So is a file that outgrows `ulimit -f`, whose
/// write then fails with an error.
class StopSignals {
 public:
  StopSignals() {
    received_ = 0;
    for (std::size_t k = 0; k < signals.size(); ++k) {
      sigaction(signals[k].number, nullptr, &before_[k]);
      struct sigaction action {};
      action.sa_handler = [](int signal) {
        received_ = signal == SIGXFSZ || received_ != 0 ? received_.load() : signal;
      };
      action.sa_flags = SA_RESTART;
      if (!signals[k].yields || before_[k].sa_handler == SIG_DFL) {
        sigaction(signals[k].number, &action, nullptr);
      }
    }
  }
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals() {
    for (std::size_t k = 0; k < signals.size(); ++k) {
      sigaction(signals[k].number, &before_[k], nullptr);
    }
  }

  /// The first that came, or 0.
  static int received() { return received_; }

  static const char* name_of(int signal) {
    return std::find_if(signals.begin(), signals.end(),
                        [&](const Signal& known) { return known.number == signal; })
        ->name;
  }

 private:
  struct Signal {
    int number;
    const char* name;
    bool yields;  ///< to a host that handles or ignores it, as nohup does
  };

  static constexpr std::array<Signal, 8> signals{{{SIGINT, "SIGINT", false},
                                                  {SIGTERM, "SIGTERM", false},
                                                  {SIGXFSZ, "SIGXFSZ", false},
                                                  {SIGHUP, "SIGHUP", true},
                                                  {SIGUSR1, "SIGUSR1", true},
                                                  {SIGUSR2, "SIGUSR2", true},
                                                  {SIGXCPU, "SIGXCPU", true},
                                                  {SIGPIPE, "SIGPIPE", true}}};
  static inline std::atomic<int> received_ = 0;  // a handler can reach nothing else

  std::array<struct sigaction, signals.size()> before_{};
};

}  // namespace aderz4::detail
