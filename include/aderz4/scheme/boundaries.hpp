// Boundary conditions. Each gives the state outside a face, and the Riemann solver does the rest.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/mesh/mesh.hpp>
#include <aderz4/systems/solution.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <array>
#include <concepts>
#include <functional>
#include <optional>
#include <string>
#include <utility>

namespace aderz4 {

/// What a boundary condition is told about one point of the boundary.
template <class System, class Real = double>
struct BoundaryPoint {
  const System& system;
  Side side;  ///< which side of the inner cell it lies on
  bool on_excision;
  Vector<Real> position;
  Real time;
  StateOf<System, Real> inside;       ///< the solution at the point
  StateOf<System, Real> inside_mean;  ///< its mean across the cell, along the normal
  Real mean_depth;                    ///< how far inward of the point that mean lies
};

/// Joins a side to the opposite one, which must be periodic too.
struct Periodic {};

/// The outside state is that of a solution. A stationary one is evaluated only once.
template <class Solution>
struct Dirichlet {
  Solution solution;

  static constexpr bool is_stationary = concepts::Stationary<Solution>;

  template <class System, class Real>
  requires concepts::Solution<Solution, System, Real>
  auto operator()(const BoundaryPoint<System, Real>& point) const {
    return sample(point.system, solution, point.position, point.time);
  }

  auto why_singular(const Box<3>& region) const { return detail::why_singular(solution, region); }
};

template <class Solution>
Dirichlet(Solution) -> Dirichlet<Solution>;

/// Zero gradient: waves leave, and what enters is the cell's own mean. A copy of the value on the
/// face would extrapolate incoming waves for ever, and round-off would grow like t^N.
struct Outflow {
  template <class System, class Real>
  auto operator()(const BoundaryPoint<System, Real>& point) const {
    return point.inside_mean;
  }
};

namespace detail {

template <class System, class State>
void copy_matter(const State& from, State& to) {
  for (const int v : VariableSets<System>::with_flux) {
    to[v] = from[v];
  }
}

/// Where the `background` is vacuum, so is the outside. Any matter there would flow in.
template <class System, class State>
void keep_vacuum([[maybe_unused]] const State& background, [[maybe_unused]] State& outside) {
  if constexpr (VariableSets<System>::density >= 0) {
    if (background[VariableSets<System>::density] <= 0) {
      copy_matter<System>(background, outside);
    }
  }
}

}  // namespace detail

/// Lets a fluid out and none in: it leaves as with Outflow, and meets a wall where it would enter.
/// The other variables take the given condition.
template <class Condition = Outflow>
struct Diode {
  Condition condition{};

  template <concepts::HasParities System, class Real>
  requires(detail::VariableSets<System>::density >= 0) auto operator()(
      const BoundaryPoint<System, Real>& point) const {
    constexpr int D = detail::VariableSets<System>::density;
    const int direction = direction_of(point.side);
    const auto enters = [&](const auto& u) {
      const Real flux = point.system.flux(u, direction)[D];
      return is_upper(point.side) ? flux < 0 : flux > 0;
    };
    // A denser state outside would diffuse inward.
    auto matter = point.inside_mean[D] <= point.inside[D] ? point.inside_mean : point.inside;
    if (enters(point.inside) || enters(point.inside_mean)) {
      matter = detail::mirror_image<System>(point.inside, direction);
    }
    StateOf<System, Real> outside = condition(point);
    detail::copy_matter<System>(matter, outside);
    return outside;
  }

  auto why_singular(const Box<3>& region) const { return detail::why_singular(condition, region); }
};

template <class Condition>
Diode(Condition) -> Diode<Condition>;

/// Sommerfeld's condition for waves that spread from a centre: the deviation from a constant
/// background, or from the equilibrium, goes on outward as r^−n. A system gives n as
/// `falloff(variable)`, or else it is 1. Such a static tail stays, and waves leave as with Outflow.
/// If the background has no matter, none enters.
template <class Background>
struct Sommerfeld {
  Background background;
  Vector<double> centre{};

