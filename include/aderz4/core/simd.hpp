// SIMD batches. A plain number counts as a batch with one lane.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <span>
#include <type_traits>
#include <utility>

// g++ 12 warns about its own AVX-512 intrinsics (GCC bug 105593).
#pragma GCC diagnostic push
#if defined(__GNUC__) && __GNUC__ == 12
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

namespace aderz4 {

/// As the solver's number type: compute in Real, without SIMD.
template <class Real>
struct Scalar {};

namespace detail {

template <class Real>
concept Vectorisable = std::same_as<Real, float> || std::same_as<Real, double>;

template <class Number>
struct NumberTraits {
  using Real = Number;
  using Batch = Number;
};

#if XSIMD_WITH_SSE2 || XSIMD_WITH_NEON64
template <Vectorisable Number>
struct NumberTraits<Number> {
  using Real = Number;
  using Batch = xsimd::batch<Number>;
};
#endif

template <class Number>
struct NumberTraits<Scalar<Number>> {
  using Real = Number;
  using Batch = Number;
};

/// The floating-point type in a solver's `Number`.
template <class Number>
using RealIn = typename NumberTraits<Number>::Real;

template <class Number>
using BatchOf = typename NumberTraits<Number>::Batch;

template <class Batch>
inline constexpr int lanes = sizeof(Batch) / sizeof(aderz4::RealOf<Batch>);

/// No batch needs a stricter alignment, and it is a cache line.
inline constexpr std::size_t simd_alignment = 64;

template <class Batch>
ADERZ4_INLINE Batch load(const aderz4::RealOf<Batch>* values) {
  if constexpr (lanes<Batch> == 1) {
    return *values;
  } else {
    return Batch::load_unaligned(values);
  }
}

template <class Batch>
ADERZ4_INLINE void store(const Batch& batch, aderz4::RealOf<Batch>* values) {
  if constexpr (lanes<Batch> == 1) {
    *values = batch;
  } else {
    batch.store_unaligned(values);
  }
}

/// Loads the first `count` values, and repeats the last of them in the other lanes, so that those
/// too hold a valid state. A whole batch must be readable.
template <class Batch>
ADERZ4_INLINE Batch load_first(const aderz4::RealOf<Batch>* values, int count) {
  if constexpr (lanes<Batch> == 1) {
    return *values;
  } else {
    using Real = aderz4::RealOf<Batch>;
    constexpr std::array<Real, 16> lane{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return xsimd::select(load<Batch>(lane.data()) < Batch(static_cast<Real>(count)),
                         load<Batch>(values), Batch(values[count - 1]));
  }
}

template <class Batch>
ADERZ4_INLINE auto to_lanes(const Batch& batch) {
  std::array<aderz4::RealOf<Batch>, lanes<Batch>> values;
  store(batch, values.data());
  return values;
}

template <class Batch>
ADERZ4_INLINE aderz4::RealOf<Batch> lane_of(const Batch& batch, std::size_t lane) {
  if constexpr (lanes<Batch> == 1) {
    return batch;
  } else {
    return batch.data[lane];
  }
}

// What xsimd has for batches, for plain numbers too.
template <class T>
ADERZ4_INLINE T select(bool condition, const T& if_true, const std::type_identity_t<T>& if_false) {
  return condition ? if_true : if_false;
}
ADERZ4_INLINE bool any(bool condition) { return condition; }
ADERZ4_INLINE bool all(bool condition) { return condition; }

template <class Batch>
ADERZ4_INLINE auto is_finite(const Batch& value) {
  return 0 * value == Batch(0);
}

template <class Batch, class Value, int... Lane>
ADERZ4_INLINE Batch batch_of(Value& value, std::integer_sequence<int, Lane...> /*lanes*/) {
  if constexpr (lanes<Batch> == 1) {
    return value(0);
  } else {
    return typename Batch::register_type{value(Lane)...};
  }
}

/// The batch whose lanes are value(0), value(1), …
template <class Batch, class Value>
ADERZ4_INLINE Batch batch_of(Value value) {
  return batch_of<Batch>(value, std::make_integer_sequence<int, lanes<Batch>>{});
}

/// Tells whether all the batches that it was shown are finite, without a branch for each.
template <class Batch>
class FiniteCheck {
 public:
  ADERZ4_INLINE void add(const Batch& values) { zero_if_finite_ += 0 * values; }
  bool passed() const { return to_lanes(zero_if_finite_) == to_lanes(Batch(0)); }

 private:
  Batch zero_if_finite_ = Batch(0);
};

template <class Batch>
ADERZ4_KERNEL bool are_finite(std::span<const aderz4::RealOf<Batch>> values) {
  std::array<FiniteCheck<Batch>, 8> checks;  // one would wait for itself
  std::size_t next = 0;
  while (next + checks.size() * lanes<Batch> <= values.size()) {
#pragma GCC unroll 8
    for (FiniteCheck<Batch>& check : checks) {
      check.add(load<Batch>(&values[std::exchange(next, next + lanes<Batch>)]));
    }
  }
  for (; next + lanes<Batch> <= values.size(); next += lanes<Batch>) {
    checks[0].add(load<Batch>(&values[next]));
  }
  for (; next < values.size(); ++next) {
    checks[1].add(Batch(values[next]));
  }
  return std::all_of(checks.begin(), checks.end(),
                     [](const auto& check) { return check.passed(); });
}

/// a·b + c. A batch fuses it wherever the processor can, whatever the compiler's setting. So a cell
/// gets the same bits in any chunk of its group, and thus on any rank.
template <class Batch>
ADERZ4_INLINE Batch multiply_add(const Batch& a, const Batch& b, const Batch& c) {
  if constexpr (lanes<Batch> == 1) {
    return a * b + c;
#if defined(__AVX512F__)
  } else if constexpr (sizeof(Batch) == sizeof(__m512)) {
    // xsimd 8 leaves these to the compiler, which may fuse a product in c instead.
    if constexpr (std::is_same_v<typename Batch::value_type, float>) {
      return _mm512_fmadd_ps(a, b, c);
    } else {
      return _mm512_fmadd_pd(a, b, c);
    }
#endif
  } else {
    return xsimd::fma(a, b, c);
  }
}

}  // namespace detail
}  // namespace aderz4
