// Each monitor on a run that goes wrong in a known way, and on one that does not.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"

using namespace aderz4;

namespace {

using Fluid = AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<TVD<MC>>>;

/// ∂_t u = u, with the wave speed |u|.
struct Growing {
  static constexpr std::array variables{"u"};

  template <class T>
  std::array<T, 1> source(const std::array<T, 1>& u) const {
    return u;
  }
  template <class T>
  Speeds<T> speeds(const std::array<T, 1>& u, int /*direction*/) const {
    return {-u[0], u[0]};
  }
};

std::vector<Warning> watch(auto& solver, HealthMonitor& monitor, double end) {
  std::vector<Warning> all;
  solver.advance_to(end, [&](const auto& fields) {
    const std::vector<Warning> found = monitor.check(fields);
    all.insert(all.end(), found.begin(), found.end());
    return monitor.is_stalled() ? Control::stop : Control::proceed;
  });
  return all;
}

}  // namespace

TEST_CASE("Growth and a falling step each warn once, at their time and place, also after a load") {
  AderDGSolver<Growing, 1, 1> solver{{}, unit_box<1>(8), Periodic{}};
  solver.initialize([](const Vector<double>& x, double /*t*/) {
    return std::array{1 + 0.1 * std::cos(two_pi * (x[0] - 0.3))};
  });
  const HealthSettings limits{.growth = 10, .step_fall = 30};
  HealthMonitor first(limits);
  CHECK(watch(solver, first, 1).empty());
  HealthMonitor second(limits);
  second.load(first.save());
  const auto warnings = watch(solver, second, 10);
  REQUIRE(warnings.size() == 2);
  CHECK(warnings[0].kind == "runaway");
  CHECK_NEAR(warnings[0].time, std::log(10.0), 0.2);
  CHECK(warnings[1].kind == "step_fall");
  CHECK_NEAR(warnings[1].time, std::log(30.0), 0.15);
  CHECK(solver.time() == warnings[1].time);
  CHECK(warnings[0].position);
  CHECK(warnings[1].position);
}

TEST_CASE("Mass that leaves warns only if it belonged to an isolated body") {
  const double outer_density = GENERATE(0.0, 0.1);
  Boundaries<FlatFluid, 1> sides{Outflow{}};
  Fluid solver{flat_fluid(), unit_box<1>(20), sides.set(Side::x_lower, Mirror{})};
  solver.initialize(Blast{outer_density});
  const double mass = total(solver);
  HealthMonitor monitor;
  CHECK(watch(solver, monitor, 0.6).empty());  // light reaches the side at t = 0.63
  const auto warnings = watch(solver, monitor, 1.5);
  CHECK(total(solver) < 0.9 * mass);
  REQUIRE(warnings.size() == (outer_density > 0 ? 0U : 1U));
  for (const Warning& warning : warnings) {
    CHECK(warning.kind == "rest_mass");
    CHECK(warning.position.value()[0] > 0.99);
  }
  check_throws<InvalidInput>([] { HealthMonitor({.growth = -1}); }, {"growth = -1"});
}

TEST_CASE("Samples at uneven times give the sine that they came from") {
  std::vector<double> times;
  for (const auto& [end, interval] :
       {std::pair{20.0, 1.0}, {20.01, 0.01}, {21.0, 0.99}, {40.0, 0.5}, {61.0, 1.5}}) {
    for (times.resize(std::max<std::size_t>(times.size(), 1)); times.back() < end - 1e-9;) {
      times.push_back(times.back() + interval);
    }
  }
  std::vector<double> values(times.size());
  std::transform(times.begin(), times.end(), values.begin(),
                 [](double t) { return std::sin(0.3 * t); });
  const EvenSampling even(times, 1.5);
  const std::vector<double> found = even(values);
  CHECK_NEAR(even.interval(), 0.5, 1e-12);
  REQUIRE(found.size() == 123);
  for (std::size_t n = 0; n < found.size(); ++n) {
    CHECK_NEAR(found[n], std::sin(0.15 * static_cast<double>(n)), 2e-4);
  }
  const std::vector<double> own{3, 1, 4, 1, 5};
  CHECK(EvenSampling({0, 0.1, 0.2, 0.1 * 3, 0.34}, 0.1)(own) == std::vector<double>{3, 1, 4, 1});
  CHECK(EvenSampling({}, 1)(std::vector<double>{}).empty());
  check_throws<InvalidInput>([] { EvenSampling({0, 1, 1}, 1); }, {"after the one before"});
}

TEST_CASE("The harmonics of a strong oscillation are no modes, and a star's overtones are") {
  const std::vector<double> khz{1.442, 3.955, 5.916, 7.776};  // of the usual star
  std::vector<double> samples;
  for (int k = 0; k <= 400; ++k) {
    const double phase = two_pi * 5 * k / 400.0;
    samples.push_back(std::exp(std::sin(khz[0] * phase)));
  }
  const auto all = peaks(spectrum(samples, 5 / 400.0));
  CHECK(all.size() >= 4);
  const auto kept = without_harmonics(all, 5);
  REQUIRE(kept.size() == 1);
  CHECK_NEAR(kept[0].frequency, khz[0], 1e-3);
  CHECK(without_harmonics({{khz[0], 4}, {khz[1], 3}, {khz[2], 2}, {khz[3], 1}}, 2.5).size() == 4);
  // Twice the first overtone lies within 2% of the third, so a mesh may make them meet.
  CHECK(without_harmonics({{khz[0], 4}, {khz[3] / 2, 3}, {khz[3], 1}}, 5).size() == 3);
  CHECK(without_harmonics({}, 5).empty());
}
