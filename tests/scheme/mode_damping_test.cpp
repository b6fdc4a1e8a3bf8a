#include <aderz4/analysis/norms.hpp>
#include <aderz4/solver/ader_dg_solver.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"

using namespace aderz4;

namespace {

struct Still {
  static constexpr std::array variables{"u"};

  template <class T>
  std::array<T, 1> source(const std::array<T, 1>& /*u*/) const {
    return {T(0)};
  }
  template <class T>
  Speeds<T> speeds(const std::array<T, 1>& /*u*/, int /*direction*/) const {
    return {T(0), T(0)};
  }
};

}  // namespace

TEMPLATE_TEST_CASE(
    "Mode damping takes the highest mode of each direction at its rate, and no other", "", double,
    Scalar<double>) {
  const auto exact = [](const Vector<double>& x, double t) {
    const auto mode = [t](double s) { return (6 * s * s - 6 * s + 1) * std::exp(-0.7 * t); };
    return std::array{(1 + x[0] + mode(x[0])) * (2 - x[1] + 3 * mode(x[1]))};
  };
  using Solver = AderDGSolver<Still, 2, 2, HLL, NoLimiter, TestType>;
  Solver solver{{}, unit_box<2>(1), Periodic{}, {.max_time_step = 0.1, .mode_damping = 0.7}};
  solver.initialize(exact);
  solver.advance_to(2);
  CHECK(error_norms(solver, exact, "u").linf < 1e-13);
  check_throws<InvalidInput>([] { Solver({}, unit_box<2>(1), Periodic{}, {.mode_damping = -1}); },
                             {"mode_damping = -1"});
}

TEST_CASE("Mode damping keeps the order N + 1 of a wave") {
  const auto error = [](int cells) {
    AderDGSolver<Acoustics, 2, 1> solver{{}, unit_box<1>(cells), Periodic{}, {.mode_damping = 1}};
    solver.initialize(SoundWave<1>{});
    solver.advance_to(1);
    return error_norms(solver, SoundWave<1>{}, "p").l2;
  };
  CHECK(observed_order(error, 16, 32) > 2.9);
}
