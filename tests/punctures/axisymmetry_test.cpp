// Axisymmetric systems against exact solutions, published modes, and the same runs in 3D.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"

using namespace aderz4;

namespace {

using Revolved = Axisymmetric<Z4c<>>;

template <class System, int Dim>
Boundaries<System, Dim> above_equator(const auto& outer) {
  return Boundaries<System, Dim>{outer}.set(static_cast<Side>(2 * Dim - 2), Mirror{});
}

/// The largest difference of any variable between the two solvers, at points off the half plane.
double gap_to_3d(const auto& data, double edge, int cells, double end) {
  const SolverSettings settings{.mode_damping_speed = 0.25};
  AderDGSolver<Revolved, 3, 2> plane{Revolved{},
                                     {{0, 0}, {edge, edge}, {cells, cells}},
                                     above_equator<Revolved, 2>(Dirichlet{data}),
                                     settings};
  AderDGSolver<Z4c<>, 3, 3> space{
      {},
      {{-edge, -edge, 0}, {edge, edge, edge}, {2 * cells, 2 * cells, cells}},
      above_equator<Z4c<>, 3>(Dirichlet{data}),
      settings};
  plane.initialize(data);
  space.initialize(data);
  plane.advance_to(end);
  space.advance_to(end);
  const std::vector<std::string> names(Z4c<>::variables.begin(), Z4c<>::variables.end());
  const auto points = points_on(
      {{0.41 * edge, 0.13 * edge, 0.07 * edge}, {-0.2 * edge, 0.43 * edge, 0.31 * edge}}, 30);
  const auto revolved = probe(plane, points, names);
  const auto whole = probe(space, points, names);
  double gap = 0;
  for (std::size_t k = 0; k < points.size() * names.size(); ++k) {
    gap = std::max(gap, std::abs(revolved[k / names.size()][k % names.size()] -
                                 whole[k / names.size()][k % names.size()]));
  }
  return gap;
}

const TeukolskyWave axial_wave{1e-6, 3, 1, SymmetricTensor<double>::diagonal(-0.5, -0.5, 1)};

}  // namespace

TEST_CASE("Axisymmetry and 3D converge to each other") {
  SECTION("a spinning puncture") {
    const BowenYork hole{{{1, {}, {}, {0, 0, 0.6}}}};
    CHECK(observed_order([&](int cells) { return gap_to_3d(hole, 3, cells, 1); }, 3, 6) > 2.5);
  }
  SECTION("a Teukolsky wave") {
    CHECK(observed_order([&](int cells) { return gap_to_3d(axial_wave, 4, cells, 1); }, 3, 6) >
          2.5);
  }
}

TEST_CASE("A Teukolsky wave passes through the origin at the scheme's order, with its Psi4") {
  const auto solver_at = [](int cells, double start) {
    AderDGSolver<Revolved, 3, 2> solver{Revolved{},
                                        {{0, 0}, {6, 6}, {cells, cells}},
                                        above_equator<Revolved, 2>(Dirichlet{axial_wave})};
    solver.initialize(axial_wave, start);
    solver.advance_to(4);
    return solver;
  };
  CHECK(observed_order(
            [&](int cells) { return error_norms(solver_at(cells, 0), axial_wave, "At11").l2; }, 8,
            16) > 3.5);

  AderDGSolver<Z4c<>, 3, 3> space{{}, {{0, 0, 0}, {3, 3, 3}, {10, 10, 10}}, Mirror{}};
  space.initialize(axial_wave, 4);
  const auto plane = solver_at(20, 0);
  const Multipoles expected = psi4_modes(space, {2.5, {}, 3});
  const Multipoles found = psi4_modes(plane, {2.5, {}, 3});
  const double size = std::abs(expected(2, 0));
  found.for_each_mode(
      [&](int l, int m) { CHECK(std::abs(found(l, m) - expected(l, m)) < 3e-3 * size); });
  CHECK(std::abs(psi4(plane, {-1.3, 2, -0.7}) - psi4(space, {-1.3, 2, -0.7})) < 1e-2 * size);
}

