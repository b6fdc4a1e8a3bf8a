// Predictors: how a cell's solution is carried through a time step, ignoring its neighbours.
//
// Each is an explicit Runge–Kutta method for the cell's own rate of change R. Its
// stages are q_i = u + Δt Σ_j a_ij R(q_j), and the step's mean of any f(q) is Σ_i b_i f(q_i).
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/lagrange.hpp>

#include <algorithm>
#include <array>
#include <concepts>
#include <initializer_list>
#include <type_traits>

namespace aderz4 {
namespace detail {

inline constexpr int max_stages = 1 + (max_degree + 1) * (max_degree + 1);

using StageWeights = std::array<Wide, max_stages>;

struct Tableau {
  int stages = 1;
  int times = 1;  ///< the Gauss nodes in time at which the faces are solved
  /// Whether its rates give the state at any time within the step, to order N.
  bool is_continuous = false;
  std::array<StageWeights, max_stages> a{};
  StageWeights b{};
};

/// Each is a denominator and its numerators.
using RationalRows = std::initializer_list<std::initializer_list<int>>;

/// The rows of a from the second on, and then b.
constexpr Tableau rational_tableau(RationalRows rows, RationalRows more = {}) {
  const int first_more = static_cast<int>(rows.size()) + 1;
  Tableau tableau{.stages = static_cast<int>(rows.size() + more.size())};
  for (int i = 1; i <= tableau.stages; ++i) {
    const int* row = (i < first_more ? rows.begin()[i - 1] : more.begin()[i - first_more]).begin();
    for (int j = 0; j < i; ++j) {
      (i < tableau.stages ? tableau.a[i] : tableau.b)[j] = static_cast<Wide>(row[1 + j]) / row[0];
    }
  }
  return tableau;
}

/// Few stages: 4 at order 4, and 7 at order 6. Faces get the fewest nodes in time that keep the
/// order.
struct RungeKuttaMethods {
  static constexpr Tableau of_order(int order) {
    Tableau result = stages_of(order);
    result.times = (order + 1) / 2;
    result.is_continuous = order <= 4;
    return result;
  }

 private:
  static constexpr Tableau stages_of(int order) {
    // clang-format off
    switch (order) {
      case 2:  // the midpoint rule
        return rational_tableau({{2, 1}, {1, 0, 1}});
      case 3:  // Heun's
        return rational_tableau({{3, 1}, {3, 0, 2}, {4, 1, 0, 3}});
      case 4:  // Kutta's
        return rational_tableau({{2, 1}, {2, 0, 1}, {1, 0, 0, 1}, {6, 1, 2, 2, 1}});
      case 5:  // Butcher's
        return rational_tableau({{4, 1},
                                 {8, 1, 1},
                                 {2, 0, -1, 2},
                                 {16, 3, 0, 0, 9},
                                 {7, -3, 2, 12, -12, 8},
                                 {90, 7, 0, 32, 12, 32, 7}});
      case 6:  // Butcher's
        return rational_tableau({{3, 1},
                                 {3, 0, 2},
                                 {12, 1, 4, -1},
                                 {16, -1, 18, -3, -6},
                                 {8, 0, 9, -3, -6, 4},
                                 {44, 9, -36, 63, 72, 0, -64},
                                 {120, 11, 0, 81, 81, -32, -32, 11}});
      case 7:
        return after_fehlbergs_ten(
            {{4100, 2383, 0, 0, -8525, 17984, -15050, 2133, 2250, 1125, 1800},
             {840, 41, 0, 0, 0, 0, 272, 216, 216, 27, 27, 41}});
      default:
        return after_fehlbergs_ten(
            {{205, 3, 0, 0, 0, 0, -30, -3, -15, 15, 30},
             {4100, -1777, 0, 0, -8525, 17984, -14450, 2193, 2550, 825, 1200, 4100},
             {840, 0, 0, 0, 0, 0, 272, 216, 216, 27, 27, 41, 41}});
    }
    // clang-format on
  }

  /// His methods of order 7 and 8 share their first ten stages.
  static constexpr Tableau after_fehlbergs_ten(RationalRows last) {
    // clang-format off
    return rational_tableau({{27, 2},
                             {36, 1, 3},
                             {24, 1, 0, 3},
                             {48, 20, 0, -75, 75},
                             {20, 1, 0, 0, 5, 4},
                             {108, -25, 0, 0, 125, -260, 250},
                             {900, 93, 0, 0, 0, 244, -200, 13},
                             {90, 180, 0, 0, -795, 1408, -1070, 67, 270},
                             {540, -455, 0, 0, 115, -3904, 3110, -171, 1530, -45}},
                            last);
    // clang-format on
  }
};

}  // namespace detail

/// Has the order N + 1 in time, but at most `Order`. DG's steps are so short that a low order in
/// time often adds nothing to the error, and it needs fewer stages. See docs/scheme.md.
template <int Order>
requires(2 <= Order && Order <= detail::max_degree + 1) struct CappedPredictor {
  static constexpr detail::Tableau tableau(int degree) {
    return detail::RungeKuttaMethods::of_order(std::min(degree + 1, Order));
  }
};

/// The default, of order N + 1. In float and double, a solver stops at the order 6, and in 3D at 5.
struct RungeKuttaPredictor : CappedPredictor<detail::max_degree + 1> {};

/// The paper's: N + 1 fixed-point iterations of the space-time DG problem, on N + 1 Gauss nodes in
/// time. It has 17 stages at N = 3, and 37 at N = 5.
struct FixedPointPredictor {
  // The DG solution of q′ = R, tested with φ_i, is q = u + ∫R − c (P_{N+1} − P_N) in the Legendre
  // polynomials of 2τ − 1, where c cancels the degree N + 1. At the nodes, P_{N+1} is zero.
  static constexpr detail::Tableau tableau(int degree) {
    const auto& [points, nodes, weights] = detail::gauss_legendre[degree + 1];
    detail::Tableau result{.stages = 1 + points * points, .times = points, .is_continuous = true};
    for (int i = 0; i < points; ++i) {
      result.a[1 + i][0] = nodes[i];  // from q = u, every rate is R(u)
      result.b[result.stages - points + i] = weights[i];
      const auto integrals = detail::lagrange_integrals(points, nodes, nodes[i]);
      for (int j = 0; j < points; ++j) {
        const detail::Wide weight =
            integrals[j] + weights[j] / 2 * detail::legendre(degree, 2 * nodes[i] - 1).value *
                               detail::legendre(degree, 2 * nodes[j] - 1).value;
        for (int first = 1 + points; first < result.stages; first += points) {
          result.a[first + i][first - points + j] = weight;
        }
      }
    }
    return result;
  }
};

namespace detail {

/// The predictor that a solver takes for this one. Up to double precision, round-off hides the
/// error of a higher order in time before that shows beside the error in space. Steps are shortest
/// in 3D.
template <class Real, int Dim, class Predictor>
using PredictorIn =
    std::conditional_t<std::same_as<Predictor, RungeKuttaPredictor> &&
                           (std::same_as<Real, float> || std::same_as<Real, double>),
                       CappedPredictor<Dim == 3 ? 5 : 6>, Predictor>;

}  // namespace detail

namespace concepts {

template <class P>
concept Predictor = requires(int degree) {
  { P::tableau(degree) } -> std::same_as<detail::Tableau>;
};

}  // namespace concepts
}  // namespace aderz4
