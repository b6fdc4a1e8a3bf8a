// Symmetry about the z axis, for any system that declares its tensors. See docs/axisymmetry.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/axisymmetric/rotation.hpp>
#include <aderz4/systems/optional_members.hpp>
#include <aderz4/systems/solution.hpp>
#include <aderz4/systems/space.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_sets.hpp>
#include <aderz4/systems/variable_table.hpp>

#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace aderz4 {
namespace detail {

/// A system knows no mesh, so the distance from the axis is a variable.
template <class System>
inline constexpr auto axisymmetric_table = boost::hana::concat(
    System::declared_table,
    variable_table(TensorVariable<>{"varpi",
                                    {.frozen = true, .has_flux = false, .needs_gradient = false}}));

}  // namespace detail

/// A system on the half plane y = 0, x ≥ 0, whose mesh has the coordinates x and z. Its variables
/// keep their Cartesian components, and x follows them. By the symmetry, x ∂_y of any tensor is the
/// rate at which it turns, so the terms along y are sources.
template <detail::DeclaresVariables System>
class Axisymmetric : public DeclaredVariables<detail::axisymmetric_table<System>> {
  static constexpr int count = variable_count<System>;
  static constexpr const auto& table = detail::axisymmetric_table<System>;
  static constexpr bool has_flux_term = concepts::HasFlux<System, double>;
  static constexpr bool has_product = concepts::HasNonconservativeProduct<System, double>;
  template <class T>
  using Inner = StateOf<System, T>;

 public:
  /// The system in three dimensions.
  using Revolved = System;

  template <class T>
  using State = std::array<T, count + 1>;

  /// The place of the distance from the axis in a state.
  static constexpr int varpi = count;
  /// The place of a fluid's density, or −1.
  static constexpr int density = detail::VariableSets<System>::density;

  static constexpr auto constraint_names = detail::constraint_names_of<System>;
  static constexpr auto derived_names = detail::derived_names_of<System>;

  /// Tells the solver which of the members below do not exist for this system.
  static constexpr bool lacks_member(std::string_view name) {
    return (name == "flux" && !has_flux_term) ||
           (name == "nonconservative_product" && !has_product) ||
           (name == "flux_speeds" && ADERZ4_OMITS(System, flux_speeds)) ||
           (name == "constraints" && constraint_names.empty()) ||
           (name == "derived" && derived_names.empty()) ||
           (name == "is_admissible" && ADERZ4_OMITS(System, is_admissible)) ||
           (name == "why_inadmissible" && ADERZ4_OMITS(System, why_inadmissible)) ||
           (name == "repair" && ADERZ4_OMITS(System, repair)) ||
           (name.ends_with("slope_variables") && ADERZ4_OMITS(System, slope_variables)) ||
           (name == "primitives" && !concepts::HasPrimitives<System>) ||
           (name == "contact_flux" && ADERZ4_OMITS(System, contact_flux)) ||
           ((name == "adm" || name == "set_geometry") && !concepts::HasSpacetime<System>);
  }

  /// Across the axis lies the state after a half turn, which is a mirror in both x and y.
  static constexpr int parity(int v, int direction) {
    if (v == varpi) {
      return direction == 0 ? -1 : 1;
    }
    return direction == 0 ? System::parity(v, 0) * System::parity(v, 1)
                          : System::parity(v, detail::axis_of<Axisymmetric>(direction));
  }
  static constexpr int falloff(int v) { return v == varpi ? 0 : System::falloff(v); }

  /// The n for which a variable's flux conserves ∫ u xⁿ dx dz: 1 for a scalar, 2 for a component
  /// around the axis, and 0 where there is none.
  static constexpr int ring_power(int v) {
    int turns = 0;
    int sign = 0;
    for (const detail::Partner& partner : detail::partners_in<table>[v]) {
      turns += partner.sign * partner.sign;
      sign += partner.sign;
    }
    return turns == 0 ? 1 : (turns == 1 && sign == 1 ? 2 : 0);
  }

  explicit Axisymmetric(System system = {}) : system_(std::move(system)) {
    static_assert(detail::optional_members_fit<System, 3, detail::BatchOf<double>>());
  }

  const System& revolved() const { return system_; }

  /// The state of the system in three dimensions.
  template <class T>
  ADERZ4_INLINE static Inner<T> inner(const State<T>& u) {
    Inner<T> part;
    detail::unroll<count>([&](int v) { part[v] = u[v]; });
    return part;
  }

  /// A state with what the system's terms share. It refers to itself, and so is never copied.
  template <class T>
  struct Point {
    const State<T>& u;
    Inner<T> part;
    decltype(detail::prepared(std::declval<const System&>(), std::as_const(part))) prepared;

