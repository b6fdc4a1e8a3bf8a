#include <aderz4/solutions/boosted.hpp>
#include <aderz4/solutions/fishbone_moncrief.hpp>
#include <aderz4/solutions/rotating_star.hpp>
#include <aderz4/solutions/superposed.hpp>
#include <aderz4/systems/einstein_euler.hpp>
#include <aderz4/systems/z4c.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace aderz4;

namespace {

using StarSystem = WithFluid<Z4c<>>;
using StarState = StateOf<StarSystem, double>;

/// ∂_t u less what the equations give, and the constraints, by central differences.
struct Residuals {
  StarState rate{};
  std::array<double, StarSystem::constraint_names.size()> constraints{};

  Residuals(const auto& solution, const Vector<double>& x, double gamma = 2) {
    const StarSystem system{IdealGas{gamma}, VacuumFilter::for_density(1e-3)};
    constexpr double step = 1e-3;
    const StarState u = sample(system, solution, x, 0);
    std::array<StarState, 3> gradient{};
    for (const double sign : {-1, 1}) {
      const StarState later = sample(system, solution, x, sign * step);
      for (int d = 0; d < 3; ++d) {
        Vector<double> there = x;
        there[d] += sign * step;
        const StarState beside = sample(system, solution, there, 0);
        const StarState flux = system.flux(beside, d);
        for (std::size_t v = 0; v < u.size(); ++v) {
          gradient[d][v] += sign * beside[v] / (2 * step);
          rate[v] += sign * (flux[v] + later[v] / 3) / (2 * step);
        }
      }
    }
    const StarState given = system.source_minus_product(u, gradient);
    std::transform(rate.begin(), rate.end(), given.begin(), rate.begin(), std::minus{});
    constraints = system.constraints(u, gradient);
  }

  double of_fluid() const { return largest(StarSystem::density, 5); }
  double of_curvature() const { return largest(Z4cIndex::At(0, 0), 6); }
  double of_constraints() const {
    return std::hypot(constraints[0], std::hypot(constraints[1], constraints[2], constraints[3]));
  }

  double largest(int first, int count) const {
    return std::abs(*std::max_element(&rate[first], &rate[first] + count, [](double a, double b) {
      return std::abs(a) < std::abs(b);
    }));
  }
};

const Polytrope paper_matter{100, 2};
constexpr double paper_density = 1.28e-3;

}  // namespace

TEST_CASE("A rotating star without rotation is the static one") {
  const RotatingStar star{paper_matter, paper_density, {}};
  const TovStar exact{paper_matter, paper_density};
  CHECK_NEAR(star.mass() / exact.mass(), 1, 1e-7);
  CHECK_NEAR(star.rest_mass() / exact.rest_mass(), 1, 1e-7);
  CHECK_NEAR(star.circumferential_radius() / exact.areal_radius(), 1, 1e-7);
  CHECK_NEAR(star.kepler_omega(), std::sqrt(exact.mass() / std::pow(exact.areal_radius(), 3)),
             1e-8);
  CHECK(star.angular_momentum() == 0);
}

TEST_CASE("A fast rigid star has the values of RNS, and solves the equations when it moves too") {
  const RotatingStar star{paper_matter, paper_density, {.axis_ratio = 0.6}};
  CHECK_NEAR(star.mass() / 1.69187, 1, 5e-4);
  CHECK_NEAR(star.rest_mass() / 1.82628, 1, 5e-4);
  CHECK_NEAR(star.circumferential_radius() / 13.0647, 1, 5e-4);
  CHECK_NEAR(star.omega() / 0.0263365, 1, 5e-4);
  CHECK_NEAR(star.angular_momentum() / 1.81627, 1, 5e-4);
  CHECK_NEAR(star.kinetic_share() / 0.0910393, 1, 5e-4);

  // Far away, α = 1 − M/r and ω = 2J/r³.
  const Metric<double> far = star.metric<double>({1e5, 0, 0}, 0);
  CHECK_NEAR((1 - far.lapse) * 1e5 / star.mass(), 1, 1e-4);
  CHECK_NEAR(-far.shift[1] * 1e10 / (2 * star.angular_momentum()), 1, 1e-3);

  // The curvature at the centre is 16π e = 0.07, and the forces on the fluid are 1e-4.
  const auto moving = boosted(star, {0.3, -0.4, 0.2});
  Random random(3);
  for (int trial = 0; trial < 30; ++trial) {
    const Vector<double> x = random.array<3>(trial < 20 ? 3.5 : 30);
    for (const Residuals& found : {Residuals(star, x), Residuals(moving, x)}) {
      CAPTURE(x);
      CHECK(found.of_constraints() < 2e-5);
      CHECK(found.of_curvature() < 2e-5);
      CHECK(found.of_fluid() < 1e-9);
    }
  }
}

