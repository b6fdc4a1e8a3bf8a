// Path-conservative Riemann solvers.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <concepts>

namespace aderz4 {

/// What leaves the two cells through a face, per area and time. With F* the numerical flux and
/// D∓ the shares of the non-conservative jump, left = F* + D⁻ and right = −F* + D⁺.
template <class State>
struct FaceTerms {
  State left;
  State right;
};

namespace concepts {

template <class R, class System, class T = double>
concept RiemannSolver = requires(const System system, const StateOf<System, T> u, int direction) {
  { R::solve(system, u, u, direction) } -> std::same_as<FaceTerms<StateOf<System, T>>>;
};

}  // namespace concepts

namespace detail {

/// ∫ B(left + s·jump) ds · jump along the straight path, by Gauss quadrature.
template <int Points, class System, class T, std::size_t Size>
ADERZ4_INLINE std::array<T, Size> path_integral(const System& system,
                                                const std::array<T, Size>& left,
                                                const std::array<T, Size>& jump, int direction) {
  constexpr auto nodes = rounded<aderz4::RealOf<T>>(gauss_legendre[Points].nodes);
  constexpr auto weights = rounded<aderz4::RealOf<T>>(gauss_legendre[Points].weights);
  const auto integrand = [&](int g) {
    std::array<T, Size> on_path;
    unroll<Size>([&](int v) { on_path[v] = left[v] + nodes[g] * jump[v]; });
    return system.nonconservative_product(on_path, jump, direction);
  };
  if constexpr (Points == 1) {
    return integrand(0);
  } else {
    std::array<T, Size> integral{};
    for (int g = 0; g < Points; ++g) {
      const auto term = integrand(g);
      unroll<Size>([&](int v) { integral[v] += weights[g] * term[v]; });
    }
    return integral;
  }
}

/// Two waves of speeds s_L ≤ 0 ≤ s_R, as w_L = −s_L/(s_R − s_L) and the viscosity s_R w_L.
template <class T>
struct TwoWaves {
  T left_share;
  T viscosity;
};

template <class T>
ADERZ4_INLINE Speeds<T> hull(const Speeds<T>& a, const Speeds<T>& b) {
  return {min(a.min, b.min), max(a.max, b.max)};
}

/// The speeds that bound the waves of the variables with a flux.
template <class System, class At>
ADERZ4_INLINE auto flux_waves(const System& system, const At& left, const At& right,
                              int direction) {
  if constexpr (requires { system.flux_speeds(left, direction); }) {
    return hull(system.flux_speeds(left, direction), system.flux_speeds(right, direction));
  } else {
    return hull(system.speeds(left, direction), system.speeds(right, direction));
  }
}

/// The solver with one state between the waves that `Estimate::waves` gives. With w_R = 1 − w_L,
/// F* = w_R F_L + w_L F_R − s_R w_L Δu, D⁻ = w_L B Δu and D⁺ = w_R B Δu.
template <class Estimate, int PathPoints, class System, class T, std::size_t Size, class At>
ADERZ4_INLINE FaceTerms<std::array<T, Size>> solve_two_waves(const System& system,
                                                             const std::array<T, Size>& left,
                                                             const At& at_left,
                                                             const std::array<T, Size>& right,
                                                             const At& at_right, int direction) {
  const TwoWaves<T> of_all =
      Estimate::waves(hull(system.speeds(at_left, direction), system.speeds(at_right, direction)));
  const TwoWaves<T> of_flux = Estimate::waves(flux_waves(system, at_left, at_right, direction));
  // The flux across a contact takes the place of F*, as far as it holds.
  ContactFlux<std::array<T, Size>> contact;
  constexpr bool has_contact = Estimate::has_contact && requires(Speeds<T> s) {
    system.contact_flux(at_left, at_right, s, 0);
  };
  if constexpr (has_contact) {
    contact = system.contact_flux(at_left, at_right,
                                  flux_waves(system, at_left, at_right, direction), direction);
  }
  std::array<T, Size> jump;
  unroll<Size>([&](int v) { jump[v] = right[v] - left[v]; });

  // Terms that the system lacks are never read.
  std::array<T, Size> left_flux;
  std::array<T, Size> right_flux;
  std::array<T, Size> product;
  if constexpr (concepts::HasFlux<System, T>) {
    left_flux = system.flux(at_left, direction);
    right_flux = system.flux(at_right, direction);
  }
  if constexpr (concepts::HasNonconservativeProduct<System, T>) {
    product = path_integral<PathPoints>(system, left, jump, direction);
  }

  FaceTerms<std::array<T, Size>> terms;
  unroll<Size>([&](int v) {
    const bool has_flux = concepts::HasFlux<System, T> && VariableSets<System>::has_flux(v);
    const TwoWaves<T> waves = has_flux ? of_flux : of_all;
    const T right_share = 1 - waves.left_share;
    T flux = -waves.viscosity * jump[v];
    if (has_flux) {
      flux += right_share * left_flux[v] + waves.left_share * right_flux[v];
      if constexpr (has_contact) {
        flux = contact.share * contact.flux[v] + (1 - contact.share) * flux;
      }
    }
    if constexpr (concepts::HasNonconservativeProduct<System, T>) {
      terms.left[v] = waves.left_share * product[v] + flux;
      terms.right[v] = right_share * product[v] - flux;
    } else {
      terms.left[v] = flux;
      terms.right[v] = -flux;
    }
  });
  return terms;
}

struct RusanovWaves {
  static constexpr bool has_contact = false;

