#include <aderz4/core/lanes.hpp>
#include <aderz4/solutions/beta_equilibrium.hpp>
#include <aderz4/solutions/mass_radius.hpp>
#include <aderz4/solutions/tov_star.hpp>
#include <aderz4/systems/euler.hpp>
#include <aderz4/systems/fluid/nuclear_matter.hpp>

#include "support/catch.hpp"
#include "support/hot_matter.hpp"
#include "support/random.hpp"

using namespace aderz4;

namespace {

std::vector<ColdTable::Row> rows_of(const PiecewisePolytrope& matter, int count) {
  std::vector<ColdTable::Row> rows;
  for (int k = 0; k < count; ++k) {
    const double rho = std::pow(10, -14 + 11.8 * k / (count - 1));
    rows.push_back({matter.energy_density(rho, 0.0), matter.pressure(rho)});
  }
  return rows;
}

}  // namespace

TEST_CASE("A table of a polytrope is that polytrope, in every lane") {
  const PiecewisePolytrope polytrope{100, {2}};
  const ColdTable table{rows_of(polytrope, 40)};
  CHECK_NEAR(TovStar(table, 1.28e-3).mass(), 1.40015973, 1e-7);
  CHECK_NEAR(TovStar(table, 1.28e-3).rest_mass(), 1.5061762, 1e-6);
  using Batch = detail::BatchOf<double>;
  const auto rho = detail::batch_of<Batch>([](int lane) { return std::pow(0.03, lane + 1); });
  for (const double ratio : detail::to_lanes(Batch(table.pressure(rho) / (100 * rho * rho)))) {
    CHECK_NEAR(ratio, 1, 1e-7);
  }
}

TEST_CASE("A table of SLy has the heaviest star of its fit") {
  const PiecewisePolytrope fit = NuclearMatter::named("SLy").cold();
  const auto heaviest = [](const auto& matter) {
    return MassRadiusCurve(matter, 2e-3, 5e-3, 5).heaviest().value().mass;
  };
  CHECK_NEAR(heaviest(ColdTable{rows_of(fit, 200)}) / heaviest(fit), 1, 1e-3);
}

TEST_CASE("A cold table serves as far as it is monotonic, through a phase transition too") {
  auto rows = rows_of({100, {2}}, 60);
  rows[50].p = rows[49].p;
  rows[58].p = rows[56].p;
  const ColdTable table{rows};
  const double rho = detail::positive_root(
      1e-4, 1, [&](double at) { return table.energy_density(at, 0.0) - rows[50].e; });
  CHECK_NEAR(table.pressure(rho) / rows[49].p, 1, 2e-6);
  CHECK_NEAR(TovStar(table, 1.28e-3).mass(), 1.4, 0.01);
  check_throws<InvalidInput>([&] { TovStar(table, 4e-3); },
                             {"rho = 0.004", "outside the table", "not monotonic"});
  check_throws<InvalidInput>(
      [] {
        TovStar(ColdTable{rows_of({1e6, {3}}, 30)}, 3e-3);
      },
      {"acausal"});
  check_throws<InvalidInput>(
      [] {
        ColdTable({{1e-9, 1e-12}, {1e-8, -1}});
      },
      {"pressure in the table = -1"});
}

TEST_CASE("A hot table converges to its formula, with its speed of sound") {
  const auto error = [](int points) {
    const HotTable table{HotFormula::columns(5 * points + 1, 2 * points + 1)};
    Random random(6);
    double worst = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      const double rho = std::pow(10, random.uniform(-11, -3));
      const double T = std::pow(10, random.uniform(-1, 1.9));
      const auto matter = table.at_fraction(0.2);
      const double e = rho * (1 + HotFormula::epsilon(rho, 0.2, T));
      const double p = matter.pressure(rho, e);
      worst = std::max(worst, std::abs(p / HotFormula::pressure(rho, 0.2, T) - 1));
      CHECK_NEAR(matter.energy_density(rho, p) / e, 1, 1e-13);
      // c² = dp/de along de = h dρ.
      const double c2 =
          (matter.pressure(rho * (1 + 1e-8), e + 1e-8 * (e + p)) - p) / (1e-8 * (e + p));
      CHECK_NEAR(matter.sound_speed_squared(rho, p) / c2, 1, 1e-3);
    }
    return worst;
  };
  CHECK(observed_order(error, 20, 40) > 1.8);
}

