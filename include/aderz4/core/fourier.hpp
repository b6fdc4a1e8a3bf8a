// The fast Fourier transform. The core's packages have none at their oldest supported versions.
#pragma once

#include <aderz4/core/number.hpp>

#include <bit>
#include <complex>
#include <cstddef>
#include <vector>

namespace aderz4::detail {

/// Σ_k values[k] e^(2πi sign jk/n), for a length n that is a power of 2.
inline std::vector<std::complex<double>> fourier(std::vector<std::complex<double>> values,
                                                 int sign) {
  const std::size_t half = values.size() / 2;
  std::vector<std::complex<double>> next(values.size());
  // Stockham's order: each pass doubles the length of the transforms, which lie `stride` apart.
  for (std::size_t stride = half; stride > 0; stride /= 2, values.swap(next)) {
    for (std::size_t first = 0; first < half; first += stride) {
      const auto turn = std::polar(
          1.0, sign * pi<double>() * static_cast<double>(first) / static_cast<double>(half));
      for (std::size_t k = 0; k < stride; ++k) {
        const auto odd = turn * values[2 * first + stride + k];
        next[first + k] = values[2 * first + k] + odd;
        next[half + first + k] = values[2 * first + k] - odd;
      }
    }
  }
  return values;
}

/// Σ_k samples[k] e^(2πi jk/period) for 0 ≤ j < count and any period. With
/// jk = (j² + k² − (j − k)²)/2 it is a convolution (Bluestein 1970).
inline std::vector<std::complex<double>> fourier_of_period(const std::vector<double>& samples,
                                                           std::size_t period, std::size_t count) {
  const auto chirp = [&](std::size_t k) {
    return std::polar(1.0, pi<double>() * static_cast<double>(k * k % (2 * period)) /
                               static_cast<double>(period));
  };
  const std::size_t length = std::bit_ceil(samples.size() + count);
  std::vector<std::complex<double>> signal(length);
  std::vector<std::complex<double>> kernel(length);
  for (std::size_t k = 0; k < length; ++k) {
    signal[k] = k < samples.size() ? samples[k] * chirp(k) : 0;
    kernel[k] = std::conj(chirp(k < count ? k : length - k));
  }
  signal = fourier(signal, -1);
  kernel = fourier(kernel, -1);
  for (std::size_t k = 0; k < length; ++k) {
    signal[k] *= kernel[k];
  }
  signal = fourier(signal, 1);
  signal.resize(count);
  for (std::size_t j = 0; j < count; ++j) {
    signal[j] *= chirp(j) / static_cast<double>(length);
  }
  return signal;
}

}  // namespace aderz4::detail