TEMPLATE_TEST_CASE_SIG("Noise does not grow at the axis, on cells of any shape", "", ((int N), N),
                       1, 2, 3) {
  Boundaries<Revolved, 2> boundaries{Periodic{}};
  boundaries.set(Side::x_upper, Dirichlet{Minkowski{}});
  AderDGSolver<Revolved, N, 2> solver{
      Revolved{}, {{0, 0}, {1, GENERATE(0.5, 8.0)}, {4, 2}}, boundaries};
  solver.initialize([](const Vector<double>& x, double t) {
    auto u = Revolved{}.state_of(with_noise(Minkowski{}, 1e-9), x, t);
    u[Revolved::varpi] = x[0];
    return u;
  });
  const double initial = constraint_norms(solver)[0].l2;
  solver.advance_to(20);
  CHECK(constraint_norms(solver)[0].l2 < initial);
}

TEST_CASE("A well-balanced hole rings at its mode, with Z4c in axisymmetry") {
  // The modes of l = 2 and m = 0 are from Berti's tables.
  const auto [spin, mode] = GENERATE(std::pair{0.0, std::complex(0.373672, -0.088962)},
                                     std::pair{0.5, std::complex(0.383318, -0.087069)});
  const KerrSchild hole{.spin = spin};
  Mesh<2> mesh{{0, 0}, {64, 64}, {4, 4}, Box<2>{{0, 0}, {1, 1}}};
  for (const double half : {32, 24, 8, 4, 2}) {
    mesh.refinement.boxes.push_back(
        {{0, 0}, {half, half}, 1 + static_cast<int>(mesh.refinement.boxes.size())});
  }
  AderDGSolver<WellBalanced<Revolved>, 3, 2> solver{
      {Revolved{}, hole}, mesh, above_equator<Revolved, 2>(Dirichlet{hole})};
  const auto hash = state_hash(solver);
  solver.advance_to(2);
  CHECK(state_hash(solver) == hash);
  const auto horizon = find_horizon(solver, Surface::sphere({}, 3)).value();
  CHECK_NEAR(horizon.mass(), 1, 1e-4);
  CHECK_NEAR(horizon.angular_momentum[2], spin, 1e-3);

  const auto background = psi4_modes(solver, {11})(2, 0);
  solver.initialize(with_wave(hole, TeukolskyWave{1e-6, 20, 3.5, axial_wave.quadrupole}));
  Waveform wave{0, 1.4};
  solver.advance_to(112, every(1.4, [&](const auto& s) {
                      wave.values.push_back(psi4_modes(s, {11})(2, 0) - background);
                    }));
  const auto found = fit_ringdown(wave).mode.frequency;
  CHECK_NEAR(found.real() / mode.real(), 1, 0.01);
  CHECK_NEAR(found.imag() / mode.imag(), 1, 0.03);
}

TEST_CASE("A star with Z4c in axisymmetry is kept, has its rest mass, and rings at its modes") {
  using Matter = WithFluid<Z4c<>>;
  using Star = Axisymmetric<Matter>;
  const TovStar star{Polytrope{100, 2}, 1.28e-3};
  const Star system{Matter{
      IdealGas{2}, VacuumFilter::for_density(0.128),
      Z4c<>{{.kappa1 = 0.05, .eta = 0.2, .reduction_damping = 0.1, .algebraic_damping = 0.1}}}};
  AderFVSolver<WellBalanced<Star>, AderWENO, 2> solver{
      {system, star}, {{0, 0}, {12, 12}, {18, 18}}, above_equator<Star, 2>(Dirichlet{star})};
  const auto hash = state_hash(solver);
  solver.advance_to(5);
  CHECK(state_hash(solver) == hash);
  CHECK_NEAR(2 * integral(solver, "D") / star.rest_mass(), 1, 5e-3);

  solver.initialize(perturbed_fluid(
      star, [](auto& w, const auto& x) { w.p *= 1 + 1e-4 * std::exp(-tensors::dot(x, x) / 8); }));
  const double rest_mass = integral(solver, "D");
  std::vector<double> pressure;
  solver.advance_to(700, every(5, [&](const auto& s) {
                      pressure.push_back(probe(s, {{0, 0, 0}}, {"p"})[0][0]);
                    }));
  CHECK_NEAR(integral(solver, "D") / rest_mass, 1, 1e-5);
  const auto modes = peaks(spectrum(pressure, 5));
  REQUIRE(modes.size() >= 2);
  CHECK_NEAR(modes[0].frequency / units::kHz / 1.442, 1, 0.02);
  CHECK_NEAR(modes[1].frequency / units::kHz / 3.955, 1, 0.07);
}

