// A sum of doubles that does not depend on their order, and so neither on threads nor on ranks.
#pragma once

#include <aderz4/core/ranks/communicator.hpp>

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

namespace aderz4::detail {

/// A fixed-point number that spans all doubles. Each digit has room for 2^39 terms.
class ExactSum {
 public:
  void add(double term) {
    if (!std::isfinite(term)) {
      digits_[rising] += term < 0 ? 0 : 1;  // a NaN counts as both infinities
      digits_[falling] += term > 0 ? 0 : 1;
      return;
    }
    int exponent = 0;
    const double fraction = std::frexp(term, &exponent);
    const int last_bit = exponent - precision - lowest_bit;
    double rest = std::ldexp(fraction, precision + last_bit % digit_bits);  // a whole number
    for (int k = last_bit / digit_bits; rest != 0; ++k) {
      const double higher = std::trunc(rest / base);
      digits_[k] += static_cast<std::int64_t>(rest - higher * base);
      rest = higher;
    }
  }

  /// The sum of the terms of all ranks, to round-off.
  double total(const Communicator& ranks) const {
    auto digits = digits_;
    sum_each(ranks.transport(), digits);
    constexpr double infinity = std::numeric_limits<double>::infinity();
    double sum = (digits[rising] > 0 ? infinity : 0) - (digits[falling] > 0 ? infinity : 0);
    for (int k = digit_count - 1; k >= 0; --k) {
      sum += std::ldexp(static_cast<double>(digits[k]), lowest_bit + k * digit_bits);
    }
    return sum;
  }

 private:
  using Limits = std::numeric_limits<double>;
  static constexpr int precision = Limits::digits;
  static constexpr int lowest_bit = Limits::min_exponent - 2 * precision;
  static constexpr int digit_bits = 24;
  static constexpr double base = 1U << digit_bits;
  static constexpr int digit_count = (Limits::max_exponent - lowest_bit) / digit_bits + 1;
  /// After the digits stand the counts of the infinities.
  static constexpr int rising = digit_count;
  static constexpr int falling = digit_count + 1;

  std::array<std::int64_t, digit_count + 2> digits_{};
};

}  // namespace aderz4::detail
