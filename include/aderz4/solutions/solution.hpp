// What serves as initial data, boundary data or an exact solution.
#pragma once

#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/system.hpp>

#include <concepts>

namespace aderz4 {
namespace concepts {

/// Callable as solution(x, t), giving the state.
template <class S, class System, class Real>
concept StateFunction = requires(const S solution, const Vector<Real> x, Real t) {
  { solution(x, t) } -> std::convertible_to<StateOf<System, Real>>;
};

/// A description that the system turns into a state, as Z4 does with a spacetime.
template <class S, class System, class Real>
concept KnownToSystem = requires(const System system, const S solution, const Vector<Real> x,
                                 Real t) {
  { system.state_of(solution, x, t) } -> std::same_as<StateOf<System, Real>>;
};

/// It is called from several threads at once. Coordinates beyond the mesh's dimension are zero.
template <class S, class System, class Real = double>
concept Solution = StateFunction<S, System, Real> || KnownToSystem<S, System, Real>;

}  // namespace concepts

/// The state that a solution has at (x, t).
template <class System, class Real, concepts::Solution<System, Real> Solution>
StateOf<System, Real> sample(const System& system, const Solution& solution, const Vector<Real>& x,
                             std::type_identity_t<Real> t) {
  if constexpr (concepts::StateFunction<Solution, System, Real>) {
    return solution(x, t);
  } else {
    return system.state_of(solution, x, t);
  }
}

}  // namespace aderz4
