// Number types: what lets one source text serve scalars, SIMD batches and dual numbers.
#pragma once

#include <aderz4/core/inline.hpp>

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <type_traits>

namespace aderz4 {
namespace detail {

// Unqualified calls find these for built-in types, and others by argument-dependent lookup.
using std::abs, std::exp, std::isfinite, std::log, std::max, std::min, std::sqrt;

/// The widest type with constant expressions. Tables are computed in it, and rounded once.
#if defined(__SIZEOF_FLOAT128__)
__extension__ using Wide = __float128;
#else
using Wide = long double;
#endif

template <class T>
struct RealOf {
  using type = T;
};

template <class Batch>
requires requires { typename Batch::arch_type; }
struct RealOf<Batch> {
  using type = typename Batch::value_type;
};

template <class Dual>
requires requires { typename Dual::root_type; }
struct RealOf<Dual> {
  using type = typename Dual::root_type;
};

/// The type on which dual numbers for Real are built.
template <class Real>
struct DualBase {
  using type = Real;
};

}  // namespace detail

/// The floating-point type inside T, which may be a SIMD batch or a dual number.
template <class T>
using RealOf = typename detail::RealOf<T>::type;

/// A parameter as a T.
template <class T>
ADERZ4_INLINE T constant(double value) {
  return T(static_cast<RealOf<T>>(value));
}

/// π in the precision of T.
template <class T>
ADERZ4_INLINE T pi() {
  return T(boost::math::constants::pi<RealOf<T>>());
}

}  // namespace aderz4
