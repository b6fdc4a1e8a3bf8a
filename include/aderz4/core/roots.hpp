// Roots of functions of one variable.
#pragma once

#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

namespace aderz4::detail {

/// To round-off. The function must change sign between `low` and `high`.
template <class Real, class Function>
Real root_between(Real low, Real high, const Function& f) {
  std::uintmax_t evaluations = 400;
  const auto [below, above] = boost::math::tools::toms748_solve(
      f, low, high, boost::math::tools::eps_tolerance<Real>(), evaluations);
  return below + (above - below) / 2;
}

/// The root of a function that changes sign once among the positive numbers, from the sign of
/// `slope` reversed to that of `slope`. The search starts at `guess`.
template <class Function>
double positive_root(double guess, double slope, const Function& f) {
  const double factor = slope * f(guess) > 0 ? 0.5 : 2;
  while (std::isnormal(guess) && slope * (factor - 1) * f(factor * guess) < 0) {
    guess *= factor;
  }
  return factor < 1 ? root_between(factor * guess, guess, f)
                    : root_between(guess, factor * guess, f);
}

}  // namespace aderz4::detail
