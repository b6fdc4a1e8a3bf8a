// The damped first-order Z4 system of Dumbser, Zanotti, Gaburro and Peshkov. See docs/z4.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/spacetime/gauge.hpp>
#include <aderz4/systems/spacetime/stress_energy.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/z4/adm.hpp>
#include <aderz4/systems/z4/constraints.hpp>
#include <aderz4/systems/z4/curvature.hpp>
#include <aderz4/systems/z4/gamma_driver.hpp>
#include <aderz4/systems/z4/parameters.hpp>
#include <aderz4/systems/z4/principal_part.hpp>
#include <aderz4/systems/z4/source.hpp>
#include <aderz4/systems/z4/variables.hpp>

#include <optional>
#include <string>

namespace aderz4 {

/// The vacuum Einstein equations in 54 variables, which `Z4Index` places.
template <concepts::Slicing Slicing = OnePlusLog, concepts::Shift Shift = FrozenShift>
class Z4 : public DeclaredVariables<detail::z4_table<std::same_as<Shift, GammaDriver>>> {
  static constexpr bool driven = std::same_as<Shift, GammaDriver>;

 public:
  using Parameters = Z4Parameters;
  /// A state. A system that adds matter passes its own, which are longer.
  template <class T, std::size_t Size = detail::z4_variable_count>
  using State = std::array<T, Size>;

  static constexpr auto constraint_names = detail::z4_constraint_names;
  static constexpr std::array derived_names{"alpha"};

  Z4() = default;
  explicit Z4(const Parameters& parameters) : parameters_(parameters) {
    detail::validate(parameters);
  }

  const Parameters& parameters() const { return parameters_; }

  /// The fastest rate at which the dampings act, where α ≤ 1.
  double fastest_rate() const {
    const Parameters& p = parameters_;
    return std::max({2 * p.kappa1 + p.kappa2, p.kappa1, p.reduction_damping, driven ? p.eta : 0});
  }

  /// The 3+1 view of a state.
  template <class T, std::size_t Size>
  ADERZ4_INLINE static auto adm(const State<T, Size>& u) {
    return detail::Z4Layout::adm(u);
  }

  /// Replaces γ_ij, its gradient and K_ij in a state, and keeps the rest.
  template <class Real, std::size_t Size>
  static void set_geometry(State<Real, Size>& u, const SliceGeometry<Real>& geometry) {
    detail::Z4Layout::set_geometry(u, geometry);
  }

  /// S(u)
  template <class T, std::size_t Size, concepts::Matter<T> Matter = Vacuum>
  ADERZ4_INLINE State<T, Size> source(const State<T, Size>& u, const Matter& matter = {}) const {
    return rate<true>(u, matter, detail::Z4Gradient<T, 0>{});
  }

  /// B^direction(u) du
  template <class T, std::size_t Size>
  ADERZ4_INLINE State<T, Size> nonconservative_product(const State<T, Size>& u,
                                                       const State<T, Size>& du,
                                                       int direction) const {
    auto product =
        rate<false>(u, Vacuum{}, detail::Z4Gradient<T, 1>{{detail::view(du)}, direction});
    detail::unroll<detail::z4_variable_count>([&](int v) { product[v] = -product[v]; });
    return product;
  }

  /// S(u) − B^k(u) ∂_k u, which shares the work of its terms.
  template <class T, std::size_t Size, std::size_t Dim, concepts::Matter<T> Matter = Vacuum>
  ADERZ4_INLINE State<T, Size> source_minus_product(const State<T, Size>& u,
                                                    const std::array<State<T, Size>, Dim>& gradient,
                                                    const Matter& matter = {}) const {
    return rate<true>(u, matter, detail::view_gradient(gradient));
  }

