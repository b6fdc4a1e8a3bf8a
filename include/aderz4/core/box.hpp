#pragma once

#include <array>

namespace aderz4 {

/// The points with lower ≤ x ≤ upper in every direction.
template <int Dim>
struct Box {
  std::array<double, Dim> lower;
  std::array<double, Dim> upper;

  bool operator==(const Box&) const = default;
};

}  // namespace aderz4