    ADERZ4_INLINE Point(const System& system, const State<T>& state)
        : u(state), part(inner(state)), prepared(detail::prepared(system, std::as_const(part))) {}
    /// Sets `state` to that of the primitives `w`.
    ADERZ4_INLINE Point(const System& system, const State<T>& w, State<T>& state)
        : u(state), prepared(system.prepare_primitives(inner(w), part)) {
      state = extended(part, w[varpi]);
    }
    Point(const Point&) = delete;
  };

  template <class T>
  ADERZ4_INLINE Point<T> prepare(const State<T>& u) const {
    return {system_, u};
  }
  /// Lets every term take a state or a point.
  template <class T>
  ADERZ4_INLINE static const Point<T>& prepare(const Point<T>& at) {
    return at;
  }

  template <class At, class T = detail::NumberIn<At>>
  ADERZ4_INLINE Speeds<T> speeds(const At& at, int direction) const {
    return system_.speeds(argument(at), axis(direction));
  }

  template <class At, class T = detail::NumberIn<At>>
  ADERZ4_INLINE Speeds<T> flux_speeds(const At& at, int direction) const
      requires(!lacks_member("flux_speeds")) {
    return system_.flux_speeds(argument(at), axis(direction));
  }

  double fastest_rate() const { return detail::fastest_rate_of(system_); }

  template <class At, class T = detail::NumberIn<At>>
  ADERZ4_INLINE State<T> flux(const At& at, int direction) const requires has_flux_term {
    return extended(system_.flux(argument(at), axis(direction)), T(0));
  }

  template <class T>
  ADERZ4_INLINE State<T> nonconservative_product(const State<T>& u, const State<T>& du,
                                                 int direction) const requires has_product {
    return extended(system_.nonconservative_product(inner(u), inner(du), axis(direction)), T(0));
  }

  template <class At, class T = detail::NumberIn<At>>
  ADERZ4_INLINE State<T> source(const At& at) const {
    return source_minus_product(at, std::array<State<T>, 2>{});
  }

  /// With G as the rate of turning, ∂_y u = G u/x and ∂_y F^y = (F^x + G F^y)/x.
  template <class T>
  ADERZ4_INLINE State<T> source_minus_product(const auto& at,
                                              const std::array<State<T>, 2>& gradient) const {
    const Point<T>& point = prepare(at);
    const T inverse = 1 / point.u[varpi];
    Inner<T> rate = detail::source_minus_product_of(
        system_, point.prepared, point.part,
        std::array{inner(gradient[0]), turning(point.part, inverse), inner(gradient[1])});
    if constexpr (has_flux_term) {
      const Inner<T> outward = system_.flux(point.prepared, 0);
      const Inner<T> around = turning(system_.flux(point.prepared, 1), inverse);
      detail::unroll<count>([&](int v) {
        if (detail::VariableSets<System>::has_flux(v)) {
          rate[v] -= inverse * outward[v] + around[v];
        }
      });
    }
    return extended(rate, T(0));
  }

  /// On the axis, G u/x is G ∂_x u.
  template <class T>
  std::array<T, constraint_names.size()> constraints(const State<T>& u,
                                                     const std::array<State<T>, 2>& gradient) const
      requires(!lacks_member("constraints")) {
    using detail::select;
    const auto is_on_axis = u[varpi] < constant<T>(1e-9);
    Inner<T> turned;
    detail::unroll<count>(
        [&](int v) { turned[v] = select(is_on_axis, gradient[0][v], T(u[v] / u[varpi])); });
    return system_.constraints(
        inner(u), std::array{inner(gradient[0]), turning(turned, T(1)), inner(gradient[1])});
  }

  template <class Real>
  auto derived(const State<Real>& u) const requires(!lacks_member("derived")) {
    return system_.derived(inner(u));
  }

  template <class T>
  ADERZ4_INLINE auto is_admissible(
      const State<T>& u) const requires concepts::HasAdmissibleSet<System, T> {
    return system_.is_admissible(inner(u));
  }

  template <class Real>
  std::optional<std::string> why_inadmissible(const State<Real>& u) const
      requires(!lacks_member("why_inadmissible")) {
    return system_.why_inadmissible(inner(u));
  }

  template <class Real>
  const char* repair(State<Real>& u) const requires(!lacks_member("repair")) {
    Inner<Real> part = inner(u);
    const char* cause = system_.repair(part);
    u = extended(part, u[varpi]);
    return cause;
  }

  template <class T>
  ADERZ4_INLINE ContactFlux<State<T>> contact_flux(const Point<T>& left, const Point<T>& right,
                                                   const Speeds<T>& waves, int direction) const
      requires(!lacks_member("contact_flux")) {
    const auto own = system_.contact_flux(left.prepared, right.prepared, waves, axis(direction));
    return {extended(own.flux, T(0)), own.share};
  }

  template <class Derived>
  static constexpr bool has_terms_of = std::same_as<Derived, Axisymmetric>;