TEST_CASE("Between the densities of a coarse hot table, cold matter keeps the first law") {
  const HotTable table{HotFormula::columns(31)};
  const auto matter = table.at_fraction(0.2);
  for (int k = 0; k < 100; ++k) {
    const double rho = std::pow(10, -4 + 0.015 * k);
    const auto [p, e] = matter.at_temperature(rho, 0.01);
    const auto [denser_p, denser_e] = matter.at_temperature(rho * (1 + 1e-8), 0.01);
    CHECK_NEAR(matter.sound_speed_squared(rho, p) * (denser_e - e) / (denser_p - p), 1, 0.02);
  }
}

TEST_CASE("A million seeded states of a hot table are recovered, on its edges and beyond them") {
  using Batch = detail::BatchOf<double>;
  constexpr int width = detail::lanes<Batch>;
  const HotTable table{HotFormula::columns()};
  const RelativisticEuler<HotTable, 1> system{table, VacuumFilter::for_density(1e-8)};
  Random random(7);
  // A quarter of the values lie on an edge, and an eighth beyond one.
  const auto draw = [&](double low, double high, double beyond) {
    const double kind = random.uniform(0, 8);
    const double edge = random.uniform(0, 1) < 0.5 ? low : high;
    return kind < 2
               ? edge
               : (kind < 3 ? edge + (edge == low ? -beyond : beyond) : random.uniform(low, high));
  };
  int faults = 0;
  int with_negative_epsilon = 0;
  for (int trial = 0; trial < 1000000 / width; ++trial) {
    std::array<Primitive<double>, width> given;
    std::array<StateOf<decltype(system), double>, width> states;
    for (int lane = 0; lane < width; ++lane) {
      const double rho = std::pow(10, draw(-12, -2, 1));
      const double ye = draw(0.05, 0.55, 0.05);
      const auto [p, e] = table.at_fraction(ye).at_temperature(rho, std::pow(10, draw(-2, 2, 0)));
      given[lane] = {
          rho, {std::tanh(random.uniform(0, 3)), 0, 0}, p * std::max(1.0, random.uniform(-9, 2))};
      const auto c = to_conserved(table.at_fraction(ye), given[lane]);
      states[lane] = {c.D, c.S[0], 0, 0, c.E, c.D * ye};
      with_negative_epsilon += e < rho ? 1 : 0;
    }
    const auto found = system.recover(detail::chunk_of<Batch>(states.data(), width));
    for (int lane = 0; lane < width; ++lane) {
      const auto& [rho, v, p] = given[lane];
      const double allowed = 1e-13 * states[lane][4] / rho / (1 - v[0] * v[0]);
      const bool is_right =
          found.status(lane) == RecoveryStatus::ok &&
          std::abs(detail::lane_of(found.primitive.rho, lane) / rho - 1) < allowed &&
          std::abs(detail::lane_of(found.primitive.p, lane) - p) < allowed * (rho + p);
      faults += is_right ? 0 : 1;
    }
  }
  CHECK(faults == 0);
  CHECK(with_negative_epsilon > 100000);
}

TEST_CASE("A star of a hot table is cold and in beta-equilibrium") {
  const HotTable table{HotFormula::columns()};
  const BetaEquilibrium matter{table};
  const auto star = in_beta_equilibrium(TovStar{matter.cold(), matter.cold_density(1e-3)}, matter);
  CHECK_NEAR(star.fluid<double>({}, 0).rho, 1e-3, 1e-9);
  for (const double r : {0.0, 4.0, 7.0}) {
    const Primitive<double> w = star.fluid<double>({r, 0, 0}, 0);
    const double ye = star.scalars<double>({r, 0, 0}, 0)[0];
    CHECK_NEAR(ye, 0.1 + 50 * w.rho, 5e-4);
    CHECK_NEAR(w.p / HotFormula::pressure(w.rho, ye, 0.01), 1, 2e-3);
  }
  check_throws<InvalidInput>([&] { matter.cold_density(0.1); }, {"rho = 0.1", "outside the table"});
  auto broken = HotFormula::columns();
  broken.p[broken.index(50, 2, 20)] = -1;
  CHECK(HotTable{broken}.mended_points() == 1);
  std::fill_n(&broken.p[broken.index(50, 2, 0)], broken.temperature.size(), -1);
  check_throws<InvalidInput>([&] { HotTable{broken}; }, {"p = -1", "rho = 1e-07", "Ye = 0.2"});
}
