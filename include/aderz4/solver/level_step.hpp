#pragma once

#include <aderz4/core/function_ref.hpp>

#include <type_traits>

namespace aderz4::detail {

/// One step of one level. The next finer level takes `factor` steps within it, or shares it.
template <class Real>
struct LevelStep {
  using Time = std::common_type_t<Real, double>;

  Time start;
  Time end;
  int factor;
  int shared_levels;  ///< the levels up to this one all take the step of level 0
  Real dt = static_cast<Real>(end - start);
  int level = 0;
  int substep = 0;  ///< its number within the coarser level's step

  /// The steps of the next finer level within this one.
  int finer_steps() const { return level < shared_levels ? 1 : factor; }

  /// Whether the coarser level's step ends with this one.
  bool is_last() const { return level > 0 && (level <= shared_levels || substep + 1 == factor); }

  /// Sums over a coarser level's step have `factor` terms. A shared step counts for all of them.
  Real weight() const { return static_cast<Real>(level <= shared_levels ? factor : 1); }

  /// All have the very same length, or the levels would not exchange equal amounts.
  LevelStep finer(int number) const {
    const int count = finer_steps();
    const Time length = (end - start) / count;
    return {start + number * length,
            end - (count - 1 - number) * length,
            factor,
            shared_levels,
            dt / static_cast<Real>(count),
            level + 1,
            number};
  }

  /// Takes this step, with those of the finer levels between its halves. `begin` tells whether
  /// there is a finer level.
  void take(FunctionRef<bool(const LevelStep&)> begin,
            FunctionRef<void(const LevelStep&)> finish) const {
    const bool has_finer = begin(*this);
    for (int k = 0; k < finer_steps() && has_finer; ++k) {
      finer(k).take(begin, finish);
    }
    finish(*this);
  }
};

}  // namespace aderz4::detail
