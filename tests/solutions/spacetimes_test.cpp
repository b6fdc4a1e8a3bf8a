#include "support/spacetimes.hpp"

#include <aderz4/solutions/gauge_wave.hpp>
#include <aderz4/solutions/linear_wave.hpp>
#include <aderz4/solutions/minkowski.hpp>
#include <aderz4/solutions/perturbed.hpp>
#include <aderz4/systems/z4.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace aderz4;

namespace {

using HarmonicZ4 = Z4<Harmonic, FrozenShift>;
using HarmonicState = StateOf<HarmonicZ4, double>;

/// Along x, y, z or t, by central differences of sixth order.
template <class Spacetime>
HarmonicState derivative(const Spacetime& spacetime, const std::array<double, 4>& event,
                         int along) {
  constexpr double h = 1e-3;
  constexpr std::array weight{-1.0 / 60, 0.15, -0.75, 0.0, 0.75, -0.15, 1.0 / 60};
  HarmonicState result{};
  for (int j = 0; j < 7; ++j) {
    auto at = event;
    at[along] += (j - 3) * h;
    const HarmonicState u =
        sample(HarmonicZ4{}, spacetime, Vector<double>{at[0], at[1], at[2]}, at[3]);
    for (std::size_t v = 0; v < u.size(); ++v) {
      result[v] += weight[j] / h * u[v];
    }
  }
  return result;
}

template <class Spacetime>
void check_solves_z4(const Spacetime& spacetime, double tolerance) {
  const HarmonicZ4 system{{.kappa1 = 0.3, .c = 1, .reduction_damping = 1}};
  Random random(4);
  for (int trial = 0; trial < 10; ++trial) {
    const auto event = random.array<4>(1);
    const HarmonicState u =
        sample(system, spacetime, Vector<double>{event[0], event[1], event[2]}, event[3]);
    const auto gradient = detail::vector_of([&](int k) { return derivative(spacetime, event, k); });
    const HarmonicState rate = system.source_minus_product(u, gradient);
    const HarmonicState expected = derivative(spacetime, event, 3);
    for (int v = 0; v < variable_count<HarmonicZ4>; ++v) {
      CAPTURE(HarmonicZ4::variables[v]);
      CHECK_NEAR(HarmonicZ4::is_frozen(v) ? expected[v] : rate[v], expected[v], tolerance);
    }
    for (const double constraint : system.constraints(u, gradient)) {
      CHECK_NEAR(constraint, 0, tolerance);
    }
    CHECK_NEAR(u[Z4Index::K0], 0, 1e-13);
  }
}

}  // namespace

TEST_CASE("the derived states solve Z4 and its constraints") {
  const GaugeWave oblique{.amplitude = 0.3, .wave_vector = {1, -1, 0.5}, .shift = {0.2, 0.3, -0.4}};
  check_solves_z4(Minkowski{}, 1e-12);
  check_solves_z4(LinearWave{.amplitude = 1e-7}, 1e-12);
  check_solves_z4(oblique, 1e-8);
  check_solves_z4(ShiftedGaugeWave{0.3, {1, 1, -1}}, 1e-8);
  check_solves_z4(WarpedGaugeWave{{0.2, {1, 1, 1}}, {0.3, -0.2, 0.4}, 0.2, 3}, 1e-8);
}

TEST_CASE("the gauge wave has the closed-form K and D") {
  const double phase = 2 * pi<double>() * (0.3 - 0.1);
  const double H = 1 - 0.9 * std::sin(phase);
  const HarmonicState u =
      sample(HarmonicZ4{}, GaugeWave{.amplitude = 0.9}, Vector<double>{0.3, 5, 7}, 0.1);
  CHECK_NEAR(lapse(u), std::sqrt(H), 1e-15);
  CHECK_NEAR(u[Z4Index::K(0, 0)], -pi<double>() * 0.9 * std::cos(phase) / std::sqrt(H), 1e-14);
  CHECK_NEAR(u[Z4Index::D(0, 0, 0)], -pi<double>() * 0.9 * std::cos(phase), 1e-14);
}

TEST_CASE("K0 and b make any gauge start as the spacetime does") {
  const Z4<OnePlusLog, GammaDriver> system;
  const ShiftedGaugeWave wave{0.3, {1, 1, -1}};
  const std::array event{0.1, 0.2, 0.7, 0.4};
  const HarmonicState u = sample(system, wave, Vector<double>{0.1, 0.2, 0.7}, 0.4);
  const HarmonicState rate = system.source_minus_product(
      u, detail::vector_of([&](int k) { return derivative(wave, event, k); }));
  const HarmonicState expected = derivative(wave, event, 3);
  for (const int v : {Z4Index::ln_alpha, Z4Index::beta(0), Z4Index::beta(2)}) {
    REQUIRE(std::abs(expected[v]) > 0.1);
    CHECK_NEAR(rate[v], expected[v], 1e-9);
  }
}

TEST_CASE("a gauge wave that is no metric is refused") {
  const auto evaluate = [](const GaugeWave& wave) {
    sample(HarmonicZ4{}, wave, Vector<double>{}, 0);
  };
  check_throws<InvalidInput>([&] { evaluate({.amplitude = 1.5}); }, {"1.5", "positive definite"});
  check_throws<InvalidInput>([&] { evaluate({.wave_vector = {0, 0, 0}}); }, {"wave_vector"});
}

TEST_CASE("noise is uniform, independent between variables, and set by its seed") {
  const auto noisy = with_noise(Minkowski{}, 1e-3, 7);
  constexpr int samples = 4000;
  double mean = 0;
  double variance = 0;
  double covariance = 0;
  for (int i = 0; i < samples; ++i) {
    const HarmonicState u = sample(HarmonicZ4{}, noisy, Vector<double>{0.25 * i, 1, 0}, 0);
    REQUIRE(std::abs(u[Z4Index::gamma(1, 1)] - 1) <= 1e-3);
    mean += u[Z4Index::Theta] / samples;
    variance += u[Z4Index::Theta] * u[Z4Index::Theta] / samples;
    covariance += u[Z4Index::Theta] * u[Z4Index::Z(0)] / samples;
  }
  CHECK_NEAR(mean, 0, 4e-5);
  CHECK_NEAR(variance, 1e-6 / 3, 2e-8);
  CHECK_NEAR(covariance, 0, 2e-8);
  const auto somewhere = [](const auto& solution) {
    return sample(HarmonicZ4{}, solution, Vector<double>{1, 2, 3}, 0);
  };
  CHECK(somewhere(noisy) == somewhere(with_noise(Minkowski{}, 1e-3, 7)));
  CHECK(somewhere(noisy) != somewhere(with_noise(Minkowski{}, 1e-3, 8)));
}
