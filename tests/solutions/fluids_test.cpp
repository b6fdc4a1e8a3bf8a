// The solutions with matter, against published values and against their own equations.
#include "support/fluids.hpp"

#include <aderz4/solutions/michel.hpp>
#include <aderz4/solutions/riemann_problem.hpp>
#include <aderz4/solutions/tov_star.hpp>
#include <aderz4/systems/einstein_euler.hpp>
#include <aderz4/systems/solution.hpp>

#include <boost/math/quadrature/tanh_sinh.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace aderz4;

namespace {

/// By sixth-order central differences.
template <class F>
auto derivative(const F& f, Vector<double> x, int d, double h) {
  decltype(f(x)) slope{};
  const double centre = x[d];
  for (const auto& [step, weight] :
       {std::pair{1, 45}, {-1, -45}, {2, -9}, {-2, 9}, {3, 1}, {-3, -1}}) {
    x[d] = centre + step * h;
    const auto value = f(x);
    for (std::size_t v = 0; v < slope.size(); ++v) {
      slope[v] += weight * value[v] / (60 * h);
    }
  }
  return slope;
}

/// The largest rate of the star's variables and the largest constraint, in units of its radius.
double residual(const TovStar<>& star, double gamma, const Vector<double>& x) {
  const EinsteinEuler<> system{IdealGas{gamma}, {1e-30, 1e-30, 0}};
  const double R = star.isotropic_radius();
  const auto state = [&](const Vector<double>& y) { return sample(system, star, y, 0); };
  const auto gradient = detail::vector_of([&](int d) { return derivative(state, x, d, R / 2000); });
  auto rate = system.source_minus_product(state(x), gradient);
  for (int d = 0; d < 3; ++d) {
    const auto divergence =
        derivative([&](const auto& y) { return system.flux(state(y), d); }, x, d, R / 2000);
    std::transform(rate.begin(), rate.end(), divergence.begin(), rate.begin(), std::minus());
  }
  double worst = std::abs(system.constraints(state(x), gradient)[0]) * R * R;
  for (int v = 0; v < variable_count<EinsteinEuler<>>; ++v) {
    worst = std::max(worst, std::abs(rate[v]) * R * R * (system.has_flux(v) ? R : 1));
  }
  return worst;
}

}  // namespace

TEST_CASE("The paper's star has the reference's masses, radii and lapse") {
  const TovStar star{Polytrope{100, 2}, 1.28e-3};
  CHECK_NEAR(star.mass(), 1.40015973, 1e-8);
  CHECK_NEAR(star.areal_radius(), 9.5856240, 1e-7);
  CHECK_NEAR(star.isotropic_radius(), 8.1251439, 1e-7);
  CHECK_NEAR(star.rest_mass(), 1.5061762, 1e-7);
  CHECK_NEAR(star.metric<double>({0, 0, 0}, 0).lapse, 0.6698612, 1e-7);
}

TEST_CASE("A light star is the Lane-Emden sphere, of radius sqrt(pi K/2) at gamma = 2") {
  const TovStar star{Polytrope{100, 2}, 1e-12};
  const double radius = std::sqrt(50 * pi<double>());
  CHECK_NEAR(star.areal_radius() / radius, 1, 1e-8);
  CHECK_NEAR(star.mass() / (4e-12 * std::pow(radius, 3) / pi<double>()), 1, 1e-8);
}

TEST_CASE("Other stars solve the Einstein-Euler system, and converge") {
  Random random(3);
  for (const auto& [K, gamma, rho_c] : std::vector<std::array<double, 3>>{{100, 2, 1.28e-3},
                                                                          {100, 2, 8e-3},
                                                                          {1, 2, 0.3},
                                                                          {4.35, 5.0 / 3, 1e-3},
                                                                          {1, 1.5, 1e-3},
                                                                          {30, 1.85, 2e-4},
                                                                          {0.5, 1.35, 1e-5}}) {
    CAPTURE(K, gamma, rho_c);
    const Polytrope eos{K, gamma};
    const TovStar star{eos, rho_c};
    const double R = star.isotropic_radius();
    for (const double reach : {0.0, 0.2, 0.55}) {
      CHECK(residual(star, gamma, random.array<3>(reach * R)) < 1e-9);
    }
    CHECK(residual(star, gamma, {R, R / 2, 0}) < 1e-9);
    CHECK(star.fluid<double>({0, R * (1 - 1e-9), 0}, 0).rho > 0);
    CHECK(star.fluid<double>({0, R * (1 + 1e-12), 0}, 0).rho == 0);

    // Komar's mass, from the lapse, must equal the mass that ψ gives.
    const double komar = boost::math::quadrature::tanh_sinh<double>().integrate(
        [&](double r) {
          const auto metric = star.metric<double>({r, 0, 0}, 0);
          const auto w = star.fluid<double>({r, 0, 0}, 0);
          return 4 * pi<double>() * r * r * metric.lapse * std::pow(metric.spatial(0, 0), 1.5) *
                 (eos.energy_density(w.rho, w.p) + 3 * w.p);
        },
        0.0, R, 1e-14);
    CHECK_NEAR(komar / star.mass(), 1, 1e-12);

    // Another K is the same star in other units, but takes other steps.
    const double unit = std::pow(7, 1 / (2 * gamma - 2));
    const TovStar scaled{Polytrope{7 * K, gamma}, rho_c / (unit * unit)};
    CHECK_NEAR(scaled.mass() / (unit * star.mass()), 1, 1e-12);
    CHECK_NEAR(scaled.areal_radius() / (unit * star.areal_radius()), 1, 1e-12);
  }
  check_throws<InvalidInput>([] { TovStar(Polytrope{1, 1.15}, 1e-3); }, {"no surface"});
  check_throws<InvalidInput>([] { TovStar(Polytrope{}, -1); }, {"rho_c = -1"});
}