  template <class T>
  ADERZ4_INLINE State<T> primitives(const State<T>& u) const requires(!lacks_member("primitives")) {
    return extended(system_.primitives(inner(u)), u[varpi]);
  }

  template <class T>
  ADERZ4_INLINE Point<T> prepare_primitives(const State<T>& w, State<T>& u) const
      requires(!lacks_member("primitives")) {
    return {system_, w, u};
  }

  /// Primitives turn about the axis as the variables in their places do.
  template <class T>
  ADERZ4_INLINE auto primitive_rates(const Point<T>& at, const State<T>& w,
                                     const std::array<State<T>, 2>& gradient) const
      requires(!lacks_member("primitives")) {
    return system_.primitive_rates(
        at.prepared, inner(w),
        std::array{inner(gradient[0]), turning(inner(w), T(1 / w[varpi])), inner(gradient[1])});
  }

  template <class T>
  ADERZ4_INLINE auto slope_variables(const State<T>& u) const
      requires(!lacks_member("slope_variables")) {
    return system_.slope_variables(inner(u));
  }

  template <class T>
  ADERZ4_INLINE State<T> with_slope_variables(const State<T>& u, const auto& w) const
      requires(!lacks_member("slope_variables")) {
    return extended(system_.with_slope_variables(inner(u), w), u[varpi]);
  }

  /// A fluid's primitives, with the status of their recovery.
  template <class T>
  auto recover(const State<T>& u) const requires requires(const System system) {
    system.recover(inner(u));
  }
  { return system_.recover(inner(u)); }

  const auto& drain() const requires requires(const System system) { system.drain(); }
  { return system_.drain(); }

  /// The 3+1 view of a state.
  template <class T>
  ADERZ4_INLINE static auto adm(const State<T>& u) requires concepts::HasSpacetime<System> {
    return detail::SpacetimeOf<System>::adm(u);
  }

  template <class Real>
  static void set_geometry(
      State<Real>& u, const SliceGeometry<Real>& geometry) requires concepts::HasSpacetime<System> {
    detail::SpacetimeOf<System>::set_geometry(u, geometry);
  }

  /// The state that a solution in three dimensions has at the mesh's coordinates x.
  template <class Real, concepts::Solution<System, Real> Solution>
  State<Real> state_of(const Solution& solution, const Vector<Real>& x, Real t) const {
    return extended(sample(system_, solution, detail::in_space<Axisymmetric>(x), t), x[0]);
  }

  /// The state at the point that lies this angle further around the axis.
  template <class Real>
  static State<Real> turned(const State<Real>& u, double angle) {
    return detail::turned<table>(u, angle);
  }

  /// ∂_y u, off the axis.
  template <class Real>
  static State<Real> derivative_along_y(const State<Real>& u) {
    return extended(turning(inner(u), Real(1 / u[varpi])), Real(0));
  }

  /// Throws InvalidInitialData unless a solution is the same one radian further around the axis.
  template <class Real, concepts::Solution<System, Real> Solution>
  void require_symmetric(const Solution& solution, const Vector<Real>& x, Real t) const {
    using detail::abs, detail::max;
    const State<Real> expected = turned(state_of(solution, x, t), 1);
    const Vector<Real> there{x[0] * Real(std::cos(1.0)), x[0] * Real(std::sin(1.0)), x[1]};
    const Inner<Real> found = sample(system_, solution, there, t);
    Real size = 0;
    for (const Real& value : found) {
      size = max(size, Real(abs(value)));
    }
    const Real share = max(Real(1e-6), Real(1000 * std::numeric_limits<Real>::epsilon()));
    for (int v = 0; v < count; ++v) {
      if (abs(found[v] - expected[v]) > share * size) {
        detail::fail<InvalidInitialData>(
            "the data are not symmetric about the z axis: at x = ", there, ", ",
            System::variables[v], " = ", found[v], ", but the plane y = 0 gives ", expected[v]);
      }
    }
  }

 private:
  static constexpr int axis(int direction) { return detail::axis_of<Axisymmetric>(direction); }

  template <class T>
  ADERZ4_INLINE static State<T> extended(const Inner<T>& part,
                                         const std::type_identity_t<T>& last) {
    State<T> u;
    detail::unroll<count>([&](int v) { u[v] = part[v]; });
    u[varpi] = last;
    return u;
  }

  template <class T>
  ADERZ4_INLINE static Inner<T> turning(const Inner<T>& part, const T& factor) {
    return detail::turning_rates<table>(part, factor);
  }

  /// What the system's own terms take, from a state or a point.
  template <class T>
  ADERZ4_INLINE static Inner<T> argument(const State<T>& u) {
    return inner(u);
  }
  template <class T>
  ADERZ4_INLINE static const auto& argument(const Point<T>& at) {
    return at.prepared;
  }

  System system_;
};

}  // namespace aderz4
