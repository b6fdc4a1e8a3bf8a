// Samples at uneven times, as a restart with another interval leaves them, carried to even ones.
#pragma once

#include <aderz4/basis/lagrange.hpp>
#include <aderz4/core/errors.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace aderz4 {

/// Evenly spaced times that cover some others, and the interpolation to them, which is of sixth
/// order. Samples that are evenly spaced already stay as they are.
class EvenSampling {
 public:
  /// The `times` must rise. The interval is the shortest that they have twice in a row, so that no
  /// detail is lost, or else the `usual` one.
  EvenSampling(const std::vector<double>& times, double usual)
      : count_(times.size()), start_(times.empty() ? 0 : times.front()), interval_(usual) {
    detail::require("interval", usual, usual > 0, "positive");
    for (std::size_t k = 1; k < times.size(); ++k) {
      detail::require("a sample's time", times[k], times[k] > times[k - 1], "after the one before");
    }
    choose_interval(times);
    const double span = times.empty() ? -interval_ : times.back() - start_;
    const auto last = static_cast<std::ptrdiff_t>(std::floor(span / interval_ + slack));
    const std::vector<std::size_t> nodes = spread_out(times);
    for (std::ptrdiff_t n = 0; n <= last; ++n) {
      stencils_.push_back(stencil_at(start_ + interval_ * static_cast<double>(n), times, nodes));
    }
  }

  double start() const { return start_; }
  double interval() const { return interval_; }

  /// The even samples of real or complex `values`, one for each of the times.
  template <class Value>
  std::vector<Value> operator()(const std::vector<Value>& values) const {
    detail::require("the number of samples", static_cast<double>(values.size()),
                    values.size() == count_, "that of their times");
    std::vector<Value> even(stencils_.size());
    for (std::size_t n = 0; n < even.size(); ++n) {
      for (const auto& [sample, weight] : stencils_[n]) {
        even[n] += weight * values[sample];
      }
    }
    return even;
  }

 private:
  static constexpr double slack = 1e-7;
  static constexpr std::ptrdiff_t width = 6;
  using Stencil = std::vector<std::pair<std::size_t, double>>;

  void choose_interval(const std::vector<double>& times) {
    double shortest = std::numeric_limits<double>::infinity();
    for (std::size_t k = 2; k < times.size(); ++k) {
      const double gap = times[k] - times[k - 1];
      if (std::abs(gap / (times[k - 1] - times[k - 2]) - 1) < slack &&
          gap < (1 - slack) * shortest) {
        shortest = gap;
      }
    }
    if (std::isfinite(shortest) && std::abs(shortest / interval_ - 1) > slack) {
      interval_ = shortest;
    }
  }

  /// The samples to interpolate from. Two that all but coincide would magnify any noise.
  std::vector<std::size_t> spread_out(const std::vector<double>& times) const {
    std::vector<std::size_t> nodes;
    for (std::size_t k = 0; k < times.size(); ++k) {
      if (nodes.empty() || times[k] - times[nodes.back()] > interval_ / 4) {
        nodes.push_back(k);
      }
    }
    return nodes;
  }

  Stencil stencil_at(double time, const std::vector<double>& times,
                     const std::vector<std::size_t>& nodes) const {
    const double early = time - slack * interval_;
    const auto next = std::lower_bound(times.begin(), times.end() - 1, early);
    if (std::abs(*next - time) <= slack * interval_) {
      return {{next - times.begin(), 1.0}};
    }
    const std::ptrdiff_t points = std::min(width, std::ssize(nodes));
    const auto after = std::partition_point(nodes.begin(), nodes.end(),
                                            [&](std::size_t k) { return times[k] < time; });
    const auto first = std::clamp<std::ptrdiff_t>(after - nodes.begin() - width / 2, 0,
                                                  std::ssize(nodes) - points);
    detail::Row<double> at{};
    for (std::ptrdiff_t j = 0; j < points; ++j) {
      at[j] = times[nodes[first + j]];
    }
    const auto weights = detail::lagrange_values(static_cast<int>(points), at, time);
    Stencil stencil;
    for (std::ptrdiff_t j = 0; j < points; ++j) {
      stencil.emplace_back(nodes[first + j], weights[j]);
    }
    return stencil;
  }

  std::size_t count_;
  double start_;
  double interval_;
  std::vector<Stencil> stencils_;  // by even sample
};

}  // namespace aderz4
