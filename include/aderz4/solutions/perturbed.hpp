// Solutions with something added.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/hash.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/solution.hpp>

#include <cstdint>

namespace aderz4 {
namespace detail {

template <class Solution, class Change>
struct Perturbed {
  Solution solution;
  Change change;

  template <class System, class Real>
  requires concepts::Solution<Solution, System, Real> StateOf<System, Real> state_for(
      const System& system, const Vector<Real>& x, Real t)
  const {
    auto state = sample(system, solution, x, t);
    change(state, x);
    return state;
  }

  auto why_singular(const Box<3>& region) const { return detail::why_singular(solution, region); }
};

template <class Solution, class Change>
struct PerturbedFluid : Solution {
  Change change;

  static constexpr bool is_stationary = false;

  template <class Real>
  auto fluid(const Vector<Real>& x, Real t) const {
    auto primitive = Solution::fluid(x, t);
    change(primitive, x);
    return primitive;
  }
};

}  // namespace detail

/// A solution whose every state has passed through `change(state, x)`.
template <class Solution, class Change>
auto perturbed(Solution solution, Change change) {
  return detail::Perturbed<Solution, Change>{solution, change};
}

/// A solution with a fluid, whose primitives have passed through `change(primitive, x)`.
template <class Solution, class Change>
auto perturbed_fluid(Solution solution, Change change) {
  return detail::PerturbedFluid<Solution, Change>{solution, change};
}

/// A solution plus noise in every variable, uniform in ±amplitude. The noise is a function of the
/// seed and the position, so it does not depend on the threads.
template <class Solution>
auto with_noise(Solution solution, double amplitude, std::uint64_t seed = 0) {
  return perturbed(solution, [=]<class Real>(auto& state, const Vector<Real>& x) {
    std::uint64_t hash = seed;
    for (const Real& coordinate : x) {
      hash = detail::hash_number(detail::hash_word(hash, 0), coordinate);
    }
    for (Real& value : state) {
      hash = detail::hash_word(hash, 0);
      value += static_cast<Real>(amplitude * (static_cast<double>(hash >> 11U) * 0x1p-52 - 1));
    }
  });
}

}  // namespace aderz4
