#pragma once

#include <aderz4/core/hash.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/solutions/solution.hpp>

#include <cstdint>

namespace aderz4 {

/// A solution plus noise in every variable, uniform in ±amplitude. The noise is a function of the
/// seed and the position, so it does not depend on the threads.
template <class System, class Solution>
auto with_noise(const System& system, const Solution& solution, double amplitude,
                std::uint64_t seed = 0) {
  return [=]<class Real>(const Vector<Real>& x, Real t) {
    auto state = sample(system, solution, x, t);
    std::uint64_t hash = seed;
    for (const Real coordinate : x) {
      hash = detail::hash_number(detail::hash_word(hash, 0), coordinate);
    }
    for (Real& value : state) {
      hash = detail::hash_word(hash, 0);
      value += static_cast<Real>(amplitude * (static_cast<double>(hash >> 11U) * 0x1p-52 - 1));
    }
    return state;
  };
}

}  // namespace aderz4
