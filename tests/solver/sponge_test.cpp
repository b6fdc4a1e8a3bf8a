// The sponge, against the exact decay along a characteristic.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"

using namespace aderz4;

namespace {

using SpongedSolver = AderDGSolver<Transport, 3, 1>;

constexpr double peak_rate = 3;

double sponge_rate(const Vector<double>& x) {
  return peak_rate * (1 + std::cos(two_pi * x[0])) / 2;
}

std::array<double, 2> level_flow(const Vector<double>& /*x*/, double /*t*/) { return {2, 1}; }

/// The wave on the level flow decays as exp(−∫ rate dt) along x − t = const.
std::array<double, 2> absorbed_wave(const Vector<double>& x, double t) {
  const double swing = (std::sin(two_pi * x[0]) - std::sin(two_pi * (x[0] - t))) / two_pi;
  return {2 + std::sin(two_pi * (x[0] - t)) * std::exp(-peak_rate * (t + swing) / 2), 1};
}

}  // namespace

TEST_CASE("A sponge absorbs a wave at its rate, with an error in proportion to the step") {
  const auto error = [](int cells) {
    SpongedSolver solver{{}, unit_box<1>(cells), Periodic{}};
    solver.initialize(&level_flow);
    const SpongedSolver::Fields reference = solver;
    solver.initialize(&absorbed_wave);
    while (solver.time() < 0.7) {
      solver.step_towards(0.7);
      apply_sponge(solver, reference, sponge_rate);
    }
    return error_norms(solver, &absorbed_wave, "u").linf;
  };
  CHECK(error(32) < 2e-3);
  CHECK_NEAR(observed_order(error, 32, 64), 1, 0.05);
}

TEST_CASE("A sponge changes no bit where its rate is zero, or where the state is the reference") {
  SpongedSolver solver{{}, unit_box<1>(4), Periodic{}};
  solver.initialize(&level_flow);
  const SpongedSolver::Fields level = solver;
  solver.initialize(&absorbed_wave);
  solver.step();
  const SpongedSolver::Fields before = solver;
  apply_sponge(solver, before, sponge_rate);
  CHECK(state_hash(solver) == state_hash(before));

  apply_sponge(solver, level, [](const Vector<double>& x) { return x[0] < 0.125 ? 1.0 : 0.0; });
  for (int node = 0; node < 4; ++node) {
    CHECK((solver.state(0, node) == before.state(0, node)) == (node >= 2));
  }
}

TEST_CASE("A sponge refuses a negative rate and another mesh") {
  SpongedSolver solver{{}, unit_box<1>(4), Periodic{}};
  const SpongedSolver other{{}, unit_box<1>(5), Periodic{}};
  check_throws<InvalidInput>([&] { apply_sponge(solver, other, sponge_rate); }, {"the mesh"});
  check_throws<InvalidInput>(
      [&] { apply_sponge(solver, solver, [](const Vector<double>&) { return -1.0; }); },
      {"rate = -1"});
}