  template <class System, class Real>
  requires concepts::Solution<Background, System, Real>
  auto operator()(const BoundaryPoint<System, Real>& point) const {
    const Vector<double> middle = detail::in_mesh<System>(centre);
    const auto x = detail::vector_of(
        [&](int d) -> Real { return point.position[d] - static_cast<Real>(middle[d]); });
    auto within = x;
    within[direction_of(point.side)] += is_upper(point.side) ? -point.mean_depth : point.mean_depth;
    const Real squared_ratio = detail::dot(within, within) / detail::dot(x, x);
    const Real ratio = squared_ratio < 1 ? Real(detail::sqrt(squared_ratio)) : Real(1);
    const auto at_rest = sample(point.system, background, point.position, point.time);
    auto state = at_rest;
    for (int v = 0; v < variable_count<System>; ++v) {
      Real deviation = point.inside_mean[v] - state[v];
      for (int n = detail::falloff<System>(v); n > 0; --n) {
        deviation *= ratio;
      }
      state[v] += deviation;
    }
    detail::keep_vacuum<System>(at_rest, state);
    return state;
  }

  auto why_singular(const Box<3>& region) const { return detail::why_singular(background, region); }
};

template <class Background, class... Centre>
Sommerfeld(Background, Centre...) -> Sommerfeld<Background>;

namespace detail {

/// The spacetime system inside any wrappers.
template <class System>
const auto& spacetime_in(const System& system) {
  if constexpr (concepts::IsAxisymmetric<System>) {
    return spacetime_in(system.revolved());
  } else if constexpr (requires { system.spacetime(); }) {
    return spacetime_in(system.spacetime());
  } else {
    return system;
  }
}

}  // namespace detail

/// An outer boundary for Z4c, where space is nearly flat. No violation of the constraints enters,
/// so a hole keeps its mass. The gauge waves and gravitational waves that enter are those of a
/// reference, usually the initial data. Matter leaves as with Outflow, or into the reference's
/// vacuum.
template <class Reference>
struct ConstraintPreserving {
  Reference reference;

  template <class System, class Real>
  requires concepts::Solution<Reference, System, Real>
  auto operator()(const BoundaryPoint<System, Real>& point) const {
    auto outside = point.inside_mean;
    const auto of_reference = sample(point.system, reference, point.position, point.time);
    detail::keep_vacuum<System>(of_reference, outside);
    detail::spacetime_in(point.system)
        .preserve_constraints(point.inside, of_reference,
                              detail::axis_of<System>(direction_of(point.side)),
                              is_upper(point.side), outside);
    return outside;
  }

  auto why_singular(const Box<3>& region) const { return detail::why_singular(reference, region); }
};

template <class Reference>
ConstraintPreserving(Reference) -> ConstraintPreserving<Reference>;

/// A plane of symmetry, or a wall: the state inside, with each component's sign under reflection.
struct Mirror {
  template <concepts::HasParities System, class Real>
  auto operator()(const BoundaryPoint<System, Real>& point) const {
    return detail::mirror_image<System>(point.inside, direction_of(point.side));
  }
};

/// Symmetry under a half turn about z. It joins the side x = 0 to itself, with y reversed, so the
/// mesh holds half of the solution. It needs DG without a limiter.
struct HalfTurn {};

namespace concepts {

/// Callable as condition(point), giving the outside state. It is called from several threads.
template <class C, class System, class Real>
concept GivesOutsideState = requires(const C condition, const BoundaryPoint<System, Real> point) {
  { condition(point) } -> std::convertible_to<StateOf<System, Real>>;
};

template <class C, class System, class Real = double>
concept BoundaryCondition = std::same_as<C, Periodic> || GivesOutsideState<C, System, Real>;

}  // namespace concepts

namespace detail {

/// to + (state − from)
template <class State>
State moved(State state, const State& from, const State& to) {
  for (std::size_t v = 0; v < state.size(); ++v) {
    state[v] = to[v] + (state[v] - from[v]);
  }
  return state;
}

/// A boundary condition of any type.
template <class System, class Real>
struct AnyCondition {
  /// The outside state. It is empty where the mesh is periodic, and on a seam.
  std::function<StateOf<System, Real>(const BoundaryPoint<System, Real>&)> outside{};
  bool is_constant = false;
  bool is_mirror = false;
  std::function<std::optional<std::string>(const Box<3>&)> why_singular{};
  bool is_seam = false;

