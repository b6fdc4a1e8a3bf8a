// The one loop over steps, for a solver's `advance_to` and for a driver's run.
#pragma once

#include <aderz4/core/function_ref.hpp>
#include <aderz4/core/interface.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/solver/observers.hpp>

#include <algorithm>
#include <limits>
#include <span>

namespace aderz4::detail {

/// What the loop calls between steps. All ranks make each call.
class LoopObserver : public Interface {
 public:
  /// Sees the state before the loop's first step.
  virtual Control start() { return Control::proceed; }
  /// The first time after `now` on which it needs a step to end.
  virtual double next_time(double /*now*/) { return std::numeric_limits<double>::infinity(); }
  virtual Control after_step() = 0;
};

/// A host's observer of a solver. It sees initial data, but no state twice.
template <class Observer, class Solver>
class HostObserver final : public LoopObserver {
 public:
  HostObserver(Observer& observer, const Solver& solver) : observer_(observer), solver_(solver) {}

  Control start() override { return solver_.steps() == 0 ? after_step() : Control::proceed; }
  double next_time(double now) override { return detail::next_time(observer_, now); }
  Control after_step() override { return notify(observer_, solver_); }

  LoopObserver* address() { return this; }

 private:
  Observer& observer_;
  const Solver& solver_;
};

/// Steps from `time` to exactly `end`, or until an observer on any rank asks to stop.
/// `step_towards(goal)` takes one step that does not pass the goal, and gives the new time.
template <class Time>
void run_time_loop(const Communicator& ranks, Time time, Time end,
                   FunctionRef<Time(Time)> step_towards, std::span<LoopObserver* const> observers) {
  const auto all_proceed = [&](Control (LoopObserver::*call)()) {
    bool proceed = true;
    ranks.together([&] {
      for (LoopObserver* observer : observers) {
        proceed = (observer->*call)() == Control::proceed && proceed;
      }
    });
    return !ranks.any(!proceed);
  };
  for (bool proceed = all_proceed(&LoopObserver::start); proceed && time < end;
       proceed = all_proceed(&LoopObserver::after_step)) {
    Time due = end;
    for (LoopObserver* observer : observers) {
      due = std::min<Time>(due, observer->next_time(static_cast<double>(time)));
    }
    time = step_towards(same_time(static_cast<double>(end), static_cast<double>(due)) ? end : due);
  }
}

}  // namespace aderz4::detail
