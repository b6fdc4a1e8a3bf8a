// The finite-volume schemes, each as its way from cell means to a polynomial.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/finite_volumes/means_around.hpp>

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

namespace detail {

/// The parabolas through the three left, middle and right of five means, from their differences.
template <class T>
struct ThreeParabolas {
  Vector<T> curvature;
  Vector<T> slope;
  Vector<T> roughness;  ///< Jiang and Shu's indicator

  ADERZ4_INLINE explicit ThreeParabolas(const std::array<T, 4>& step)
      : curvature{(step[1] - step[0]) / 2, (step[2] - step[1]) / 2, (step[3] - step[2]) / 2},
        slope{step[1] + curvature[0], (step[1] + step[2]) / 2, step[2] - curvature[2]} {
    for (int k = 0; k < 3; ++k) {
      roughness[k] = slope[k] * slope[k] + constant<T>(13.0 / 3) * curvature[k] * curvature[k];
    }
  }

  /// Σ_k share_k values_k, in an order that a mirror keeps.
  ADERZ4_INLINE static T mix(const Vector<T>& share, const Vector<T>& values) {
    return (share[0] * values[0] + share[2] * values[2]) + share[1] * values[1];
  }

  ADERZ4_INLINE T total_roughness() const {
    return roughness[0] + roughness[2] + roughness[1] +
           T(std::numeric_limits<aderz4::RealOf<T>>::min());
  }
};

}  // namespace detail

// A scheme's `reconstruct` gets the means around a cell as a MeansAround. It sets the terms of
// Expansion that vary in space.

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
      const detail::ThreeParabolas<T> three(mean.steps(d));
      const Vector<T> share = shares(three);
      terms[Expansion::slope(d)] = three.mix(share, three.slope);
      terms[Expansion::curvature(d)] = three.mix(share, three.curvature);
    });
    detail::for_each_plane<Dim>([&](int d, int e) {
      terms[Expansion::mixed(d, e)] =
          Minmod::slope(Minmod::slope<T>(mean.twist(d, 1, e, 1), mean.twist(d, -1, e, -1)),
                        Minmod::slope<T>(mean.twist(d, 1, e, -1), mean.twist(d, -1, e, 1)));
    });
  }

 private:
  /// The weights are λ/σ⁴, with λ = 100 for the central parabola. Each indicator σ is relative to
  /// their sum, so the scheme has no scale.
  template <class T>
  ADERZ4_INLINE static Vector<T> shares(const detail::ThreeParabolas<T>& three) {
    using namespace detail;
    const T scale = 1 / three.total_roughness();
    const T least(std::numeric_limits<aderz4::RealOf<T>>::epsilon());
    const auto sigma = vector_of([&](int k) -> T { return three.roughness[k] * scale + least; });
    const auto weight = vector_of([&](int k) -> T {
      const T others = sigma[next(k)] * sigma[next(k, 2)];
      return (k == 1 ? 100 : 1) * ((others * others) * (others * others));
    });
    const T norm = 1 / (weight[0] + weight[2] + weight[1]);
    return vector_of([&](int k) -> T { return norm * weight[k]; });
  }
};

/// ADER with a WENO-Z reconstruction of order 5 along each direction. Its mixed terms and its
/// predictor have order 4.
struct WENOZ {
  static constexpr int order = 4;

  template <int Dim, class Means, class Terms>
  ADERZ4_INLINE static void reconstruct(const Means& mean, Terms& terms) {
    using T = typename Terms::value_type;
    using Expansion = detail::Expansion<Dim, order>;
    using detail::abs, detail::max, detail::min;
    T variation(0);
    detail::unroll<Dim>([&](int d) {
      const std::array<T, 4> along = quartic<T>(mean.steps(d));
      for (int p = 0; p < 4; ++p) {
        terms[Expansion::place(0, d, p + 1)] = along[p];
      }
      variation += abs(along[0]) + abs(along[1]);
    });
    T bound = variation;
    detail::for_each_plane<Dim>([&](int d, int e) {
      const std::array<T, 3> across = mixed_terms(mean, d, e, variation);
      terms[Expansion::mixed(d, e)] = across[0];
      terms[Expansion::place(0, d, 2, e, 1)] = across[1];
      terms[Expansion::place(0, d, 1, e, 2)] = across[2];
      bound += abs(across[0]);
    });
    if constexpr (Dim == 3) {
      const auto twist = [&](int z) -> T {
        return (mean.at({1, 1, z}) + mean.at({-1, -1, z})) -
               (mean.at({1, -1, z}) + mean.at({-1, 1, z}));
      };
      terms[Expansion::triple] = min(max(T((twist(1) - twist(-1)) / 8), T(-bound)), bound);
    }
  }