  bool is_periodic() const { return !outside && !is_seam; }
};

}  // namespace detail

/// A condition for each side of the mesh, and one for the excision. One condition converts to
/// this, for all of them.
template <class System, int Dim, class Real = double>
class Boundaries {
 public:
  template <concepts::BoundaryCondition<System, Real> Condition>
  Boundaries(const Condition& everywhere) : excision_(erase(everywhere)) {
    sides_.fill(excision_);
  }

  template <concepts::BoundaryCondition<System, Real> Condition>
  Boundaries& set(Side side, const Condition& condition) {
    if (Dim < 3 && direction_of(side) >= Dim) {
      throw InvalidInput(detail::message("side = ", detail::side_names[static_cast<int>(side)],
                                         ": a mesh in ", Dim, "D has no such side"));
    }
    sides_[static_cast<int>(side)] = erase(condition);
    return *this;
  }

  Boundaries& set(Side side, HalfTurn /*condition*/) requires concepts::HasParities<System> {
    if (side != Side::x_lower) {
      throw InvalidInput(detail::message("side = ", detail::side_names[static_cast<int>(side)],
                                         ": a HalfTurn must be on x_lower"));
    }
    sides_.front() = {.is_seam = true};
    return *this;
  }

  template <concepts::GivesOutsideState<System, Real> Condition>
  Boundaries& set_excision(const Condition& condition) {
    excision_ = erase(condition);
    return *this;
  }

  /// Which sides are mirrors.
  std::array<bool, std::size_t{2} * Dim> mirrors() const {
    std::array<bool, std::size_t{2} * Dim> result{};
    for (int side = 0; side < 2 * Dim; ++side) {
      result[side] = sides_[side].is_mirror;
    }
    return result;
  }

  bool has_half_turn() const { return sides_.front().is_seam; }

  /// Which directions are periodic. Throws if only one side of a direction is.
  std::array<bool, Dim> periodic() const {
    std::array<bool, Dim> result{};
    for (int side = 0; side < 2 * Dim; ++side) {
      result[side / 2] = sides_[side].is_periodic();
      if (result[side / 2] && !sides_[side ^ 1].is_periodic()) {
        throw InvalidInput(detail::message("side ", detail::side_names[side], " is periodic, so ",
                                           detail::side_names[side ^ 1], " must be too"));
      }
    }
    return result;
  }

  /// The condition on a face that is not periodic, for the library's own use.
  const detail::AnyCondition<System, Real>& condition(Side side, bool on_excision) const {
    const auto& found = on_excision ? excision_ : sides_[static_cast<int>(side)];
    if (!found.outside) {
      throw InvalidInput("the excision cannot be periodic: give it a condition with set_excision");
    }
    return found;
  }

 private:
  using AnyCondition = detail::AnyCondition<System, Real>;

  template <class Condition>
  static AnyCondition erase(const Condition& condition) {
    if constexpr (std::same_as<Condition, Periodic>) {
      return {};
    } else {
      return {
          condition, concepts::Stationary<Condition>, std::same_as<Condition, Mirror>,
          [condition](const Box<3>& region) { return detail::why_singular(condition, region); }};
    }
  }

  std::array<AnyCondition, std::size_t{2} * Dim> sides_;
  AnyCondition excision_;
};

}  // namespace aderz4
