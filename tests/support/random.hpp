#pragma once

#include <array>
#include <random>

/// Seeded numbers for property tests.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) * 0x1p-32;
  }

  /// Every entry uniform in ±size.
  template <std::size_t Count>
  std::array<double, Count> array(double size) {
    std::array<double, Count> values{};
    for (double& value : values) {
      value = uniform(-size, size);
    }
    return values;
  }

 private:
  std::mt19937 engine_;
};
