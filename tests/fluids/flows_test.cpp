// Flows in two dimensions: their scalars, their frames, their boundaries and their ranks.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"
#include "support/ranks.hpp"

using namespace aderz4;

namespace {

using DyedDG = AderDGSolver<DyedFluid, 2, 2, HLLC, SubcellLimiter<TVD<MC>>>;
using SharpDG = AderDGSolver<DyedFluid, 2, 2, HLLC, SubcellLimiter<WENOZ>>;
using DyedVolumes = AderFVSolver<DyedFluid, TVD<MC>, 2, HLLC>;
using SharpVolumes = AderFVSolver<DyedFluid, WENOZ, 2, HLLC>;

struct DyedBlast : Blast {
  double dye = 1;

  std::array<double, 1> scalars(const Vector<double>& x, double /*t*/) const {
    return {x[0] > x[1] ? dye : 0};
  }
};

/// The four quadrants of Del Zanna and Bucciantini (2002).
struct Quadrants {
  static Primitive<double> fluid(const Vector<double>& x, double /*t*/) {
    if (x[0] > 0.5) {
      return x[1] > 0.5 ? Primitive<double>{0.1, {}, 0.01}
                        : Primitive<double>{0.1, {0, 0.99, 0}, 1};
    }
    return x[1] > 0.5 ? Primitive<double>{0.1, {0.99, 0, 0}, 1} : Primitive<double>{0.5, {}, 1};
  }
};

/// A uniform flow along x, in flat space with a lapse, a shift and an x that is stretched.
struct FlowInFrame {
  Primitive<double> flow;
  double lapse;
  double shift;
  double stretch;

  Primitive<double> fluid(const Vector<double>& /*x*/, double /*t*/) const {
    return {flow.rho, {flow.v[0] / stretch, 0, 0}, flow.p};
  }

  template <class T>
  Metric<T> metric(const Vector<T>& /*x*/, const T& /*t*/) const {
    Metric<T> g{T(lapse), {T(shift), T(0), T(0)}, SymmetricTensor<T>::identity()};
    g.spatial(0, 0) = T(stretch * stretch);
    return g;
  }
};

/// A blast in a quadrant, on three levels that follow it.
template <class Solver>
Solver followed_blast(const DyedBlast& blast, const SolverSettings& settings = {}) {
  Mesh<2> mesh =
      unit_box<2>(std::is_same_v<Solver, DyedDG> || std::is_same_v<Solver, SharpDG> ? 5 : 16);
  mesh.refinement.max_level = 2;
  Solver solver{dyed_fluid(), mesh, Mirror{}, settings};
  solver.regrid_every(2, GradientCriterion{[](const auto& u) { return u[0]; }, 0.5});
  solver.initialize(blast);
  return solver;
}

}  // namespace

TEMPLATE_TEST_CASE("A scalar stays in its range and keeps its mass, through shocks and regrids", "",
                   DyedDG, SharpDG, DyedVolumes, SharpVolumes) {
  auto solver = followed_blast<TestType>({});
  const double dye = total(solver, DyedFluid::scalar(0));
  const double mass = total(solver);
  solver.advance_to(0.4, [](const TestType& s) {
    const auto range = extrema(s, [](const auto& u) { return u[DyedFluid::scalar(0)] / u[0]; });
    REQUIRE((range.min > -2e-10 && range.max < 1 + 2e-10));
  });
  CHECK_NEAR(total(solver) / mass, 1, 1e-13);
  CHECK_NEAR(total(solver, DyedFluid::scalar(0)) / dye, 1, 1e-13);
  CHECK(solver.repairs().count == 0);
  check_throws<InvalidInitialData>(
      [&] {
        solver.initialize(DyedBlast{{}, 1.5});
      },
      {"X1 = 1.5", "rho = ", "x = "});
}

TEMPLATE_TEST_CASE("A refined blast into vacuum is the same on any ranks", "", SharpDG,
                   SharpVolumes) {
  const auto hash = [](const SolverSettings& settings) {
    auto solver = followed_blast<TestType>({{0}}, settings);
    solver.advance_to(0.15);
    return state_hash(solver);
  };
  const auto alone = hash({.threads = 2});
  for (const auto& found :
       on_ranks<std::decay_t<decltype(alone)>>(3, [&](const Communicator& ranks) {
         return hash({.threads = 1, .communicator = ranks});
       })) {
    CHECK(found == alone);
  }
}

