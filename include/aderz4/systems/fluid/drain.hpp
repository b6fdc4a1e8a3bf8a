// The removal of matter from deep inside a black hole. See docs/stars.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>

namespace aderz4 {

/// Matter that has fallen into a hole would pile up at its puncture, where no fluid is defined. So
/// it decays where the lapse has collapsed, far inside the horizon. The default does nothing.
struct HoleDrain {
  double lapse = 0.1;  ///< α₀, below which matter decays
  double rate = 0;     ///< at α = 0; about 2/M suits a hole of mass M

  void validate() const {
    detail::require("drain.lapse", lapse, 0 < lapse && lapse <= 0.2,
                    "above 0 and at most 0.2, or it reaches a horizon");
    detail::require("drain.rate", rate, rate >= 0, "at least 0");
  }

  /// The rate times (1 − α/α₀)².
  template <class T>
  ADERZ4_INLINE T at(const T& alpha) const {
    using detail::max;
    const T depth = max(T(1 - alpha * constant<T>(1 / lapse)), T(0));
    return constant<T>(rate) * depth * depth;
  }
};

}  // namespace aderz4
