// The paper's algorithm without SIMD of our own. The compiler may do all that it can.
#include "problems.hpp"

namespace benchmarks {
namespace {

const Suite baseline([] {
  add_step<
      AderDGSolver<Wave, 3, 3, BasicRusanov<3>, NoLimiter, Scalar<double>, FixedPointPredictor>>(
      "z4 N=3 baseline", wave_problem<3>(wave_system, 3));
});

}  // namespace
}  // namespace benchmarks
