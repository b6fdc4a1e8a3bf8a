// Well-balancing of systems that a user might write.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"

using namespace aderz4;

namespace {

using Lake = WellBalanced<ShallowWater>;
using Water = StateOf<ShallowWater, double>;

Water lake_at_rest(const Vector<double>& x, double /*t*/) {
  const double bottom = 0.3 * std::exp(std::sin(two_pi * x[0]) + std::cos(two_pi * x[1]) - 1);
  return {1 - bottom, 0, 0, bottom};
}

const auto wave_on_lake = perturbed(&lake_at_rest, [](Water& u, const Vector<double>& x) {
  u[0] += 0.01 * std::cos(two_pi * (x[0] + x[1]));
});

/// An isothermal gas under gravity, ∂_t ρ + ∂_x m = 0 and ∂_t m + ∂_x (m²/ρ + ρ) = −ρ.
struct Atmosphere {
  static constexpr std::array variables{"rho", "m"};

  template <class T>
  std::array<T, 2> flux(const std::array<T, 2>& u, int /*direction*/) const {
    return {u[1], u[1] * u[1] / u[0] + u[0]};
  }
  template <class T>
  std::array<T, 2> source(const std::array<T, 2>& u) const {
    return {T(0), -u[0]};
  }
  template <class T>
  Speeds<T> speeds(const std::array<T, 2>& u, int /*direction*/) const {
    return {u[1] / u[0] - 1, u[1] / u[0] + 1};
  }
};

auto air_with_scale_height(double height) {
  return [=](const Vector<double>& x, double /*t*/) {
    return std::array{std::exp(-x[0] / height), 0.0};
  };
}

/// The largest change of any value in 200 steps from the equilibrium.
template <class AirSolver, class Solution>
double drift(AirSolver solver, const Solution& equilibrium) {
  solver.initialize(equilibrium);
  const typename AirSolver::Fields start = solver;
  solver.advance_to(1e3, stop_after(200));
  const double change = deviation(solver, start).linf;
  CHECK((state_hash(solver) == state_hash(start)) == (change == 0));
  return change;
}

}  // namespace

TEMPLATE_TEST_CASE(
    "a lake at rest is kept bit for bit, between any boundaries", "",
    (AderDGSolver<Lake, 3, 2, HLL>), (AderDGSolver<Lake, 4, 2, Rusanov>),
    (AderDGSolver<Lake, 2, 2, BasicHLL<3>, NoLimiter, double, FixedPointPredictor>)) {
  const auto wall = [](const BoundaryPoint<ShallowWater>& point) {
    Water outside = point.inside;
    outside[1 + direction_of(point.side)] *= -1;
    return outside;
  };
  typename TestType::Boundaries boundaries{Periodic{}};
  boundaries.set(Side::x_lower, Dirichlet{&lake_at_rest})
      .set(Side::x_upper, Outflow{})
      .set_excision(wall);
  const Mesh<2> mesh{{0, 0}, {1, 1}, {5, 4}, Box<2>{{0.4, 0.25}, {0.6, 0.5}}};
  const Lake lake{{}, &lake_at_rest};
  CHECK(drift(TestType{lake, mesh, boundaries, {.threads = GENERATE(1, 3)}}, &lake_at_rest) == 0);
}

TEST_CASE("without the wrapper, the lake drifts") {
  CHECK(drift(AderDGSolver<ShallowWater, 3, 2>{{}, unit_box<2>(4), Periodic{}}, &lake_at_rest) >
        1e-5);
}

TEST_CASE("a source that balances a flux is kept bit for bit") {
  const auto air = air_with_scale_height(1);
  using AirSolver = AderDGSolver<WellBalanced<Atmosphere>, 3, 1>;
  CHECK(drift(AirSolver{{{}, air}, unit_box<1>(7), Outflow{}}, air) == 0);
}

TEST_CASE("a wave on the lake converges to the same solution with and without the wrapper") {
  const auto gap = [](int cells) {
    AderDGSolver<Lake, 3, 2> balanced{{{}, &lake_at_rest}, unit_box<2>(cells), Periodic{}};
    AderDGSolver<ShallowWater, 3, 2> plain{{}, unit_box<2>(cells), Periodic{}};
    balanced.initialize(wave_on_lake);
    plain.initialize(wave_on_lake);
    const auto volume = [&] { return integral(balanced, [](const Water& u) { return u[0]; }); };
    const double before = volume();
    balanced.advance_to(0.2);
    plain.advance_to(0.2);
    CHECK_NEAR(volume(), before, 1e-14);
    CHECK(error_norms(balanced, wave_on_lake, "h").l2 > 5e-3);  // it has moved
    return deviation(balanced, plain).l2;
  };
  CHECK(observed_order(gap, 10, 20) > 3.5);
}

TEST_CASE("the wrapper does not cancel a boundary that differs from the equilibrium") {
  const auto air = air_with_scale_height(1);
  const auto denser = perturbed(air, [](auto& u, const Vector<double>& /*x*/) { u[0] *= 1.01; });
  AderDGSolver<WellBalanced<Atmosphere>, 3, 1> solver{{{}, air}, unit_box<1>(8), Dirichlet{denser}};
  solver.advance_to(20);
  CHECK(error_norms(solver, denser, "rho").linf < 1e-6);
}

TEMPLATE_TEST_CASE_SIG("a false equilibrium is reported, and a true one never", "", ((int N), N), 1,
                       3, 7) {
  using AirSolver = AderDGSolver<WellBalanced<Atmosphere>, N, 1>;
  for (const int cells : {1, 3, 10, 100, 3000}) {
    CHECK_NOTHROW(AirSolver{{{}, air_with_scale_height(1)}, {{0}, {5}, {cells}}, Outflow{}});
  }
  const auto slightly_wrong = air_with_scale_height(N == 1 ? 1.2 : 1.001);
  check_throws<NotAnEquilibrium>(
      [&] {
        return AirSolver{{{}, slightly_wrong}, unit_box<1>(50), Outflow{}};
      },
      {"m changes at the rate -", "x = (0.01", "freeze"});
  const AirSolver unchecked{
      {{}, slightly_wrong, EquilibriumCheck::off}, unit_box<1>(50), Outflow{}};
  CHECK(drift(unchecked, slightly_wrong) == 0);
}
