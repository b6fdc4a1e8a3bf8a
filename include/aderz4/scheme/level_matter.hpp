// Keeps matter admissible when means move between levels. With an equilibrium only the deviation
// moves, which at the edge of a body may be more than the other level has there.
#pragma once

#include <aderz4/scheme/blending.hpp>
#include <aderz4/scheme/finite_volumes/rings.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <span>

namespace aderz4::detail {

/// Gives `to` the matter of `from`, scaled by the ratio of their equilibria's densities.
template <class System, class State>
void take_scaled_matter(const State& from, const State& from_balanced, const State& to_balanced,
                        State& to) {
  using Sets = VariableSets<System>;
  typename State::value_type ratio = 1;
  if constexpr (Sets::density >= 0) {
    ratio = from_balanced[Sets::density] > 0
                ? to_balanced[Sets::density] / from_balanced[Sets::density]
                : ratio;
  }
  for (const int v : Sets::flattened) {
    to[v] = ratio * from[v];
  }
}

/// Adds their equilibria, if there are any, to the deviations of a parent's children. The parent's
/// deviation of matter is shared in proportion to the equilibrium's density where that is steep, or
/// where a child would be inadmissible.
template <class System, class Real, class State = StateOf<System, Real>>
void complete_children(const System& system, const std::type_identity_t<State>& parent,
                       const std::type_identity_t<State>& parent_balanced,
                       std::span<const std::type_identity_t<State>> balanced,
                       std::span<std::type_identity_t<State>> children) {
  using Sets = VariableSets<System>;
  const auto density = [&](std::size_t k) {
    return Sets::density < 0 ? 0 : balanced[k][max(Sets::density, 0)];
  };
  Real mean = 0;
  Real thinnest = std::numeric_limits<Real>::max();
  for (std::size_t k = 0; k < balanced.size(); ++k) {
    std::transform(children[k].begin(), children[k].end(), balanced[k].begin(), children[k].begin(),
                   std::plus{});
    mean += density(k) / static_cast<Real>(balanced.size());
    thinnest = min<Real>(thinnest, density(k));
  }
  if (thinnest >= mean / 2 && all_admissible(system, children)) {
    return;
  }
  for (std::size_t k = 0; k < children.size(); ++k) {
    const Real share = mean > 0 ? Real(density(k) / mean) : Real(1);
    for (const int v : Sets::flattened) {
      children[k][v] =
          (balanced.empty() ? 0 : balanced[k][v]) + share * (parent[v] - parent_balanced[v]);
    }
  }
  if (parent != parent_balanced && !all_admissible(system, children)) {
    for (std::size_t k = 0; k < balanced.size(); ++k) {
      take_scaled_matter<System>(parent, parent_balanced, balanced[k], children[k]);
    }
  }
}

/// The mass of some states in axisymmetry. Their `areas` repeat, and `balanced` may be empty.
template <class System, class Real, class State = StateOf<System, Real>>
RingMass<System, Real> ring_mass(std::span<const Real> areas,
                                 std::span<const std::type_identity_t<State>> states,
                                 std::span<const std::type_identity_t<State>> balanced) {
  RingMass<System, Real> mass;
  for (std::size_t k = 0; k < states.size(); ++k) {
    mass.add(areas[k % areas.size()], states[k].data(),
             balanced.empty() ? nullptr : balanced[k].data());
  }
  return mass;
}

/// Gives such states the mass that they had on the other level.
template <class System, class Real, class State = StateOf<System, Real>>
void restore_mass(const RingMass<System, Real>& wanted, std::span<const Real> areas,
                  std::span<std::type_identity_t<State>> states,
                  std::span<const std::type_identity_t<State>> balanced) {
  const Real factor = ring_mass<System, Real>(areas, states, balanced).factor_for(wanted);
  for (State& state : states) {
    RingMass<System, Real>::scale(factor, state.data());
  }
}

}  // namespace aderz4::detail
