// Z4c on the tests that Z4 passes, and the mesh that follows a puncture.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"

using namespace aderz4;

TEST_CASE("With Z4c, a gauge wave along the diagonal converges at order N + 1") {
  using System = Z4c<Harmonic, FrozenShift>;
  const GaugeWave wave{.amplitude = 0.1, .wave_vector = {1, 1, 0}, .shift = {0.2, -0.1, 0.3}};
  const auto error = [&](int cells) {
    AderDGSolver<System, 3, 2> solver{{}, unit_box<2>(cells), Periodic{}};
    solver.initialize(wave);
    solver.advance_to(0.5);
    double squares = 0;
    for (const char* name : {"alpha", "W", "h12", "Khat", "At11", "Gamma1", "D112"}) {
      squares += std::pow(error_norms(solver, wave, name).l2, 2);
    }
    return std::sqrt(squares);
  };
  CHECK(observed_order(error, 16, 32) > 3.8);
}

TEST_CASE("With Z4c, noise on flat space does not grow") {
  const Z4cParameters undamped{
      .kappa1 = 0, .eta = 0, .reduction_damping = 0, .algebraic_damping = 0};
  const Z4c<> system{GENERATE_COPY(Z4cParameters{}, undamped)};
  AderDGSolver<Z4c<>, 2, 3> solver{system, {{0, 0, 0}, {1, 0.5, 0.25}, {4, 2, 1}}, Periodic{}};
  solver.initialize(with_noise(Minkowski{}, 1e-9));
  const auto initial = constraint_norms(solver);
  solver.advance_to(50);
  const auto final = constraint_norms(solver);
  for (int k = 0; k < 4; ++k) {
    CHECK(final[k].l2 < initial[k].l2);
  }
}

TEST_CASE("A wave of the constraints vanishes on a boundary that preserves them") {
  using I = Z4cIndex;
  const auto largest_on_sides = [](int violated, const auto& condition) {
    Boundaries<Z4c<>, 3> boundaries{Periodic{}};
    boundaries.set(Side::x_lower, condition).set(Side::x_upper, condition);
    AderDGSolver<Z4c<>, 2, 3> solver{
        Z4c<>{{.kappa1 = 0, .eta = 0}}, {{-1, 0, 0}, {1, 1, 1}, {40, 1, 1}}, boundaries};
    solver.initialize(perturbed(Minkowski{}, [&](auto& u, const Vector<double>& x) {
      u[violated] += 1e-6 * std::exp(-20 * x[0] * x[0]);
    }));
    double largest = 0;
    solver.advance_to(1.5, [&](const auto& s) {
      for (const double x : {-1, 1}) {
        const auto u = s.evaluate({x, 0.5, 0.5});
        largest = std::max(largest, std::abs(u[I::Theta]));
        for (int i = 0; i < 3; ++i) {  // Z_i of a weak plane wave
          largest = std::max(largest, std::abs(u[I::Gamma(i)] / 2 - u[I::D(0, 0, i)]));
        }
      }
    });
    return largest;
  };
  for (const int violated : {I::Theta, I::Gamma(0), I::Gamma(1), I::Gamma(2)}) {
    CHECK(largest_on_sides(violated, Dirichlet{Minkowski{}}) > 1e-7);
    CHECK(largest_on_sides(violated, ConstraintPreserving{Minkowski{}}) < 2e-9);
  }
}

TEST_CASE("The mesh around a hole at rest never changes, and keeps its symmetry") {
  const BowenYork hole{{{1}}};
  const Mesh<3> mesh{{-8, -8, -8}, {8, 8, 8}, {4, 4, 4}, {}, {.max_level = 2}};
  AderDGSolver<Z4c<>, 2, 3> solver{
      {}, mesh, ConstraintPreserving{hole}, {.mode_damping_speed = 0.25}};
  PunctureTracker tracker{{{0, 0, 0}}};
  const auto criterion = [&](const Fields<Z4c<>, 3>& fields) {
    return marks_around(fields, {{tracker.update(fields)[0], 2, 2}});
  };
  solver.regrid_every(1, criterion);
  solver.initialize(hole);
  const int cells = solver.cell_count();
  CHECK(cells == 56 + 56 + 64);
  solver.advance_to(10, [&](const auto& s) { REQUIRE(s.cell_count() == cells); });
  CHECK(tracker.positions()[0] == Vector<double>{});
  const auto lapses = probe(solver, {{1.2, 0.3, 0.4}, {-0.3, -0.4, 1.2}}, {"alpha"});
  CHECK_NEAR(lapses[0][0], lapses[1][0], 1e-11);
}

TEST_CASE("A puncture on a node just works") {
  AderDGSolver<Z4c<>, 2, 3> solver{{},
                                   {{-2.5, -2.5, -2.5}, {2.5, 2.5, 2.5}, {5, 5, 5}},
                                   Outflow{},
                                   {.mode_damping_speed = 0.25}};
  solver.initialize(BowenYork{{{1, {}, {}, {0, 0, 0.3}}}});
  CHECK(extrema(solver, "W").min < 1e-10);
  solver.advance_to(3);
  CHECK(extrema(solver, "alpha").max < 1);
  CHECK(extrema(solver, "h11").max < 2);
}

TEST_CASE("A tracker moves against the shift, across mirrors, and goes on from what it saved") {
  // β = (−y, x, 0)/4 turns the punctures clockwise.
  const auto turning = perturbed(Minkowski{}, [](auto& u, const Vector<double>& x) {
    u[Z4cIndex::beta(0)] = -x[1] / 4;
    u[Z4cIndex::beta(1)] = x[0] / 4;
  });
  Boundaries<Z4c<>, 3> boundaries{Outflow{}};
  AderDGSolver<Z4c<>, 2, 3> solver{
      {}, {{-2, -2, 0}, {2, 2, 2}, {2, 2, 1}}, boundaries.set(Side::z_lower, Mirror{})};
  PunctureTracker tracker{{{1, 0, 0}, {0, 1.5, -1}}};
  for (int k = 0; k <= 40; ++k) {
    solver.initialize(turning, 0.1 * k);
    PunctureTracker restarted;
    restarted.load(tracker.save());
    REQUIRE(tracker.update(solver) == restarted.update(solver));
  }
  CHECK(tensors::distance(tracker.positions()[0], {std::cos(1), -std::sin(1), 0}) < 1e-4);
  CHECK(tensors::distance(tracker.positions()[1], {1.5 * std::sin(1), 1.5 * std::cos(1), -1}) <
        1e-4);
  check_throws<Error>(
      [&] {
        PunctureTracker{{{3, 0, 0}}}.update(solver);
      },
      {"(3, 0, 0) has left the mesh"});
}
