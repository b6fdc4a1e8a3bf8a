// The finite-volume schemes, each as its way from cell means to a polynomial.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/finite_volumes/expansion.hpp>

#include <array>
#include <concepts>
#include <limits>

namespace aderz4 {
namespace detail {

/// The number nearest to 0 among some from `lowest` to `highest`; 0 if their signs differ.
template <class T>
ADERZ4_INLINE T minmod_of_range(const T& lowest, const T& highest) {
  return max(lowest, T(0)) + min(highest, T(0));
}

}  // namespace detail

/// The smaller of the differences to the two neighbours.
struct Minmod {
  template <class T>
  ADERZ4_INLINE static T slope(const T& below, const T& above) {
    using detail::max, detail::min;
    return detail::minmod_of_range<T>(min(below, above), max(below, above));
  }
};

/// Van Leer's monotonised central slope.
struct MC {
  template <class T>
  ADERZ4_INLINE static T slope(const T& below, const T& above) {
    return Minmod::slope(T((below + above) / 2), T(2 * Minmod::slope(below, above)));
  }
};

// A scheme's `reconstruct` gets the means along each direction as mean(d, i), and those of the
// diagonal neighbours as mean(d, i, e, j). It sets the terms of Expansion that vary in space.

/// MUSCL–Hancock, of order 2.
template <class SlopeLimiter = MC>
struct TVD {
  static constexpr int order = 2;

  template <int Dim, class Means, class Terms>
  ADERZ4_INLINE static void reconstruct(const Means& mean, Terms& terms) {
    detail::unroll<Dim>([&](int d) {
      terms[detail::Expansion<Dim, order>::slope(d)] =
          SlopeLimiter::template slope<typename Terms::value_type>(terms[0] - mean(d, -1),
                                                                   mean(d, 1) - terms[0]);
    });
  }
};

/// ADER with a WENO reconstruction from three parabolas per direction, of order 3.
struct AderWENO {
  static constexpr int order = 3;

  template <int Dim, class Means, class Terms>
  ADERZ4_INLINE static void reconstruct(const Means& mean, Terms& terms) {
    using T = typename Terms::value_type;
    using Expansion = detail::Expansion<Dim, order>;
    detail::unroll<Dim>([&](int d) {
      const auto [slope, curvature] = blend<T>({mean(d, -1) - mean(d, -2), terms[0] - mean(d, -1),
                                                mean(d, 1) - terms[0], mean(d, 2) - mean(d, 1)});
      terms[Expansion::slope(d)] = slope;
      terms[Expansion::curvature(d)] = curvature;
    });
    detail::unroll<Dim*(Dim - 1) / 2>([&](int pair) {
      const int d = pair / 2;
      const int e = pair == 0 ? 1 : 2;
      terms[Expansion::mixed(d, e)] =
          Minmod::slope(Minmod::slope(twist(mean, d, 1, e, 1), twist(mean, d, -1, e, -1)),
                        Minmod::slope(T(-twist(mean, d, 1, e, -1)), T(-twist(mean, d, -1, e, 1))));
    });
  }

 private:
  template <class Means>
  ADERZ4_INLINE static auto twist(const Means& mean, int d, int i, int e, int j) {
    return (mean(d, i, e, j) + mean(d, 0)) - (mean(d, i) + mean(e, j));
  }

  /// The slope and the curvature, from four differences. The weights are λ/σ⁴, with λ = 100 for the
  /// central parabola. Each indicator σ is relative to their sum, so the scheme has no scale.
  template <class T>
  ADERZ4_INLINE static std::array<T, 2> blend(const std::array<T, 4>& step) {
    using namespace detail;
    using Limits = std::numeric_limits<aderz4::RealOf<T>>;
    const auto curvature = vector_of([&](int k) -> T { return (step[k + 1] - step[k]) / 2; });
    const Vector<T> slope{step[1] + curvature[0], (step[1] + step[2]) / 2, step[2] - curvature[2]};
    const auto rough = vector_of([&](int k) -> T {
      return slope[k] * slope[k] + constant<T>(13.0 / 3) * curvature[k] * curvature[k];
    });
    const T scale = 1 / (rough[0] + rough[2] + rough[1] + T(Limits::min()));
    const auto sigma =
        vector_of([&](int k) -> T { return rough[k] * scale + T(Limits::epsilon()); });
    const auto weight = vector_of([&](int k) -> T {
      const T others = sigma[next(k)] * sigma[next(k, 2)];
      return (k == 1 ? 100 : 1) * ((others * others) * (others * others));
    });
    const T norm = 1 / (weight[0] + weight[2] + weight[1]);
    const auto share = vector_of([&](int k) -> T { return norm * weight[k]; });
    return {dot(share, slope), dot(share, curvature)};
  }
};

namespace concepts {

/// TVD<Minmod>, TVD<MC> or AderWENO.
template <class S>
concept FiniteVolumeScheme = (S::order == 2 || S::order == 3);

}  // namespace concepts
}  // namespace aderz4
