#pragma once

#include <type_traits>

namespace aderz4::detail {

/// One step of one level. The next finer level takes `factor` steps within it.
template <class Real>
struct LevelStep {
  using Time = std::common_type_t<Real, double>;

  Time start;
  Time end;
  Real dt = static_cast<Real>(end - start);
  int level = 0;
  int substep = 0;  ///< its number within the coarser level's step

  /// All have the very same length, or the levels would not exchange equal amounts.
  LevelStep finer(int factor, int number) const {
    const Time length = (end - start) / factor;
    return {start + number * length, end - (factor - 1 - number) * length,
            dt / static_cast<Real>(factor), level + 1, number};
  }
};

}  // namespace aderz4::detail
