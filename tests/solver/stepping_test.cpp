// Time steps, observers, and runs that fail.
#include <aderz4/analysis/state_hash.hpp>
#include <aderz4/solver/ader_dg_solver.hpp>

#include <limits>
#include <vector>

#include "support/catch.hpp"
#include "support/model_systems.hpp"

using namespace aderz4;

namespace {

using Solver = AderDGSolver<Acoustics, 3, 2>;
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

Solver sound(const SolverSettings& settings = {}) {
  Solver solver{{}, {{0, 0}, {1, 1}, {4, 6}}, Periodic{}, settings};
  solver.initialize(SoundWave<2>{});
  return solver;
}

}  // namespace

TEST_CASE("the step is cfl 2/((N+1)(N+2)) over the crossing rate of the current state") {
  CHECK_NEAR(sound().stable_time_step(), 0.9 * 0.1 / (4 + 6), 1e-17);
  CHECK_NEAR(sound({.cfl = 0.5}).stable_time_step(), 0.5 * 0.1 / (4 + 6), 1e-17);
  CHECK(sound({.max_time_step = 1e-3}).stable_time_step() == 1e-3);

  AderDGSolver<Burgers, 2, 1> burgers{{}, unit_box<1>(5), Periodic{}, {.threads = 2}};
  burgers.field("u").fill(1);
  burgers.step();
  burgers.field("u")(4, 2) = -3;
  CHECK_NEAR(burgers.stable_time_step(), 0.9 / 6 / (3 * 5), 1e-17);
}

TEST_CASE("observers see each of their times once, however the run is split") {
  Solver solver = sound();
  std::vector<double> times;
  std::int64_t calls = 0;
  const auto log_time = every(0.1, [&](const Solver& s) { times.push_back(s.time()); });
  for (const double end : {0.25, 0.3, 0.3, 0.7}) {
    solver.advance_to(end, log_time, [&](const Solver& /*s*/) { ++calls; });
    CHECK(solver.time() == end);
  }
  REQUIRE(times.size() == 8);
  for (int k = 0; k < 8; ++k) {
    CHECK_NEAR(times[k], 0.1 * k, 1e-15);
  }
  CHECK(calls == solver.steps() + 1);
}

TEST_CASE("an observer can stop a run, and a host's own loop gives the same state") {
  Solver observed = sound();
  observed.advance_to(10, stop_after(7));
  CHECK(observed.steps() == 7);
  Solver stepped = sound();
  for (int i = 0; i < 7; ++i) {
    stepped.step();
  }
  CHECK(stepped.time() == observed.time());
  CHECK(state_hash(stepped) == state_hash(observed));
}

TEST_CASE("solvers run side by side inside a host's parallel region") {
  std::array<std::uint64_t, 2> hashes{};
  detail::parallel_for(2, 2, [&](int i) {
    Solver solver = sound({.threads = 3});
    solver.advance_to(0.1);
    hashes[i] = state_hash(solver);
  });
  Solver alone = sound({.threads = 1});
  alone.advance_to(0.1);
  CHECK(hashes == std::array{state_hash(alone), state_hash(alone)});
}

TEST_CASE("bad settings and times are refused with their values") {
  check_throws<InvalidInput>([] { sound({.cfl = 1.5}); }, {"cfl = 1.5", "at most 1"});
  check_throws<InvalidInput>([] { sound({.cfl = 0}); }, {"cfl = 0"});
  check_throws<InvalidInput>([] { sound({.cfl = not_a_number}); }, {"cfl = nan"});
  check_throws<InvalidInput>([] { sound({.max_time_step = -1}); }, {"max_time_step = -1"});
  check_throws<InvalidInput>([] { sound({.threads = -2}); }, {"threads = -2"});
  check_throws<InvalidInput>([] { sound().advance_to(-1); }, {"end time = -1"});
  check_throws<InvalidInput>([] { sound().advance_to(not_a_number); }, {"end time = nan"});
  check_throws<InvalidInput>([] { sound().step_towards(0); }, {"end time = 0"});
  check_throws<InvalidInput>([] { every(0, [](const Solver& /*s*/) {}); }, {"interval = 0"});
}

TEST_CASE("a step too small to advance the time is an error") {
  Solver solver = sound();
  solver.initialize(SoundWave<2>{}, 1e17);
  check_throws<Error>([&] { solver.step(); }, {"no longer advances"});
}

TEST_CASE("a run that blows up names the variable, the place and the time") {
  const int threads = GENERATE(1, 2, 3);
  AderDGSolver<Runaway, 2, 2> solver{
      {}, unit_box<2>(4), Periodic{}, {.max_time_step = 0.01, .threads = threads}};
  solver.initialize([](const Vector<double>& x, double /*t*/) {
    return std::array{1.0, x[0] > 0.75 && x[1] > 0.25 && x[1] < 0.5 ? 2.0 : 0.1};
  });
  try {
    solver.advance_to(1);
    FAIL("the run went on");
  } catch (const NonFiniteState& error) {
    CHECK(error.variable() == "u");
    CHECK_NEAR(error.position()[0], 0.875, 0.125);
    CHECK_NEAR(error.position()[1], 0.375, 0.125);
    CHECK_NEAR(error.time(), 0.52, 0.025);
  }
  check_throws<Error>([&] { solver.advance_to(1); }, {"the last step failed"});
}