TEST_CASE("Michel's flow has the closed form at its critical point, and is stationary") {
  const Michel flow;
  CHECK_NEAR(flow.accretion_rate(), 9.9942e-6, 1e-10);
  const auto critical = flow.fluid<double>({5, 1, 0}, 0);
  CHECK_NEAR(critical.rho / 1.006e-7, 1, 1e-7);
  CHECK_NEAR(critical.p / critical.rho, 6.0 / 55, 1e-8);

  for (const double gamma : {4.0 / 3, 5.0 / 3, 2.0}) {
    const Michel other{{.mass = 1.5,
                        .critical_radius = gamma < 2 ? 12 : 3.6,
                        .critical_density = 1,
                        .gamma = gamma}};
    const CowlingEuler<> system{IdealGas{gamma}, VacuumFilter::for_density(1)};
    const auto state = [&](const Vector<double>& y) { return sample(system, other, y, 0); };
    for (const double r : {0.7, 3.0, 3.1, 11.0, 13.0, 40.0}) {
      CAPTURE(gamma, r);
      const Vector<double> x{r, 1, 0};
      const auto slopes = detail::vector_of([&](int d) {
        return derivative([&](const auto& y) { return system.flux(state(y), d); }, x, d, 5e-3);
      });
      for (int v = system.density; v <= system.energy; ++v) {
        CHECK_NEAR(
            (system.source(state(x))[v] - slopes[0][v] - slopes[1][v]) / state(x)[system.energy], 0,
            1e-9);
      }
      CHECK_NEAR(-4 * pi<double>() * system.flux(state(x), 0)[system.density] / std::sin(1.0) /
                     other.accretion_rate(),
                 1, 1e-11);
    }
  }
  check_throws<InvalidInput>([] { Michel{{.critical_radius = 2}}; },
                             {"critical_radius = 2", "2.25"});
  check_throws<InvalidInput>([] { Michel{{.gamma = 2}}; }, {"critical_radius = 5", "infinity"});
}

TEST_CASE("The shock tube has the reference's star state") {
  const RiemannProblem tube{IdealGas{5.0 / 3}, {10, 0, 40.0 / 3}, {1, 0, 1e-6}};
  CHECK_NEAR(tube.left_star().p, 1.447945, 1e-6);
  CHECK_NEAR(tube.left_star().v, 0.714021, 1e-6);
  CHECK_NEAR(tube.left_star().rho, 2.639296, 1e-6);
  CHECK_NEAR(tube.right_star().rho, 5.070776, 1e-6);
  CHECK_NEAR(tube.wave_speeds()[3], 0.828398, 1e-6);
  check_throws<InvalidInput>(
      [] {
        RiemannProblem({}, {1, 0, 1}, {1, -1, 1});
      },
      {"right", "speed = -1"});
}

TEST_CASE("Random Riemann solutions obey the conservation laws, also with cold gas and vacuum") {
  Random random(11);
  const auto draw = [&](int kind) -> TubeState {
    const double rho = kind == 0 ? 0 : std::pow(10, random.uniform(-1, 1));
    return {rho, random.uniform(-0.9, 0.9),
            kind == 1 ? 0 : rho * std::pow(10, random.uniform(-3, 1))};
  };
  boost::math::quadrature::tanh_sinh<double> quadrature;
  for (int k = 0; k < 60; ++k) {
    CAPTURE(k);
    const FlatFluid system = flat_fluid(random.uniform(1.3, 2));
    const RiemannProblem tube{system.eos(), draw(k % 7), draw(k % 5)};
    const auto state = [&](double x) { return sample(system, tube, Vector<double>{x, 0, 0}, 1); };
    const auto speeds = tube.wave_speeds();
    CHECK((speeds[0] <= speeds[1] && speeds[1] <= speeds[2] && speeds[2] <= speeds[3]));
    std::vector<double> edges{-1, 1, tube.left_star().v, tube.right_star().v};
    edges.insert(edges.end(), speeds.begin(), speeds.end());
    std::sort(edges.begin(), edges.end());
    for (const int v : {0, 1, 4}) {
      double content = 0;
      for (std::size_t e = 1; e < edges.size(); ++e) {
        const double width = edges[e] - edges[e - 1];
        content += width * quadrature.integrate(
                               [&](double s) { return state(edges[e - 1] + s * width)[v]; }, 0.0,
                               1.0, 1e-9);
      }
      const double expected =
          state(-1)[v] + state(1)[v] + system.flux(state(-1), 0)[v] - system.flux(state(1), 0)[v];
      CHECK_NEAR(content, expected, 1e-7 * (state(-1)[4] + state(1)[4]));
    }
  }
}