  template <class T, std::size_t Size>
  ADERZ4_INLINE Speeds<T> speeds(const State<T, Size>& state, int direction) const {
    using detail::max, detail::min, detail::sqrt;
    const auto u = detail::view(state);
    const auto g = detail::geometry(u);
    const T gamma_nn = g.gamma_uu(direction, direction);
    const T beta = u.beta(direction);

    // −β^n ± √γ^nn {α, eα, √(αf)}: light, the constraints and the lapse.
    const T fastest_light = constant<T>(max(1.0, parameters_.e)) * g.alpha;
    const T cone =
        sqrt(gamma_nn * max(fastest_light * fastest_light, g.alpha * Slicing::f(g.alpha)));
    Speeds<T> range{-beta - cone, -beta + cone};
    if constexpr (driven) {
      // λ (λ + β^n) = γ^nn {¾, ½μα²}: the shift and the ordering constraint.
      const T stiffness =
          max(constant<T>(0.75), constant<T>(parameters_.mu / 2) * g.alpha * g.alpha);
      const T shift_cone = sqrt(beta * beta / 4 + stiffness * gamma_nn);
      range = {min(range.min, -beta / 2 - shift_cone), max(range.max, -beta / 2 + shift_cone)};
    }
    return range;
  }

  /// The values that `constraint_names` names.
  template <class T, std::size_t Size, std::size_t Dim, concepts::Matter<T> Matter = Vacuum>
  std::array<T, constraint_names.size()> constraints(
      const State<T, Size>& u, const std::array<State<T, Size>, Dim>& gradient,
      const Matter& matter = {}) const {
    return detail::z4_constraints(detail::view(u), detail::view_gradient(gradient), matter);
  }

  template <class Real>
  static std::array<Real, 1> derived(const State<Real>& u) {
    using std::exp;
    return {exp(u[Z4Index::ln_alpha])};
  }

  /// The state that a spacetime has at (x, t). Θ and Z_i are zero.
  template <class Real, concepts::Spacetime<Real> Spacetime>
  State<Real> state_of(const Spacetime& spacetime, const Vector<Real>& x, Real t) const {
    return detail::z4_state<Slicing>(moving_slice(spacetime, x, t));
  }

  template <class T>
  ADERZ4_INLINE auto is_admissible(const State<T>& u) const {
    return detail::is_positive_definite(detail::view(u).gamma());
  }

  template <class Real>
  std::optional<std::string> why_inadmissible(const State<Real>& u) const {
    return detail::why_not_a_metric(detail::view(u).gamma());
  }

 private:
  /// The terms of ∂_t u: the source if asked for, and the principal part in Count directions.
  template <bool WithSource, class T, std::size_t Size, class Matter, int Count>
  ADERZ4_INLINE State<T, Size> rate(const State<T, Size>& state, const Matter& matter,
                                    detail::Z4Gradient<T, Count> gradient) const {
    State<T, Size> rates;
    detail::unroll<Size>([&](int v) { rates[v] = constant<T>(-0.0); });
    const auto u = detail::view(state);
    const auto dt = detail::view(rates);
    const auto g = detail::geometry(u);
    if constexpr (WithSource) {
      detail::set_source<Slicing>(parameters_, u, g, matter, dt);
    }
    if constexpr (WithSource && driven) {
      detail::set_driver_source(parameters_, u, g, dt);
    }
    if constexpr (Count > 0) {
      detail::add_principal_part<Slicing>(parameters_, u, g, gradient, dt);
    }
    if constexpr (Count > 0 && driven) {
      detail::set_driver_principal(parameters_, g, gradient, dt);
    }
    if constexpr (driven) {
      detail::add_connection_rate(g, dt);
    }
    return rates;
  }

  Parameters parameters_;
};

namespace detail {

struct Z4Lapse {
  /// The analysis refuses it for a system whose first variable is α itself.
  template <class System>
  static constexpr bool reads = std::string_view(System::variables[0]) != "alpha";

  template <class State>
  constexpr auto operator()(const State& u) const {
    if constexpr (requires { std::tuple_size<State>::value; }) {
      static_assert(std::tuple_size_v<State> >= z4_variable_count,
                    "lapse needs a state with the spacetime of Z4");
    }
    return exp(u[Z4Index::ln_alpha]);
  }
};

}  // namespace detail

/// α, from a state that begins with Z4's variables. `lapse_of` serves any spacetime system.
inline constexpr detail::Z4Lapse lapse;

}  // namespace aderz4
