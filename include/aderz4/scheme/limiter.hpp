// The solver's limiter policy.
#pragma once

#include <concepts>

namespace aderz4 {

/// Unlimited DG, for smooth solutions.
struct NoLimiter {};

namespace concepts {

template <class L>
concept Limiter = std::same_as<L, NoLimiter>;

}  // namespace concepts
}  // namespace aderz4