 private:
  /// The central WENO blend of the quartic through five means and the three parabolas, with the
  /// weights d_k (1 + (|σ_left − σ_right|/σ_k)²) of Borges et al. It has no scale.
  template <class T>
  ADERZ4_INLINE static std::array<T, 4> quartic(const std::array<T, 4>& step) {
    using namespace detail;
    const ThreeParabolas<T> three(step);
    const T third = (three.curvature[2] - three.curvature[0]) * constant<T>(1.0 / 6);
    const T fourth = ((three.curvature[2] + three.curvature[0]) - 2 * three.curvature[1]) *
                     constant<T>(1.0 / 12);
    const T slope = three.slope[1] - constant<T>(1.1) * third;
    const T curvature = three.curvature[1] - constant<T>(9.0 / 7) * fourth;
    const T first_norm = slope + constant<T>(0.1) * third;
    const T second_norm = curvature + constant<T>(123.0 / 455) * fourth;
    const T roughness =
        first_norm * first_norm + constant<T>(13.0 / 3) * second_norm * second_norm +
        constant<T>(781.0 / 20) * third * third + constant<T>(1421461.0 / 2275) * fourth * fourth;

    using Limits = std::numeric_limits<aderz4::RealOf<T>>;
    const T least = Limits::epsilon() * three.total_roughness() + Limits::min();
    const T contrast = three.roughness[0] - three.roughness[2];
    const auto gain = [&](const T& sigma) -> T {
      const T ratio = contrast / (sigma + least);
      return ratio * ratio;
    };
    constexpr std::array linear{0.0625, 0.125, 0.0625};  // the quartic has the rest
    const T of_quartic = gain(roughness);
    Vector<T> share;
    for (int k = 0; k < 3; ++k) {
      share[k] = constant<T>(linear[k]) * (gain(three.roughness[k]) - of_quartic);
    }
    const T own = 1 + of_quartic;
    const T norm = 1 / (own + ((share[0] + share[2]) + share[1]));
    return {norm * (own * slope + three.mix(share, three.slope)),
            norm * (own * curvature + three.mix(share, three.curvature)), norm * own * third,
            norm * own * fourth};
  }

  /// The terms in ξ_d ξ_e, ξ_d² ξ_e and ξ_d ξ_e², from the twists of the four quadrants. They
  /// shrink where one twist exceeds both the others and the `variation` along the axes, as at a
  /// jump.
  template <class T>
  ADERZ4_INLINE static std::array<T, 3> mixed_terms(const auto& mean, int d, int e,
                                                    const T& variation) {
    using detail::abs, detail::max, detail::min;
    const std::array<T, 4> t{mean.twist(d, -1, e, -1), mean.twist(d, 1, e, -1),
                             mean.twist(d, -1, e, 1), mean.twist(d, 1, e, 1)};
    const T allowed = 2 * (variation + min(min(abs(t[0]), abs(t[1])), min(abs(t[2]), abs(t[3]))));
    const T largest = max(max(abs(t[0]), abs(t[1])), max(abs(t[2]), abs(t[3])));
    const T share = min(allowed, largest) / (4 * largest + std::numeric_limits<RealOf<T>>::min());
    return {share * ((t[0] + t[3]) + (t[1] + t[2])), share * ((t[1] - t[0]) + (t[3] - t[2])),
            share * ((t[2] - t[0]) + (t[3] - t[1]))};
  }
};

namespace concepts {

/// TVD<Minmod>, TVD<MC>, AderWENO or WENOZ.
template <class S>
concept FiniteVolumeScheme = (2 <= S::order && S::order <= 4);

}  // namespace concepts
}  // namespace aderz4
