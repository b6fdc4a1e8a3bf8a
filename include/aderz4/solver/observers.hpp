// Observers: what a host does between steps.
#pragma once

#include <aderz4/core/errors.hpp>

#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <utility>

namespace aderz4 {

/// An observer may return this, to end `advance_to` early.
enum class Control { proceed, stop };

/// An observer that is called at the multiples of an interval. Made by `every`.
template <class Callable>
struct Every {
  double interval;
  Callable callable;
};

/// Calls `callable(solver)` at t = 0, interval, 2·interval, …; steps are cut to land there.
template <class Callable>
Every<Callable> every(double interval, Callable callable) {
  detail::require("interval", interval, interval > 0, "positive");
  return {interval, std::move(callable)};
}

/// Stops a run once the solver has taken this many steps since its initial data.
inline auto stop_after(std::int64_t steps) {
  return [steps](const auto& solver) {
    return solver.steps() >= steps ? Control::stop : Control::proceed;
  };
}

namespace concepts {

/// Callable as observer(solver), or the result of `every` with such a callable.
template <class O, class Solver>
concept Observer = std::invocable<O&, const Solver&> || requires(O observer, const Solver solver) {
  observer.callable(solver);
};

}  // namespace concepts

namespace detail {

template <class Observer>
inline constexpr bool is_periodic = false;

template <class Callable>
inline constexpr bool is_periodic<Every<Callable>> = true;

/// Whether two times differ only by round-off, as 3 × 0.1 and 0.3 do.
inline bool same_time(double a, double b) {
  return std::abs(a - b) <= 4 * std::numeric_limits<double>::epsilon() * std::abs(a);
}

/// count × interval, as a user would type it: 3 × 0.1 gives 0.3. A run that ends there, and later
/// goes on, then takes the same steps as one that never stopped.
inline double multiple_of(double interval, double count) {
  const double product = count * interval;
  const double scale = std::pow(10.0, 13 - std::floor(std::log10(std::abs(product))));
  const double decimal = std::round(product * scale) / scale;
  return same_time(product, decimal) ? decimal : product;
}

/// The first multiple of `interval` that is after `time` by more than round-off.
inline double next_multiple(double interval, double time) {
  const double nearest = std::round(time / interval);
  const double at = nearest * interval;
  return multiple_of(interval, at > time && !same_time(at, time) ? nearest : nearest + 1);
}

/// The first time after `time` that the observer needs a step to end on.
template <class Observer>
double next_time(const Observer& observer, double time) {
  if constexpr (is_periodic<Observer>) {
    return next_multiple(observer.interval, time);
  } else {
    return std::numeric_limits<double>::infinity();
  }
}

/// Calls the observer if it is due.
template <class Observer, class Solver>
Control notify(Observer& observer, const Solver& solver) {
  if constexpr (is_periodic<std::remove_const_t<Observer>>) {
    const auto time = static_cast<double>(solver.time());
    const bool due = same_time(time, std::round(time / observer.interval) * observer.interval);
    return due ? notify(observer.callable, solver) : Control::proceed;
  } else if constexpr (std::same_as<decltype(observer(solver)), Control>) {
    return observer(solver);
  } else {
    static_assert(!std::same_as<decltype(observer(solver)), bool>,
                  "an observer that can stop a run returns aderz4::Control, not bool");
    observer(solver);
    return Control::proceed;
  }
}

}  // namespace detail
}  // namespace aderz4