TEST_CASE("The frames of a fast flow stay within the range of its nodes") {
  AderDGSolver<DyedFluid, 3, 2, HLLC, SubcellLimiter<TVD<MC>>> solver{dyed_fluid(), unit_box<2>(20),
                                                                      Outflow{}};
  solver.initialize(Quadrants{});
  solver.advance_to(
      0.4, every(0.05, [](const auto& s) {
        const auto primitive = [&](const auto& u) { return s.system().primitive(u); };
        const double fastest = extrema(s, [&](const auto& u) {
                                 return std::hypot(primitive(u).v[0], primitive(u).v[1]);
                               }).max;
        const double lowest = extrema(s, [&](const auto& u) { return primitive(u).p; }).min;
        const Image image =
            sample_image(s, {.quantities = {"v1", "v2", "p"}, .pixels_per_cell = 9});
        for (std::size_t k = 0; k < image.values[0].size(); ++k) {
          if (std::hypot(image.values[0][k], image.values[1][k]) > fastest + 1e-12 ||
              image.values[2][k] < lowest - 1e-12) {
            FAIL("pixel " << k << " at t = " << s.time());
          }
        }
      }));
}

TEMPLATE_TEST_CASE("A diode lets a flow out and none in", "", DyedDG, DyedVolumes) {
  const auto masses = [](const auto& condition) {
    TestType solver{dyed_fluid(), unit_box<2>(12),
                    typename TestType::Boundaries{Periodic{}}
                        .set(Side::x_lower, condition)
                        .set(Side::x_upper, condition)};
    solver.initialize(DensityWave{.amplitude = 0, .v = {0.3, 0, 0}});
    const double mass = total(solver);
    solver.advance_to(0.5);
    return total(solver) / mass;
  };
  CHECK_NEAR(masses(Outflow{}), 1, 1e-13);
  // A little more leaves upstream, where the gas at the wall swings back.
  CHECK_NEAR(masses(Diode{}), 1 - 0.3 * 0.5 - 0.005, 0.005);
}

TEST_CASE("HLLC keeps a contact and a shear at rest, which HLL smears") {
  const auto state = [](double rho, double v_y) {
    const Conserved<double> c = to_conserved(IdealGas{}, Primitive<double>{rho, {0, v_y, 0}, 2});
    return std::array{c.D, c.S[0], c.S[1], c.S[2], c.E};
  };
  const auto terms = HLLC::solve(flat_fluid(), state(1, 0.9), state(50, -0.2), 0);
  for (int v = 0; v < 5; ++v) {
    CHECK_NEAR(terms.left[v], v == FlatFluid::momentum(0) ? 2 : 0, 1e-12);
  }
  CHECK(std::abs(HLL::solve(flat_fluid(), state(1, 0.9), state(50, -0.2), 0).left[0]) > 1);
}

TEST_CASE("A shift carries a face through HLLC's fan, which is the same in all coordinates") {
  const CowlingEuler<> system{IdealGas{}, VacuumFilter::for_density(1)};
  // Through a face of this speed, the flux is F − speed × u of the state in which the face lies.
  const auto mass_flux = [&](double speed, double alpha, double stretch) {
    const auto state = [&](const Primitive<double>& flow) {
      const FlowInFrame solution{flow, alpha, speed * alpha / stretch, stretch};
      return sample(system, solution, Vector<double>{}, 0);
    };
    const auto terms = HLLC::solve(system, state({1, {0.3}, 1}), state({0.2, {-0.1}, 0.1}), 0);
    return terms.left[CowlingEuler<>::density] / alpha;
  };
  const double step = 0.01;
  int bends = 0;
  for (int k = -100; k <= 100; ++k) {
    const auto at = [&](int offset) { return mass_flux(step * (k + offset), 1, 1); };
    CHECK_NEAR(mass_flux(step * k, 0.6, 1.7), at(0), 1e-10);
    CHECK(at(1) < at(0));
    bends += std::abs(at(1) - 2 * at(0) + at(-1)) > 1e-10 ? 1 : 0;
  }
  CHECK(bends == 3 * 2);  // each wave lies between two samples
}
