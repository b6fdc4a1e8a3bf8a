// Predictors: how a cell's solution is carried through a time step, ignoring its neighbours.
//
// Both are sequences of sweeps. With R the cell's rate of change and q′ the states of the sweep
// before, a sweep gives q_i = u + Δt (w_i0 R(u) + Σ_j w_i,j+1 R(q′_j)). The states of the last
// sweep lie on Gauss nodes in time, and feed the corrector and the faces.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/lagrange.hpp>

#include <concepts>

namespace aderz4 {
namespace detail {

struct Sweep {
  int states = 0;
  Table<Wide> weights{};
};

}  // namespace detail

/// Each sweep gains one order, so it uses only the time nodes that this order needs: sweep k
/// integrates the polynomial through the k + 1 rates known so far. It costs 6 evaluations a node
/// at N = 3, and 14 at N = 5.
struct GradedPredictor {
  static constexpr int sweep_count(int degree) { return degree; }

  static constexpr detail::Sweep sweep(int degree, int k) {
    detail::Row<detail::Wide> known_times{};
    for (int j = 0; j < k; ++j) {
      known_times[j + 1] = detail::gauss_legendre[k].nodes[j];
    }
    detail::Sweep result{.states = k + 1 < degree ? k + 1 : degree / 2 + 1};
    for (int i = 0; i < result.states; ++i) {
      result.weights[i] = detail::lagrange_integrals(
          k + 1, known_times, detail::gauss_legendre[result.states].nodes[i]);
    }
    return result;
  }
};

/// The paper's: N + 1 fixed-point iterations of the space-time DG problem, on N + 1 time nodes.
/// It costs 17 evaluations a node at N = 3, and 37 at N = 5.
struct FixedPointPredictor {
  static constexpr int sweep_count(int degree) { return degree + 1; }

  // The DG solution of q′ = R, tested with φ_i, is q = u + ∫R − c (P_{N+1} − P_N) in the Legendre
  // polynomials of 2τ − 1, where c cancels the degree N + 1. At the nodes, P_{N+1} is zero.
  static constexpr detail::Sweep sweep(int degree, int k) {
    const auto& [points, nodes, weights] = detail::gauss_legendre[degree + 1];
    detail::Sweep result{.states = points};
    for (int i = 0; i < points; ++i) {
      if (k == 0) {
        result.weights[i][0] = nodes[i];  // from q = u, every rate is R(u)
        continue;
      }
      const auto integrals = detail::lagrange_integrals(points, nodes, nodes[i]);
      for (int j = 0; j < points; ++j) {
        result.weights[i][j + 1] =
            integrals[j] + weights[j] / 2 * detail::legendre(degree, 2 * nodes[i] - 1).value *
                               detail::legendre(degree, 2 * nodes[j] - 1).value;
      }
    }
    return result;
  }
};

namespace concepts {

template <class P>
concept Predictor = requires(int degree, int k) {
  { P::sweep_count(degree) } -> std::same_as<int>;
  { P::sweep(degree, k) } -> std::same_as<detail::Sweep>;
};

}  // namespace concepts
}  // namespace aderz4
