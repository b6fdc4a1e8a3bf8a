// Boundary conditions. Each gives the state outside a face, and the Riemann solver does the rest.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/mesh/mesh.hpp>
#include <aderz4/solutions/solution.hpp>
#include <aderz4/systems/system.hpp>

#include <array>
#include <concepts>
#include <functional>
#include <utility>

namespace aderz4 {

/// What a boundary condition is told about one point of the boundary.
template <class System, class Real = double>
struct BoundaryPoint {
  const System& system;
  Side side;
  Vector<Real> position;
  Real time;
  StateOf<System, Real> inside;       ///< the solution at the point
  StateOf<System, Real> inside_mean;  ///< its mean across the cell, along the normal
};

/// Joins a side to the opposite one, which must be periodic too.
struct Periodic {};

/// The outside state is that of a solution.
template <class Solution>
struct Dirichlet {
  Solution solution;

  template <class System, class Real>
  requires concepts::Solution<Solution, System, Real>
  auto operator()(const BoundaryPoint<System, Real>& point) const {
    return sample(point.system, solution, point.position, point.time);
  }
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

namespace concepts {

/// Callable as condition(point), giving the outside state. It is called from several threads.
template <class C, class System, class Real>
concept GivesOutsideState = requires(const C condition, const BoundaryPoint<System, Real> point) {
  { condition(point) } -> std::convertible_to<StateOf<System, Real>>;
};

template <class C, class System, class Real = double>
concept BoundaryCondition = std::same_as<C, Periodic> || GivesOutsideState<C, System, Real>;

}  // namespace concepts

/// A condition for each side of the mesh. One condition converts to this, for all sides.
template <class System, int Dim, class Real = double>
class Boundaries {
 public:
  template <concepts::BoundaryCondition<System, Real> Condition>
  Boundaries(const Condition& everywhere) {
    for (int side = 0; side < 2 * Dim; ++side) {
      set(static_cast<Side>(side), everywhere);
    }
  }

  template <concepts::BoundaryCondition<System, Real> Condition>
  Boundaries& set(Side side, const Condition& condition) {
    if (direction_of(side) >= Dim) {
      throw InvalidInput(detail::message("side = ", detail::side_names[static_cast<int>(side)],
                                         ": a mesh in ", Dim, "D has no such side"));
    }
    if constexpr (std::same_as<Condition, Periodic>) {
      conditions_[static_cast<int>(side)] = nullptr;
    } else {
      conditions_[static_cast<int>(side)] = condition;
    }
    return *this;
  }

  /// Which directions are periodic. Throws if only one side of a direction is.
  std::array<bool, Dim> periodic() const {
    std::array<bool, Dim> result{};
    for (int side = 0; side < 2 * Dim; ++side) {
      const int opposite = side % 2 == 0 ? side + 1 : side - 1;
      if (!conditions_[side] && conditions_[opposite]) {
        throw InvalidInput(detail::message("side ", detail::side_names[side], " is periodic, so ",
                                           detail::side_names[opposite], " must be too"));
      }
      result[side / 2] = !conditions_[side];
    }
    return result;
  }

  /// The state outside a point on a side that is not periodic.
  StateOf<System, Real> outside(const BoundaryPoint<System, Real>& point) const {
    return conditions_[static_cast<int>(point.side)](point);
  }

 private:
  using Function = std::function<StateOf<System, Real>(const BoundaryPoint<System, Real>&)>;
  std::array<Function, std::size_t{2} * Dim> conditions_;  // empty where periodic
};

}  // namespace aderz4
