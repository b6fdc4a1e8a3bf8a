// The solver's limiter policy. See docs/limiter.md.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/scheme/finite_volumes/reconstructions.hpp>

#include <concepts>
#include <functional>

namespace aderz4 {

/// Unlimited DG, for smooth solutions.
struct NoLimiter {};

/// Checks each cell after a step, and computes the troubled ones again, with this scheme on 2N + 1
/// subcells per direction.
template <concepts::FiniteVolumeScheme SubcellScheme = TVD<MC>>
struct SubcellLimiter {
  using Scheme = SubcellScheme;
};

/// A cell is troubled if a subcell leaves the range that the cell and its neighbours had, by more
/// than the larger of the two tolerances.
struct LimiterSettings {
  double size_tolerance = 2e-4;   ///< a share of the largest magnitude in that range
  double range_tolerance = 1e-3;  ///< a share of its length
  /// Picks the cells that take finite volumes, troubled or not. It is asked before each step of
  /// level 0. A solver's `always_on` takes a choice that sees the time and the fields.
  std::function<bool(const Box<3>& cell)> always_on{};
  /// Where only a fluid is troubled, its spacetime keeps the step of DG. False limits both.
  bool spares_spacetime = true;
};

namespace concepts {

template <class L>
concept Limiter = std::same_as<L, NoLimiter> || std::same_as<L, SubcellLimiter<typename L::Scheme>>;

}  // namespace concepts

namespace detail {

inline void validate(const LimiterSettings& s) {
  require("limiter.size_tolerance", s.size_tolerance, s.size_tolerance >= 0, "at least 0");
  require("limiter.range_tolerance", s.range_tolerance, s.range_tolerance >= 0, "at least 0");
}

}  // namespace detail
}  // namespace aderz4
