#include <aderz4/analysis/spectrum.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace aderz4;

TEST_CASE("Two sines on a trend give two peaks, with their frequencies and amplitudes") {
  Random random(5);
  for (int trial = 0; trial < 20; ++trial) {
    const double slow = random.uniform(0.005, 0.01);
    const double fast = random.uniform(0.02, 0.08);
    const double weak = random.uniform(0.02, 1);
    const double phase = random.uniform(0, 6);
    std::vector<double> samples;
    for (int t = 0; t <= 1000; t += 5) {
      samples.push_back(100 + 0.01 * t + std::sin(2 * pi<double>() * slow * t + phase) +
                        weak * std::cos(2 * pi<double>() * fast * t));
    }
    const auto found = peaks(spectrum(samples, 5));
    REQUIRE(found.size() == 2);
    CHECK_NEAR(found[0].frequency / slow, 1, 2e-3);
    CHECK_NEAR(found[1].frequency / fast, 1, 2e-3);
    CHECK_NEAR(found[0].amplitude, 1, 0.01);
    CHECK_NEAR(found[1].amplitude / weak, 1, 0.02);
  }
}

TEST_CASE("A constant or a short series has no peaks") {
  CHECK(peaks(spectrum(std::vector<double>(200, 0.3), 1)).empty());
  CHECK(peaks(spectrum({1, 2, 1}, 1)).empty());
  check_throws<InvalidInput>([] { spectrum({1, 2, 1, 2}, 0); }, {"interval = 0"});
}