  template <class T>
  ADERZ4_INLINE static TwoWaves<T> waves(const Speeds<T>& s) {
    const T half = constant<T>(0.5);
    return {half, half * max(T(-s.min), s.max)};
  }
};

struct HLLWaves {
  static constexpr bool has_contact = false;

  template <class T>
  ADERZ4_INLINE static TwoWaves<T> waves(const Speeds<T>& s) {
    // Where nothing moves, this floor makes the shares ½ and ½, and not 0/0.
    const T floor = constant<T>(1e-30);
    const T leftward = max(T(-s.min), floor);
    const T rightward = max(s.max, floor);
    const T left_share = leftward / (leftward + rightward);
    return {left_share, rightward * left_share};
  }
};

struct HLLCWaves : HLLWaves {
  static constexpr bool has_contact = true;
};

/// What the library's Riemann solvers share.
template <class Estimate, int PathPoints>
struct WaveSolver {
  template <class System, class State>
  ADERZ4_INLINE static FaceTerms<State> solve(const System& system, const State& left,
                                              const State& right, int direction) {
    return solve_prepared(system, left, prepared(system, left), right, prepared(system, right),
                          direction);
  }

  /// Takes each state with what the system has prepared of it.
  template <class System, class State, class At>
  ADERZ4_INLINE static FaceTerms<State> solve_prepared(const System& system, const State& left,
                                                       const At& at_left, const State& right,
                                                       const At& at_right, int direction) {
    return solve_two_waves<Estimate, PathPoints>(system, left, at_left, right, at_right, direction);
  }
};

/// Whether `solve_prepared` may stand in for a solver's `solve`. A derived one may have its own.
template <class RiemannSolver>
concept SolvesPrepared = std::same_as<RiemannSolver, typename RiemannSolver::Itself>;

}  // namespace detail

/// Rusanov's solver, with `PathPoints` Gauss points on the path. The paper uses three.
template <int PathPoints>
requires(1 <= PathPoints && PathPoints <= detail::max_points) struct BasicRusanov
    : detail::WaveSolver<detail::RusanovWaves, PathPoints> {
  using Itself = BasicRusanov;
};

/// The solver of Harten, Lax and van Leer, with `PathPoints` Gauss points on the path.
template <int PathPoints>
requires(1 <= PathPoints && PathPoints <= detail::max_points) struct BasicHLL
    : detail::WaveSolver<detail::HLLWaves, PathPoints> {
  using Itself = BasicHLL;
};

/// HLL with a fluid's contact between its waves. For any other system it is HLL.
struct HLLC : detail::WaveSolver<detail::HLLCWaves, 1> {
  using Itself = HLLC;
};

using Rusanov = BasicRusanov<1>;
using HLL = BasicHLL<1>;

}  // namespace aderz4
