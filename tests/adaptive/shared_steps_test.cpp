// Levels that share a step because a source is fast, and cells that are limited by choice.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"
#include "support/ranks.hpp"
#include "support/refinement.hpp"

using namespace aderz4;

namespace {

/// Sound whose variables all decay at a rate, so that e^(rate t) u is plain sound. The last
/// variable is only carried along x, and so is conserved.
struct FadingSound {
  static constexpr std::array variables{"p", "v", "dye"};
  double rate;

  template <class T>
  std::array<T, 3> flux(const std::array<T, 3>& u, int /*direction*/) const {
    return {u[1], u[0], u[2]};
  }
  template <class T>
  std::array<T, 3> source(const std::array<T, 3>& u) const {
    return {-rate * u[0], -rate * u[1], T(0)};
  }
  template <class T>
  Speeds<T> speeds(const std::array<T, 3>& /*u*/, int /*direction*/) const {
    return {T(-1), T(1)};
  }
  double fastest_rate() const { return rate; }

  std::array<double, 3> operator()(const Vector<double>& x, double t) const {
    const double wave = std::sin(two_pi * (x[0] - t));
    return {std::exp(-rate * t) * wave, std::exp(-rate * t) * wave, 2 + wave};
  }
};

using Fading = AderDGSolver<FadingSound, 3, 1, HLL, SubcellLimiter<>>;

}  // namespace

TEST_CASE("A solver counts the steps of its cells by level") {
  Fading solver{
      {0},
      {.lower = {0}, .upper = {1}, .cells = {8}, .refinement = {.boxes = {{{0.25}, {0.5}, 1}}}},
      Periodic{}};
  solver.initialize(FadingSound{0});
  solver.advance_to(1, stop_after(5));
  CHECK(solver.tally()->cell_updates == std::vector<std::int64_t>{5L * 6, 10L * 4});
}

TEST_CASE("Coarse levels share the first step that a source allows") {
  const int factor = GENERATE(2, 3);
  const double of_waves = 0.9 * 0.1 / 8;
  const auto solver_with = [&](double rate) {
    Fading solver{{rate}, with_refined_box<1>(8, factor, 3), Periodic{}};
    solver.initialize(FadingSound{rate});
    solver.step();
    return solver;
  };
  const Fading unhindered = solver_with(0.99 / of_waves);
  const Fading held_back = solver_with(1.01 / of_waves);
  CHECK_NEAR(unhindered.time(), of_waves, 1e-16);
  CHECK_NEAR(held_back.time(), of_waves / factor, 1e-16);
  CHECK(held_back.node_updates_per_step() <
        1.1 * static_cast<double>(unhindered.node_updates_per_step()) / factor);
  CHECK_NEAR(solver_with(1e5).time(), 1e-5, 1e-20);
  CHECK(solver_with(1e5).node_updates_per_step() == held_back.node_count());
  Fading cut_short = held_back;
  cut_short.step_towards(held_back.time() * (1 + 0.99 / factor));
  CHECK(cut_short.node_updates_per_step() < held_back.node_updates_per_step());
  check_throws<InvalidInput>([&] { solver_with(-1); }, {"fastest_rate = -1"});
}

TEST_CASE("Shared steps are stable, keep the order, and conserve with and without the limiter") {
  const int factor = GENERATE(2, 3);
  const double rate_by_cells = GENERATE(11.0, 12.0, 22.0, 40.0, 500.0);
  const auto error = [&](int cells, bool limits) {
    const FadingSound system{rate_by_cells * cells};
    Fading solver{system,
                  with_refined_box<1>(cells, factor, 2),
                  Periodic{},
                  {.limiter = {.size_tolerance = 1e9}}};
    solver.always_on(
        [=](const auto& fields, int cell) { return limits && (cell + fields.steps()) % 3 == 0; });
    solver.initialize(system);
    const double dye = integral(solver, "dye");
    solver.advance_to(0.3);
    CHECK_NEAR(integral(solver, "dye"), dye, 1e-13);
    CHECK(error_norms(solver, system, "p").linf < 1e-7);  // short waves fade more slowly
    return error_norms(solver, system, "dye").l2;
  };
  CHECK(observed_order([&](int cells) { return error(cells, false); }, 8, 16) > 3.7);
  CHECK(error(16, true) < 1e-2);
}

TEST_CASE("always_on sees the time and the fields, on any ranks") {
  const auto run = [](const Communicator& ranks) {
    const FadingSound system{200};
    Fading solver{system,
                  with_refined_box<1>(16, 2, 2),
                  Periodic{},
                  {.threads = 1, .limiter = {.size_tolerance = 1e9}, .communicator = ranks}};
    solver.always_on([](const auto& fields, int cell) {
      return fields.time() < 0.2 && fields.state(cell, 0)[2] > 2.9;
    });
    solver.initialize(system);
    std::vector<std::uint64_t> found;
    for (const double time : {0.0, 0.15, 0.3}) {
      solver.advance_to(time);
      const double crest = probe(solver, {{0.25 + time, 0, 0}}, {"limited"})[0][0];
      const double trough = probe(solver, {{std::fmod(0.75 + time, 1), 0, 0}}, {"limited"})[0][0];
      found.push_back(static_cast<std::uint64_t>(crest + 2 * trough));
    }
    found.push_back(state_hash(solver));
    return found;
  };
  const auto alone = run({});
  CHECK(std::vector(alone.begin(), alone.end() - 1) == std::vector<std::uint64_t>{1, 1, 0});
  CHECK(on_ranks<std::vector<std::uint64_t>>(5, run)[2] == alone);
}

TEST_CASE("The settings' always_on is asked anew at each step") {
  bool limits = false;
  Fading solver{{0},
                unit_box<1>(16),
                Periodic{},
                {.limiter = {.size_tolerance = 1e9,
                             .always_on = [&](const Box<3>& /*cell*/) { return limits; }}}};
  solver.initialize(FadingSound{0});
  solver.step();
  CHECK(solver.limited_cell_count() == 0);
  limits = true;
  solver.step();
  CHECK(solver.limited_cell_count() == 16);
  AderDGSolver<FlatFluid, 3, 1> unlimited{flat_fluid(), unit_box<1>(4), Periodic{}};
  check_throws<InvalidInput>([&] { unlimited.always_on({}); }, {"SubcellLimiter"});
}
