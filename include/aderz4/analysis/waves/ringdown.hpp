// The quasinormal mode in a waveform, from no guess. See docs/waves.md.
#pragma once

#include <aderz4/analysis/waves/damped_sines.hpp>
#include <aderz4/analysis/waves/waveform.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/fourier.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <vector>

namespace aderz4 {

/// A e^(−iω (t − start)), where Im ω is negative if it decays.
struct DampedMode {
  std::complex<double> frequency;
  std::complex<double> amplitude;
};

struct Ringdown {
  DampedMode mode;  ///< the strongest with a positive frequency
  double spread;    ///< the median distance from its ω to that of the other windows
  double misfit;    ///< of all the terms, as a share of the signal's norm
  double start;     ///< of the window
  double end;
  std::vector<DampedMode> terms;  ///< the mode, its mirror image, overtones, and what else helps

  std::complex<double> at(double time) const {
    std::complex<double> sum = 0;
    for (const auto& [frequency, amplitude] : terms) {
      sum += amplitude * std::exp(std::complex(0.0, start - time) * frequency);
    }
    return sum;
  }
};

namespace detail {

/// The period, in samples, at which the signal from `first` on is strongest.
inline double strongest_period(const Waveform& wave, std::size_t first) {
  ComplexColumn values(wave.values.begin() + static_cast<std::ptrdiff_t>(first), wave.values.end());
  values.resize(std::bit_ceil(16 * values.size()));
  values = fourier(values, 1);
  const auto top =
      std::max_element(values.begin() + 1, values.begin() + std::ssize(values) / 2,
                       [](const auto& a, const auto& b) { return std::norm(a) < std::norm(b); });
  return static_cast<double>(values.size()) / static_cast<double>(top - values.begin());
}

inline Ringdown fit_window(const Waveform& wave, std::size_t first, std::size_t end,
                           std::size_t stride) {
  ComplexColumn samples;
  for (std::size_t k = first; k < end; k += stride) {
    samples.push_back(wave.values[k]);
  }
  DampedSines fit(samples);
  // Terms come in pairs, as those of a real signal do. A pair that helps little would fit noise.
  for (std::size_t count = 2; count <= 6 && 4 * count <= samples.size(); count += 2) {
    DampedSines longer = fit;
    longer.add_term();
    longer.add_term();
    if (count > 2 && !(longer.misfit() < fit.misfit() / 2 && fit.misfit() > 1e-9)) {
      break;
    }
    fit = longer;
  }
  Ringdown found{{}, 0, fit.misfit(), wave.time(first), wave.time(end - 1), {}};
  const ComplexColumn amplitudes = fit.amplitudes();
  double strongest = 0;
  for (std::size_t j = 0; j < amplitudes.size(); ++j) {
    const auto per_sample = fit.frequencies()[j];
    found.terms.push_back(
        {per_sample / (wave.interval * static_cast<double>(stride)), amplitudes[j]});
    const double strength = std::abs(amplitudes[j]) * length_of(fit.sine(per_sample));
    if (per_sample.real() > 0 && strength > strongest) {
      strongest = strength;
      found.mode = found.terms.back();
    }
  }
  return found;
}

/// The fit whose mode is nearest to those of the others.
inline Ringdown most_typical(std::vector<Ringdown> fits) {
  for (Ringdown& fit : fits) {
    std::vector<double> distances(fits.size());
    std::transform(fits.begin(), fits.end(), distances.begin(), [&](const Ringdown& other) {
      return std::abs(other.mode.frequency - fit.mode.frequency);
    });
    std::sort(distances.begin(), distances.end());
    fit.spread = distances[fits.size() / 2];
  }
  return *std::min_element(fits.begin(), fits.end(),
                           [](const auto& a, const auto& b) { return a.spread < b.spread; });
}

}  // namespace detail

/// Fits damped sines in windows that start from a half to one and a half periods after the
/// signal's peak, and end at most six periods after it. Throws NoRingdown unless they agree.
inline Ringdown fit_ringdown(const Waveform& wave) {
  using detail::message;
  detail::validate(wave);
  const auto& values = wave.values;
  const auto top = std::max_element(values.begin(), values.end(), [](const auto& a, const auto& b) {
    return std::abs(a) < std::abs(b);
  });
  if (top == values.end() || std::abs(*top) == 0) {
    throw NoRingdown("there is no signal to fit");
  }
  const auto peak = static_cast<std::size_t>(top - values.begin());
  const double period = detail::strongest_period(wave, peak);
  const auto after = [&](double periods) { return peak + std::lround(periods * period); };
  if (after(3) >= values.size()) {
    throw NoRingdown(message(
        "the signal is too short to fit: it has its peak at t = ", wave.time(peak), " and ends at ",
        wave.time(values.size() - 1), ", before three periods have passed"));
  }
  if (period < 6) {
    throw NoRingdown(
        message("the signal is too noisy to fit, or too coarsely sampled: it is "
                "strongest at ",
                period, " samples a period, and needs 6"));
  }
  constexpr int windows = 9;
  const auto stride = static_cast<std::size_t>(std::max(period / 16, 1.0));
  std::vector<Ringdown> fits;
  fits.reserve(windows);
  for (int k = 0; k < windows; ++k) {
    fits.push_back(detail::fit_window(wave, after(0.5 + k / (windows - 1.0)),
                                      std::min(after(6), values.size()), stride));
  }
  Ringdown best = detail::most_typical(fits);
  const auto omega = best.mode.frequency;
  if (!(best.misfit < 0.05 && best.spread < 0.01 * omega.real())) {
    throw NoRingdown(message("the signal is too noisy to fit: damped sines miss ", best.misfit,
                             " of it, and their frequency varies by ", best.spread / omega.real(),
                             " of itself; the limits are 0.05 and 0.01"));
  }
  if (!(omega.imag() < -3 * best.spread - 1e-9 * omega.real())) {
    throw NoRingdown("the signal does not decay after its peak");
  }
  return best;
}

}  // namespace aderz4