TEST_CASE("A star with the j-constant law obeys it, and solves the equations") {
  const RotatingStar star{paper_matter, paper_density, {.axis_ratio = 0.55, .differential = 1}};
  CHECK(star.omega() > 2 * star.equatorial_omega());
  for (const Vector<double>& x : {Vector<double>{3, 0, 1}, Vector<double>{6, 0, 0.5}}) {
    const Metric<double> g = star.metric(x, 0.0);
    const double v = star.fluid(x, 0.0).v[1];
    const double j = x[0] * g.spatial(1, 1) * v / (1 - g.spatial(1, 1) * v * v) / g.lapse;
    const double omega = (g.lapse * v - g.shift[1]) / x[0];
    CHECK_NEAR(j / (star.omega() - omega), std::pow(star.coordinate_radius(), 2), 1e-7);
    const Residuals found(star, x);
    CHECK(found.of_constraints() < 1e-4);
    CHECK(found.of_fluid() < 1e-9);
  }
}

TEST_CASE("Two stars miss the constraints by their tides, and keep their rest masses") {
  const TovStar star{paper_matter, paper_density};
  const auto violation = [&](int distance) {
    const auto pair = superposed(star, {0, 0, 0}, star, {0, 0, 1.0 * distance});
    return Residuals(pair, {1, 2, 3}).of_constraints();
  };
  CHECK(observed_order(violation, 100, 200) > 1.9);

  const auto pair = superposed(star, {0, 0, 0}, star, {0, 0, 40});
  const StarSystem system{IdealGas{2}, VacuumFilter::for_density(1e-3)};
  double rest_mass = 0;
  for (double r = 0.01; r < 9; r += 0.02) {
    rest_mass += 0.08 * pi<double>() * r * r *
                 sample(system, pair, Vector<double>{r, 0, 0}, 0)[StarSystem::density];
  }
  CHECK_NEAR(rest_mass / star.rest_mass(), 1, 2e-3);
  // The pair is bound by M²/d.
  const double mass = star.mass();
  CHECK_NEAR(2 * mass * (1 - pair.mass_shares().first) / (mass * mass / 40), 1, 0.06);
}

TEST_CASE("A torus has its published l, and is at rest in both coordinates") {
  const FishboneMoncrief<KerrSchild> torus;
  CHECK_NEAR(torus.angular_momentum(), 4.2812, 1e-4);  // Porth et al. (2019)
  const FishboneMoncrief<> polar;
  CHECK_NEAR(polar.fluid<double>({12, pi<double>() / 2, 0}, 0).rho, 1, 1e-12);
  CHECK(polar.fluid<double>({5.99, pi<double>() / 2, 0}, 0).rho == 0);
  Random random(4);
  for (int trial = 0; trial < 20; ++trial) {
    const double r = random.uniform(9, 25);
    const double theta = random.uniform(1.3, 1.8);
    const double varpi = std::hypot(r, 0.9375) * std::sin(theta);
    const Vector<double> x{0.6 * varpi, 0.8 * varpi, r * std::cos(theta)};
    CHECK_NEAR(torus.fluid(x, 0.0).rho / polar.fluid<double>({r, theta, 0}, 0).rho, 1, 1e-10);
    CHECK(Residuals(torus, x, 4.0 / 3).of_fluid() < 1e-8);
    CHECK(Residuals(polar, {r, theta, 0}, 4.0 / 3).of_fluid() < 0.02);  // with √γ ≈ 200
  }
}

TEST_CASE("Stars and tori that cannot be are refused with their values") {
  const auto refuses = [](const auto& make, std::initializer_list<const char*> parts) {
    check_throws<InvalidInput>(make, parts);
  };
  refuses([] { RotatingStar(paper_matter, paper_density, {0.55}); },
          {"axis_ratio = 0.55", "sheds mass", "Omega = 0.026"});
  refuses([] { RotatingStar(paper_matter, paper_density, {1.1}); }, {"axis_ratio = 1.1"});
  const TovStar star{paper_matter, paper_density};
  refuses([&] { boosted(star, {0.8, 0.8, 0}); }, {"1.13", "speed of light"});
  refuses([&] { superposed(star, {0, 0, 0}, star, {12, 0, 0}); }, {"overlap", "12"});
  refuses([] { FishboneMoncrief<>({.spin = 0, .inner_radius = 3.5}); }, {"inner_radius = 3.5"});
  refuses([] { FishboneMoncrief<>({.centre_radius = 20}); }, {"no outer edge"});
}
