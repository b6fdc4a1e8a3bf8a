// A mode of Ψ4 over time, and the strain and the energy that follow from it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/fourier.hpp>
#include <aderz4/core/number.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <vector>

namespace aderz4 {

/// Complex samples, evenly spaced in time.
struct Waveform {
  double start;
  double interval;
  std::vector<std::complex<double>> values{};

  double time(std::size_t k) const { return start + interval * static_cast<double>(k); }
};

namespace detail {

inline void validate(const Waveform& wave) {
  require("the start of a waveform", wave.start);
  require("the interval of a waveform", wave.interval, wave.interval > 0, "positive");
  for (const auto& value : wave.values) {
    require("a sample of a waveform", std::abs(value));
  }
}

/// Fixed-frequency integration (Reisswig and Pollney 2011): a division by iω for each order, where
/// no |ω| counts as below the lowest. Zeros after the signal keep its end from its start.
inline Waveform integrated(Waveform wave, int order, double min_frequency) {
  validate(wave);
  require("min_frequency", min_frequency, min_frequency > 0, "positive");
  if (order == 0) {
    return wave;
  }
  const std::size_t samples = wave.values.size();
  wave.values.resize(std::bit_ceil(4 * samples));
  auto parts = fourier(wave.values, -1);
  const auto count = static_cast<double>(parts.size());
  for (std::size_t j = 0; j < parts.size(); ++j) {
    const double omega =
        2 * pi<double>() / wave.interval * std::remainder(static_cast<double>(j) / count, 1.0);
    const double bounded = std::copysign(max(std::abs(omega), min_frequency), omega);
    const bool has_sign = j > 0 || order % 2 == 0;
    parts[j] *= has_sign ? std::pow(std::complex(0.0, -1 / bounded), order) / count : 0;
  }
  wave.values = fourier(parts, 1);
  wave.values.resize(samples);
  return wave;
}

/// (1/16π) ∫ |ḣ|² dt
inline double energy_of_news(const Waveform& news) {
  double sum = 0;
  for (const auto& value : news.values) {
    sum += std::norm(value);
  }
  return sum * news.interval / (16 * pi<double>());
}

}  // namespace detail

/// h₊ − i h× = ∬ Ψ4. The lowest angular frequency of the real signal keeps noise from becoming a
/// drift. A signal that does not fade at an end is wrong within a period 2π/ω of that.
inline Waveform strain(const Waveform& psi4, double min_frequency) {
  return detail::integrated(psi4, 2, min_frequency);
}

/// (1/16π) ∫ |∫ r Ψ4|² dt, for one mode of r Ψ4. The energies of the modes add up.
inline double radiated_energy(const Waveform& r_psi4, double min_frequency) {
  return detail::energy_of_news(detail::integrated(r_psi4, 1, min_frequency));
}

}  // namespace aderz4
