// The Einstein–Euler system and its parts against an independent index-by-index evaluation at
// random states with matter.
#include <aderz4/core/simd.hpp>
#include <aderz4/systems/einstein_euler.hpp>
#include <aderz4/systems/euler.hpp>

#include <fstream>
#include <nlohmann/json.hpp>

#include "support/catch.hpp"

using namespace aderz4;
using namespace aderz4::detail;
using nlohmann::json;

namespace {

constexpr int fluid_variables = 5;
constexpr double tolerance = 1e-11;

json reference() {
  return json::parse(std::ifstream(ADERZ4_TEST_DATA "/einstein_euler_pointwise.json"));
}

/// The value in one lane and a nearby one in the others, so that lanes must not mix.
template <class T>
T in_lane(int lane, double value) {
  std::array<double, lanes<T>> values{};
  values.fill(1.01 * value);
  values[lane] = value;
  return load<T>(values.data());
}

/// The reference has the fluid first.
int place_in_reference(int variable) { return (variable + fluid_variables) % 59; }

template <class T>
std::array<T, 59> state_from(const json& values, int lane) {
  std::array<T, 59> state{};
  for (int v = 0; v < 59; ++v) {
    state[v] = in_lane<T>(lane, values[place_in_reference(v)]);
  }
  return state;
}

template <class T, class System>
void check_fluid(const System& system, const json& row, int lane) {
  const auto u = state_from<T>(row["u"], lane);
  const auto fluid = system.recover(u);
  CHECK(fluid.status(lane) == RecoveryStatus::ok);
  CHECK_NEAR(to_lanes(fluid.primitive.rho)[lane], row["primitive"]["rho"].get<double>(), tolerance);
  CHECK_NEAR(to_lanes(fluid.primitive.p)[lane], row["primitive"]["p"].get<double>(), tolerance);
  for (int d = 0; d < 3; ++d) {
    CHECK_NEAR(to_lanes(fluid.primitive.v[d])[lane], row["primitive"]["v"][d].get<double>(),
               tolerance);
  }
  for (int k = 0; k < fluid_variables; ++k) {
    const int v = System::density + k;
    CHECK_NEAR(to_lanes(system.source(u)[v])[lane], row["source_minus_ncp"][k].get<double>(),
               tolerance);
    for (int d = 0; d < 3; ++d) {
      CHECK_NEAR(to_lanes(system.flux(u, d)[v])[lane], row["flux"][d][k].get<double>(), tolerance);
    }
  }
}

template <class T, class System>
void check_row(const json& row, int lane) {
  const json& p = row["parameters"];
  const IdealGas gas{p["adiabatic_index"]};
  const auto filter = VacuumFilter::of_paper();
  const System system{gas,
                      filter,
                      {.kappa1 = p["kappa1"],
                       .kappa2 = p["kappa2"],
                       .e = p["e"],
                       .c = p["c"],
                       .mu = p["mu"],
                       .eta = p["eta"]}};
  const auto u = state_from<T>(row["u"], lane);
  const auto gradient = vector_of([&](int k) { return state_from<T>(row["grad_u"][k], lane); });
  check_fluid<T>(system, row, lane);
  check_fluid<T>(CowlingEuler<>{gas, filter}, row, lane);

  const auto fused = system.source_minus_product(u, gradient);
  const auto source = system.source(u);
  const auto products =
      vector_of([&](int k) { return system.nonconservative_product(u, gradient[k], k); });
  for (int v = 0; v < variable_count<System>; ++v) {
    CAPTURE(System::variables[v]);
    const double expected = row["source_minus_ncp"][place_in_reference(v)];
    const T separate = source[v] - products[0][v] - products[1][v] - products[2][v];
    CHECK_NEAR(to_lanes(fused[v])[lane], expected, tolerance);
    CHECK_NEAR(to_lanes(separate)[lane], expected, tolerance);
    CHECK(System::is_frozen(v) == (expected == 0 && v != System::density));
  }

  const auto constraints = system.constraints(u, gradient);
  CHECK_NEAR(to_lanes(constraints[0])[lane], row["hamiltonian"].get<double>(), tolerance);
  for (int i = 0; i < 3; ++i) {
    CHECK_NEAR(to_lanes(constraints[1 + i])[lane], row["momentum"][i].get<double>(), tolerance);
  }
}

}  // namespace

TEST_CASE("The variables are those of the reference") {
  const std::vector<std::string> names = reference()["variables"];
  REQUIRE(names.size() == EinsteinEuler<>::variables.size());
  for (int v = 0; v < 59; ++v) {
    CHECK(EinsteinEuler<>::variables[v] == names[place_in_reference(v)]);
  }
}

TEMPLATE_TEST_CASE("Primitives, fluxes, rates and constraints match the reference", "", double,
                   BatchOf<double>) {
  const json rows = reference()["cases"];
  REQUIRE(rows.size() == 12);
  for (int number = 0; number < 12; ++number) {
    CAPTURE(number);
    const json& row = rows[number];
    const int lane = number % lanes<TestType>;
    const bool driven = row["parameters"]["s"] == 1;
    if (row["parameters"]["slicing"] == "harmonic") {
      (driven ? check_row<TestType, EinsteinEuler<IdealGas, Harmonic, GammaDriver>>
              : check_row<TestType, EinsteinEuler<IdealGas, Harmonic, FrozenShift>>)(row, lane);
    } else {
      (driven ? check_row<TestType, EinsteinEuler<IdealGas, OnePlusLog, GammaDriver>>
              : check_row<TestType, EinsteinEuler<IdealGas, OnePlusLog, FrozenShift>>)(row, lane);
    }
  }
}
