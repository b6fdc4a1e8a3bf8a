// What a spacetime system is told of matter.
#pragma once

#include <aderz4/core/tensor.hpp>

#include <concepts>

namespace aderz4 {

/// The stress-energy tensor as the Eulerian observer sees it, without a factor √γ.
template <class T>
struct StressEnergy {
  T energy;                   ///< E
  Vector<T> momentum;         ///< S_i
  SymmetricTensor<T> stress;  ///< S_ij
};

/// In place of StressEnergy: no matter, at no cost.
struct Vacuum {};

namespace concepts {

template <class M, class T>
concept Matter = std::same_as<M, Vacuum> || std::same_as<M, StressEnergy<T>>;

}  // namespace concepts

}  // namespace aderz4
