#include <aderz4/core/simd.hpp>

#include <cmath>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace aderz4;

#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
TEMPLATE_TEST_CASE("multiply_add fuses its own product, and not one in the term that it adds", "",
                   float, double) {
  using Batch = detail::BatchOf<TestType>;
  Random random(GENERATE(range(0U, 10U)));
  std::array<Batch, 4> f;
  for (Batch& factor : f) {
    factor = detail::batch_of<Batch>(
        [&](int /*lane*/) { return static_cast<TestType>(random.uniform(-1, 1) / 3); });
  }
  const auto found = detail::to_lanes(detail::multiply_add(f[0], f[1], Batch(f[2] * f[3])));
  for (std::size_t lane = 0; lane < found.size(); ++lane) {
    const auto at = [&](int k) { return detail::lane_of(f[k], lane); };
    CHECK(found[lane] == std::fma(at(0), at(1), at(2) * at(3)));
  }
}
#endif
