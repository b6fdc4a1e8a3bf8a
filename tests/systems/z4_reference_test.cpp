// Z4 against an independent index-by-index evaluation at random states with matter.
#include <aderz4/core/simd.hpp>
#include <aderz4/systems/z4.hpp>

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

template <class T>
Z4State<T> spacetime_part(const json& values, int lane) {
  Z4State<T> state{};
  for (std::size_t v = 0; v < state.size(); ++v) {
    state[v] = in_lane<T>(lane, values[fluid_variables + v]);
  }
  return state;
}

/// An ideal gas: E = ρhW² − p, S_i = ρhW² v_i and S_ij = ρhW² v_i v_j + p γ_ij.
template <class T>
StressEnergy<T> matter_of(const json& row, int lane) {
  const auto u = spacetime_part<double>(row["u"], 0);
  const auto gamma = view(u).gamma();
  const Vector<double> v_u = row["primitive"]["v"];
  const auto v = contract(gamma, v_u);
  const double p = row["primitive"]["p"];
  const double index = row["parameters"]["adiabatic_index"];
  const double w =
      (row["primitive"]["rho"].get<double>() + index / (index - 1) * p) / (1 - dot(v, v_u));
  return {in_lane<T>(lane, w - p), vector_of([&](int i) { return in_lane<T>(lane, w * v[i]); }),
          symmetric_of(
              [&](int i, int j) { return in_lane<T>(lane, w * v[i] * v[j] + p * gamma(i, j)); })};
}

template <class T, class System>
void check_row(const json& row, int lane) {
  const json& p = row["parameters"];
  const System system{{.kappa1 = p["kappa1"],
                       .kappa2 = p["kappa2"],
                       .e = p["e"],
                       .c = p["c"],
                       .mu = p["mu"],
                       .eta = p["eta"]}};
  const auto u = spacetime_part<T>(row["u"], lane);
  const auto gradient = vector_of([&](int k) { return spacetime_part<T>(row["grad_u"][k], lane); });
  const auto matter = matter_of<T>(row, lane);

  const auto fused = system.source_minus_product(u, gradient, matter);
  const auto source = system.source(u, matter);
  const auto products =
      vector_of([&](int k) { return system.nonconservative_product(u, gradient[k], k); });
  for (int v = 0; v < variable_count<System>; ++v) {
    CAPTURE(System::variables[v]);
    const double expected = row["source_minus_ncp"][fluid_variables + v];
    const T separate = source[v] - products[0][v] - products[1][v] - products[2][v];
    CHECK_NEAR(to_lanes(fused[v])[lane], expected, tolerance);
    CHECK_NEAR(to_lanes(separate)[lane], expected, tolerance);
    CHECK(System::is_frozen(v) == (expected == 0));
  }

  const auto constraints = system.constraints(u, gradient, matter);
  CHECK_NEAR(to_lanes(constraints[0])[lane], row["hamiltonian"].get<double>(), tolerance);
  for (int i = 0; i < 3; ++i) {
    CHECK_NEAR(to_lanes(constraints[1 + i])[lane], row["momentum"][i].get<double>(), tolerance);
  }
}

}  // namespace

TEST_CASE("Z4 has the variables of the reference, in its order") {
  const std::vector<std::string> names = reference()["variables"];
  CHECK(std::vector(names.begin() + fluid_variables, names.end()) ==
        std::vector<std::string>(Z4<>::variables.begin(), Z4<>::variables.end()));
}

TEMPLATE_TEST_CASE("Z4's rates and constraints match the reference", "", double, BatchOf<double>) {
  const json rows = reference()["cases"];
  REQUIRE(rows.size() == 12);
  for (int number = 0; number < 12; ++number) {
    CAPTURE(number);
    const json& row = rows[number];
    const int lane = number % lanes<TestType>;
    const bool driven = row["parameters"]["s"] == 1;
    if (row["parameters"]["slicing"] == "harmonic") {
      (driven ? check_row<TestType, Z4<Harmonic, GammaDriver>>
              : check_row<TestType, Z4<Harmonic, FrozenShift>>)(row, lane);
    } else {
      (driven ? check_row<TestType, Z4<OnePlusLog, GammaDriver>>
              : check_row<TestType, Z4<OnePlusLog, FrozenShift>>)(row, lane);
    }
  }
}
