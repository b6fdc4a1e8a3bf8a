// Loops unrolled at compile time.
#pragma once

#include <aderz4/core/inline.hpp>

#include <boost/hana/integral_constant.hpp>
#include <utility>

namespace aderz4::detail {

template <class Body, int... I>
ADERZ4_INLINE constexpr void unroll_over(Body& body, std::integer_sequence<int, I...> /*indices*/) {
  (body(boost::hana::int_c<I>), ...);
}

/// Calls body(i) for i = 0 … Count − 1. A body that takes `auto i` gets a compile-time constant.
/// Hana's own loops are not used, because their layers cannot be forced inline.
template <int Count, class Body>
ADERZ4_INLINE constexpr void unroll(Body body) {
  unroll_over(body, std::make_integer_sequence<int, Count>{});
}

constexpr int power(int base, int exponent) {
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

constexpr int divide_rounding_up(int count, int divisor) { return (count + divisor - 1) / divisor; }

}  // namespace aderz4::detail
