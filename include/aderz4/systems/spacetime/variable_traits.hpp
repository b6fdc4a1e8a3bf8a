// How the scheme treats the variables of a spacetime system.
#pragma once

#include <aderz4/systems/variable_table.hpp>

namespace aderz4::detail {

/// The traits of any variable but the spatial metric, which alone decides whether a state is
/// admissible. Those that fall off as 1/r are the lapse and the shift, which a matter's flux reads.
constexpr VariableTraits spacetime_traits(int falloff, bool frozen = false,
                                          bool needs_gradient = true) {
  return {.frozen = frozen,
          .needs_gradient = needs_gradient,
          .falloff = falloff,
          .decides_admissibility = false,
          .decides_flux = falloff == 1};
}

}  // namespace aderz4::detail