TEST_CASE("A hot ball stays round in axisymmetry, and keeps its mass and its energy") {
  using Fluid = Axisymmetric<FlatFluid>;
  AderDGSolver<Fluid, 3, 2> solver{Fluid{flat_fluid()}, unit_box<2>(12), Mirror{}};
  solver.initialize(perturbed_fluid(DensityWave{0, {}}, [](auto& w, const auto& x) {
    w.p += std::exp(-25 * tensors::dot(x, x));
  }));
  const double energy = integral(solver, "E");
  solver.advance_to(0.4);
  CHECK_NEAR(integral(solver, "D"), pi<double>(), 1e-13);
  CHECK_NEAR(integral(solver, "E"), energy, 1e-13);
  const auto speeds = probe(solver, {{0, 0, 0.3}, {0, -0.3, 0}}, {"v2", "v3"});
  CHECK(std::abs(speeds[0][1]) > 0.01);
  CHECK_NEAR(speeds[1][0], -speeds[0][1], 1e-4);
}

TEST_CASE("Finite volumes conserve the mass of the solid, through levels and regrids too") {
  using Fluid = Axisymmetric<FlatFluid>;
  const auto check_mass = [](auto&& solver) {
    solver.regrid_every(1, GradientCriterion{[](const auto& u) { return u[Fluid::density]; }, 0.2});
    solver.initialize(Blast{0});
    const double mass = integral(solver, "D");
    const int cells = solver.cell_count();
    solver.advance_to(0.5);
    CHECK(solver.cell_count() != cells);
    CHECK_NEAR(integral(solver, "D") / mass, 1, 1e-13);
  };
  Mesh<2> mesh = unit_box<2>(6);
  mesh.refinement.max_level = 1;
  check_mass(AderDGSolver<Fluid, 3, 2, HLL, SubcellLimiter<>>{Fluid{flat_fluid()}, mesh, Mirror{}});
  mesh.cells = {16, 16};
  mesh.refinement.max_level = 2;
  check_mass(AderFVSolver<Fluid, TVD<MC>, 2>{Fluid{flat_fluid()}, mesh, Mirror{}});
}

TEST_CASE("What is not axisymmetric is refused") {
  const Mesh<2> mesh{{0, -4}, {4, 4}, {2, 4}};
  AderDGSolver<Revolved, 2, 2> solver{Revolved{}, mesh, Outflow{}};
  const BowenYork off_axis{{{1, {0.5, 0, 0}}}};
  check_throws<InvalidInitialData>([&] { solver.initialize(off_axis); },
                                   {"not symmetric about the z axis", "alpha = "});
  check_throws<InvalidInitialData>(
      [&] {
        solver.initialize(TeukolskyWave{1e-4, 3, 1});
      },
      {"not symmetric"});
  check_throws<InvalidInitialData>(
      [&] {
        AderDGSolver<WellBalanced<Revolved>, 2, 2>{{Revolved{}, off_axis}, mesh, Outflow{}};
      },
      {"not symmetric"});
  check_throws<InvalidInput>(
      [] {
        AderDGSolver<Revolved, 2, 2>{Revolved{}, {{-1, 0}, {1, 1}, {2, 2}}, Outflow{}};
      },
      {"mesh.lower[0] = -1"});
  solver.initialize(Minkowski{});
  check_throws<InvalidInput>(
      [&] {
        find_horizon(solver, Surface::sphere({1, 0, 0}, 1));
      },
      {"(1, 0, 0)", "on the axis"});
  check_throws<InvalidInput>([&] { psi4_modes(solver, {1, {0, 1, 0}}); }, {"on the axis"});
  check_throws<InvalidInput>([&] { psi4_modes(solver, {3, {0, 0, 2}}); }, {"leaves the mesh"});
}
