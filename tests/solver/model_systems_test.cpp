// Each kind of term, with each predictor and number type, against exact solutions.
#include "support/model_systems.hpp"

#include <aderz4/analysis/integral.hpp>
#include <aderz4/analysis/norms.hpp>
#include <aderz4/solutions/perturbed.hpp>
#include <aderz4/solver/ader_dg_solver.hpp>

#include "support/catch.hpp"

using namespace aderz4;

namespace {

/// ∂_t u + ∂_x (u²/4) + (u/2) ∂_x u = −u: Burgers' equation with damping, in all three terms.
/// The solver must find them in a final class too.
struct DampedBurgers final {
  static constexpr std::array variables{"u"};

  template <class T>
  std::array<T, 1> flux(const std::array<T, 1>& u, int /*direction*/) const {
    return {u[0] * u[0] / 4};
  }
  template <class T>
  std::array<T, 1> nonconservative_product(const std::array<T, 1>& u, const std::array<T, 1>& du,
                                           int /*direction*/) const {
    return {u[0] * du[0] / 2};
  }
  template <class T>
  std::array<T, 1> source(const std::array<T, 1>& u) const {
    return {-u[0]};
  }
  template <class T>
  Speeds<T> speeds(const std::array<T, 1>& u, int /*direction*/) const {
    return {u[0], u[0]};
  }
};

/// By characteristics: u = u₀(ξ) e⁻ᵗ at x = ξ + u₀(ξ)(1 − e⁻ᵗ).
std::array<double, 1> damped_wave(const Vector<double>& x, double t) {
  double start = 1;
  for (int iteration = 0; iteration < 100; ++iteration) {
    start = 1 + 0.2 * std::sin(two_pi * (x[0] - start * (1 - std::exp(-t))));
  }
  return {start * std::exp(-t)};
}

}  // namespace

TEMPLATE_TEST_CASE(
    "flux, source and product together converge at order N + 1", "",
    (AderDGSolver<DampedBurgers, 3, 1, HLL>), (AderDGSolver<DampedBurgers, 4, 1, Rusanov>),
    (AderDGSolver<DampedBurgers, 3, 1, BasicHLL<3>, NoLimiter, double, FixedPointPredictor>)) {
  int degree = 0;
  const auto error = [&](int cells) {
    TestType solver{{}, unit_box<1>(cells), Periodic{}};
    degree = solver.degree();
    solver.initialize(&damped_wave);
    solver.advance_to(0.3);
    return error_norms(solver, &damped_wave, "u").l2;
  };
  const double order = observed_order(error, 32, 64);
  CHECK(order > degree + 0.8);
}

TEST_CASE("a product alone converges, and leaves a frozen variable untouched") {
  // With a = 1/ξ′(x), u is any function of ξ − t.
  const auto exact = [](const Vector<double>& x, double t) {
    const double xi = x[0] + 0.3 * std::sin(two_pi * x[0]) / two_pi;
    return std::array{std::sin(two_pi * (xi - t)), 1 / (1 + 0.3 * std::cos(two_pi * x[0]))};
  };
  const auto error = [&](int cells) {
    AderDGSolver<Transport, 2, 1> solver{{}, unit_box<1>(cells), Periodic{}};
    solver.initialize(exact);
    const xt::xtensor<double, 2> before = solver.field("a");
    solver.advance_to(1);
    CHECK((solver.field("a") == before));
    return error_norms(solver, exact, "u").l2;
  };
  CHECK(observed_order(error, 20, 40) > 2.8);
}

TEST_CASE("a source alone converges in time, with the step that the user gives") {
  const auto exact = [](const Vector<double>& /*x*/, double t) {
    return std::array{0.0, 1 / (1 - t)};
  };
  const auto error = [&](int steps) {
    AderDGSolver<Runaway, 3, 1> solver{
        {}, unit_box<1>(1), Periodic{}, {.max_time_step = 0.5 / steps}};
    solver.initialize(exact);
    solver.advance_to(0.5);
    CHECK(solver.steps() == steps);
    return error_norms(solver, exact, "u").linf;
  };
  CHECK(observed_order(error, 32, 64) > 3.8);
  AderDGSolver<Runaway, 3, 1> unbounded{{}, unit_box<1>(1), Periodic{}};
  check_throws<InvalidInput>([&] { unbounded.step(); }, {"max_time_step"});
}

TEMPLATE_TEST_CASE("a nonlinear flux conserves, even on rough data", "", RungeKuttaPredictor,
                   FixedPointPredictor) {
  AderDGSolver<Burgers, 2, 2, HLL, NoLimiter, double, TestType> solver{
      {}, {{0, 0}, {1, 2}, {5, 3}}, Periodic{}};
  solver.initialize(with_noise(&damped_wave, 0.3));
  const auto total = [&] { return integral(solver, [](const auto& u) { return u[0]; }); };
  const double before = total();
  solver.advance_to(0.5);
  CHECK_NEAR(total(), before, 1e-13);
}

TEMPLATE_TEST_CASE("every number type gives the same wave", "", float, Scalar<float>,
                   Scalar<double>, long double) {
  AderDGSolver<Acoustics, 4, 2, HLL, NoLimiter, TestType> solver{{}, unit_box<2>(3), Periodic{}};
  AderDGSolver<Acoustics, 4, 2> standard{{}, unit_box<2>(3), Periodic{}};
  solver.initialize(SoundWave<2>{});
  standard.initialize(SoundWave<2>{});
  solver.advance_to(0.5);
  standard.advance_to(0.5);
  const double tolerance = sizeof(typename decltype(solver)::Real) == sizeof(float) ? 1e-5 : 1e-13;
  CHECK_NEAR(xt::amax(xt::abs(solver.field("vy") - standard.field("vy")))(), 0, tolerance);
}

TEMPLATE_TEST_CASE_SIG("at the default cfl, noise grows less than e-fold in 1000 cell crossings",
                       "", ((int N), N), 1, 2, 3, 4, 5, 6, 7) {
  constexpr int cells = 16;
  AderDGSolver<Acoustics, N, 1> solver{{}, unit_box<1>(cells), Periodic{}, {.threads = 1}};
  solver.initialize(with_noise(SoundWave<1>{}, 1.0));
  const auto size_after = [&](double crossings) {
    solver.advance_to(crossings / cells);
    return std::sqrt(integral(solver, [](const auto& u) { return u[0] * u[0] + u[1] * u[1]; }));
  };
  // By then the fastest-growing mode has taken over.
  const double earlier = size_after(4000);
  CHECK(std::log(size_after(6000) / earlier) / 2 < (N <= 3 ? 1e-6 : 1));
}

TEST_CASE("a predictor of order 2 adds the error of the midpoint rule, and no more") {
  // On this mesh the error in space is far smaller. The rule's phase is off by ω³Δt²/6 in unit
  // time.
  AderDGSolver<Acoustics, 3, 1, HLL, NoLimiter, double, CappedPredictor<2>> solver{
      {}, unit_box<1>(64), Periodic{}};
  solver.initialize(SoundWave<1>{});
  const double amplitude =
      std::sqrt(2 * integral(solver, [](const auto& u) { return u[0] * u[0]; }));
  const double dt = solver.stable_time_step();
  solver.advance_to(1);
  CHECK_NEAR(error_norms(solver, SoundWave<1>{}, "p").linf /
                 (amplitude * std::pow(two_pi, 3) * dt * dt / 6),
             1, 0.02);
}
