// The spectrum of a time series, and its peaks.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/fourier.hpp>
#include <aderz4/core/number.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>
#include <vector>

namespace aderz4 {

namespace detail {

/// The x at which the parabola through (−1, below), (0, 0) and (1, above) turns.
inline double vertex_of_parabola(double below, double above) {
  return (below - above) / (2 * (below + above));
}

inline constexpr auto is_lower = [](const auto& a, const auto& b) {
  return a.amplitude < b.amplitude;
};

}  // namespace detail

struct SpectrumPoint {
  double frequency;  ///< in cycles per unit of time
  double amplitude;  ///< of a sine with this frequency
};

/// The range [first, second) of the last times that lie `interval` apart. An early stop adds a time
/// off the beat, and a restart may change the interval.
inline std::pair<std::ptrdiff_t, std::ptrdiff_t> evenly_spaced(const std::vector<double>& times,
                                                               double interval) {
  const auto follows = [&](std::ptrdiff_t k) {
    return k > 0 && std::abs((times[k] - times[k - 1]) / interval - 1) < 1e-9;
  };
  std::ptrdiff_t last = std::ssize(times) - 1;
  last -= last > 0 && !follows(last) ? 1 : 0;
  std::ptrdiff_t first = std::max<std::ptrdiff_t>(last, 0);
  while (follows(first)) {
    --first;
  }
  return {first, last + 1};
}

/// The spectrum of samples that lie `interval` apart, less their linear trend, under a Hann window.
/// It has 16 points per 1/duration, up to Nyquist's frequency.
inline std::vector<SpectrumPoint> spectrum(std::vector<double> samples, double interval) {
  detail::require("interval", interval, interval > 0, "positive");
  const int last = static_cast<int>(samples.size()) - 1;
  if (last < 3) {
    return {};
  }
  const auto centred = [&](int k) { return k - last / 2.0; };
  const auto window = [&](int k) { return std::pow(std::sin(pi<double>() * k / last), 2); };
  double mean = 0;
  double moment = 0;
  double inertia = 0;
  const double first = samples[0];
  for (int k = 0; k <= last; ++k) {
    samples[k] -= first;  // so that a constant leaves no round-off
    mean += window(k) * samples[k] / (last / 2.0);
    moment += window(k) * samples[k] * centred(k);
    inertia += window(k) * centred(k) * centred(k);
  }
  for (int k = 0; k <= last; ++k) {
    samples[k] = window(k) * (samples[k] - mean - moment / inertia * centred(k));
  }
  std::vector<SpectrumPoint> points;
  const std::size_t period = std::size_t{16} * last;
  for (const auto& sum : detail::fourier_of_period(samples, period, period / 2 + 1)) {
    const double cycles_per_sample = static_cast<double>(points.size()) / (16.0 * last);
    points.push_back({cycles_per_sample / interval, 4 * std::abs(sum) / last});
  }
  return points;
}

/// The peaks of a `spectrum`, by rising frequency. A peak has at least 2.5 cycles in the series,
/// reaches `min_share` of the highest, is the highest point within 4/duration, which leaves out
/// the window's side lobes, and is twice as high as the lowest point within that on either side.
inline std::vector<SpectrumPoint> peaks(const std::vector<SpectrumPoint>& points,
                                        double min_share = 0.003) {
  using detail::is_lower;
  constexpr int lowest = 40;
  constexpr int reach = 64;
  const int count = static_cast<int>(points.size());
  std::vector<SpectrumPoint> found;
  for (int j = lowest; j + reach < count; ++j) {
    const auto here = points.begin() + j;
    const auto from = here - std::min(j, reach);
    const auto to = here + reach + 1;
    const double valley = std::max(std::min_element(from, here, is_lower)->amplitude,
                                   std::min_element(here, to, is_lower)->amplitude);
    if (std::max_element(std::max(from, points.begin() + lowest - 1), to, is_lower) == here &&
        here->amplitude > 2 * valley) {
      const double shift = detail::vertex_of_parabola(here[-1].amplitude - here->amplitude,
                                                      here[1].amplitude - here->amplitude);
      found.push_back({(j + shift) * points[1].frequency, here->amplitude});
    }
  }
  if (!found.empty()) {
    const double highest = std::max_element(found.begin(), found.end(), is_lower)->amplitude;
    std::erase_if(found, [&](const auto& peak) { return peak.amplitude < min_share * highest; });
  }
  return found;
}

/// The peaks without those at a multiple of a higher peak's frequency, which an oscillation that is
/// not linear makes of itself. It is linear if its peak, or the highest of all, has neither a
/// second nor a third multiple. A series that lasts `duration` tells frequencies apart to a share
/// of its inverse.
inline std::vector<SpectrumPoint> without_harmonics(const std::vector<SpectrumPoint>& all,
                                                    double duration) {
  detail::require("duration", duration, duration > 0, "positive");
  const auto multiple_of = [&](const SpectrumPoint& source, const SpectrumPoint& peak) {
    const double multiple = std::round(peak.frequency / source.frequency);
    const double gap = std::abs(peak.frequency - multiple * source.frequency);
    const bool fits = gap < std::min(0.5 / duration, 0.015 * peak.frequency);
    return fits && source.amplitude > peak.amplitude ? multiple : 0;
  };
  const auto has_low_multiple = [&](const SpectrumPoint& source) {
    return std::any_of(all.begin(), all.end(), [&](const SpectrumPoint& other) {
      return multiple_of(source, other) == 2 || multiple_of(source, other) == 3;
    });
  };
  if (all.empty() ||
      !has_low_multiple(*std::max_element(all.begin(), all.end(), detail::is_lower))) {
    return all;
  }
  std::vector<SpectrumPoint> kept;
  for (const SpectrumPoint& peak : all) {
    const auto makes_it = [&](const SpectrumPoint& source) {
      return multiple_of(source, peak) >= 2 && has_low_multiple(source);
    };
    if (std::none_of(kept.begin(), kept.end(), makes_it)) {
      kept.push_back(peak);
    }
  }
  return kept;
}

}  // namespace aderz4
