// Makes states admissible without changing their sum, after Zhang and Shu.
#pragma once

#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <type_traits>
#include <vector>

namespace aderz4::detail {

template <class System, class States>
bool all_admissible(const System& system, const States& states) {
  if constexpr (concepts::HasAdmissibleSet<System, typename States::value_type::value_type>) {
    return std::all_of(states.begin(), states.end(),
                       [&](const auto& u) { return system.is_admissible(u); });
  } else {
    return true;
  }
}

/// Moves the states toward their mean, by the least power of two that will do. If none does, they
/// stay. The `weights` repeat along the states, and are equal if there are none. A fluid's metric
/// does not move. `blended` is scratch memory.
template <class System, class Real, std::size_t Size>
void blend_until_admissible(const System& system, std::vector<std::array<Real, Size>>& states,
                            std::vector<std::array<Real, Size>>& blended,
                            std::type_identity_t<std::span<const Real>> weights = {}) {
  using Sets = VariableSets<System>;
  if (all_admissible(system, states)) {
    return;
  }
  std::array<Real, Size> mean{};
  Real total = 0;
  for (std::size_t k = 0; k < states.size(); ++k) {
    const Real weight = weights.empty() ? Real(1) : weights[k % weights.size()];
    total += weight;
    for (std::size_t v = 0; v < Size; ++v) {
      mean[v] += weight * states[k][v];
    }
  }
  blended = states;
  for (int exponent = -40; exponent <= 0; ++exponent) {
    const auto share = static_cast<Real>(std::ldexp(1.0, exponent));
    for (const int v : Sets::flattened) {
      for (std::size_t k = 0; k < states.size(); ++k) {
        blended[k][v] = (1 - share) * states[k][v] + share * mean[v] / total;
      }
    }
    if (all_admissible(system, blended)) {
      states = blended;
      return;
    }
  }
}

}  // namespace aderz4::detail
