// Any number of ranks gives the bits of one, and an error on one of them reaches all.
#include "support/ranks.hpp"

#include <aderz4/aderz4.hpp>

#include <bit>
#include <set>
#include <stdexcept>

#include "support/catch.hpp"
#include "support/fluids.hpp"
#include "support/refinement.hpp"

using namespace aderz4;

namespace {

using BalancedFluid = WellBalanced<FlatFluid>;
using Findings = std::vector<std::uint64_t>;

/// A mesh with sides, an excision and levels that are drawn at random.
template <int Dim>
struct Trial {
  Mesh<Dim> mesh = unit_box<Dim>(1);
  std::array<int, Dim> sides{};
  int ranks;
  int threads;

  Trial(unsigned seed, int most_cells, int most_levels) {
    Random random(seed);
    const auto integer = [&](int low, int high) {
      return static_cast<int>(random.uniform(low, high + 1));
    };
    Box<Dim> hole{};
    for (int d = 0; d < Dim; ++d) {
      mesh.cells[d] = integer(d == 0 ? 2 : 1, most_cells);
      sides[d] = integer(0, 2);
      hole.lower[d] = 1.0 * integer(0, mesh.cells[d] - 1) / mesh.cells[d];
      hole.upper[d] = hole.lower[d] + (d == 0 ? 1.0 : integer(1, 3)) / mesh.cells[d];
    }
    mesh.excision = integer(0, 1) == 1 ? std::optional(hole) : std::nullopt;
    mesh.refinement = {integer(2, 3), integer(0, most_levels)};
    ranks = integer(2, 9);
    threads = integer(1, 3);
    if (mesh.excision && mesh.refinement.max_level > 0 && seed % 4 < 2) {
      move_excision_to_level_1();
    }
  }

  void move_excision_to_level_1() {
    Box<Dim>& hole = mesh.excision.value();
    for (int d = 0; d < Dim; ++d) {
      hole.upper[d] = std::min(hole.upper[d], 1.0) - 1.0 / mesh.refinement.factor / mesh.cells[d];
    }
    mesh.refinement.boxes = {{hole.lower, hole.upper}};
  }

  template <class Boundaries>
  Boundaries boundaries() const {
    Boundaries all{Outflow{}};
    for (int side = 0; side < 2 * Dim; ++side) {
      if (sides[side / 2] == 1) {
        all.set(static_cast<Side>(side), Periodic{});
      } else if constexpr (requires { all.set(Side::x_lower, Mirror{}); }) {
        all = sides[side / 2] == 2 ? all.set(static_cast<Side>(side), Mirror{}) : all;
      }
    }
    return all.set_excision(Outflow{});
  }
};

template <class System, int Dim>
Findings findings_of(const Fields<System, Dim>& fields, const Fields<System, Dim>& reference) {
  const auto first = [](const auto& u) { return u[0]; };
  const auto [lowest, highest] = extrema(fields, first);
  std::vector<double> numbers{fields.time(), integral(fields, first), lowest, highest,
                              deviation(fields, reference).l2};
  const Line line{{0, 0.1, 0.2}, {1, 0.9, 0.7}};
  for (const auto& point : line_cut(fields, line, 9)) {
    numbers.insert(numbers.end(), {point.state[0], fields.evaluate(point.position)[1]});
  }
  for (const auto& row : probe(fields, points_on(line, 5), {"level", "limited"})) {
    numbers.insert(numbers.end(), row.begin(), row.end());
  }
  const Image image = sample_image(fields, {{System::variables[0]}, {}, 2, 0});
  for (const double pixel : fields.communicator().gather(image.values[0])) {
    numbers.push_back(pixel);
  }
  for (const Repair& repair : fields.repairs().first) {
    numbers.insert(numbers.end(), {repair.time, repair.position[0]});
  }
  Findings all{state_hash(fields), static_cast<std::uint64_t>(fields.repairs().count),
               static_cast<std::uint64_t>(fields.communicator().sum(fields.cell_count()))};
  std::transform(numbers.begin(), numbers.end(), std::back_inserter(all),
                 [](double number) { return std::bit_cast<std::uint64_t>(number); });
  return all;
}

template <class Solver>
void check_same_bits(const auto& system, const auto& data, int most_cells, int most_levels) {
  const unsigned seed = GENERATE(range(0U, 12U));
  const Trial<Solver::dimension> trial(seed, most_cells, most_levels);
  CAPTURE(seed, trial.mesh.cells, trial.ranks, trial.mesh.refinement.max_level);
  const auto at_random = at_random_places(0.3 / detail::power(2, Solver::dimension));
  const auto run = [&](const Communicator& ranks) {
    Solver solver{
        system,
        trial.mesh,
        trial.template boundaries<typename Solver::Boundaries>(),
        {.threads = trial.threads, .mode_damping = seed % 2 * 0.1, .communicator = ranks}};
    if (trial.mesh.refinement.max_level > 0 && seed % 3 == 0) {
      solver.regrid_every(2, GradientCriterion{[](const auto& u) { return u[0]; }, 0.3});
    } else if (trial.mesh.refinement.max_level > 0) {
      solver.regrid_every(2, at_random);
    }
    solver.initialize(data);
    solver.advance_to(10, stop_after(7));
    const typename Solver::Fields before = solver;
    solver.step();
    Findings found = findings_of(solver, before);
    if (trial.mesh.refinement.max_level > 0 && !solver.has_limiter()) {
      solver.regrid_before_steps_of(trial.mesh.refinement.max_level, at_random);
      solver.advance_to(10, stop_after(10));
      found.push_back(state_hash(solver));
    }
    return found;
  };
  const Findings expected = run({});
  for (const Findings& found : on_ranks<Findings>(trial.ranks, run)) {
    CHECK(found == expected);
  }
}

/// The message with which all ranks end, which must be that of an Exception.
template <class Exception>
std::string shared_message(const std::function<void(const Communicator&)>& body) {
  std::set<std::string> messages;
  for (const std::exception_ptr& failure : failures_on_ranks(4, body)) {
    REQUIRE(failure);
    try {
      std::rethrow_exception(failure);
    } catch (const Exception& error) {
      messages.insert(error.what());
    }
  }
  REQUIRE(messages.size() == 1);
  return *messages.begin();
}

}  // namespace

TEST_CASE("Ranks give the bits of one rank, with DG on random meshes") {
  SECTION("1D") {
    check_same_bits<AderDGSolver<Acoustics, 2, 1>>(Acoustics{}, SoundWave<1>{}, 30, 3);
  }
  SECTION("2D") {
    check_same_bits<AderDGSolver<Acoustics, 4, 2>>(Acoustics{}, SoundWave<2>{}, 7, 2);
  }
  SECTION("3D") {
    check_same_bits<AderDGSolver<Acoustics, 1, 3>>(Acoustics{}, SoundWave<3>{}, 5, 1);
  }
  SECTION("with vacuum and matter in the lanes of one group") {
    check_same_bits<AderDGSolver<FlatFluid, 1, 1>>(flat_fluid(), Blast{0}, 30, 1);
  }
  SECTION("with repairs") {
    check_same_bits<AderDGSolver<FlatFluid, 3, 1>>(flat_fluid(), Blast{1e-4}, 30, 1);
  }
}

TEST_CASE("Ranks give the bits of one rank, with regrids within the steps of many levels") {
  const int size = GENERATE(2, 3, 7);
  const auto run = [](const Communicator& ranks) {
    AderDGSolver<Acoustics, 3, 2> solver{
        {}, refinable(unit_box<2>(5), 2, 4), Periodic{}, {.threads = 2, .communicator = ranks}};
    solver.regrid_before_steps_of(3, at_random_places(0.02));
    solver.initialize(SoundWave<2>{});
    solver.advance_to(10, stop_after(4));
    return state_hash(solver);
  };
  CHECK(on_ranks<std::uint64_t>(size, run) == std::vector(size, run({})));
}

TEST_CASE("Ranks give the bits of one rank, with the limiter on random meshes") {
  const DensityWave at_rest{.v = {}, .k = {1, 1, 0}};
  SECTION("1D") {
    check_same_bits<AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<TVD<MC>>>>(flat_fluid(),
                                                                                 Blast{0}, 30, 2);
  }
  SECTION("2D") {
    check_same_bits<AderDGSolver<FlatFluid, 2, 2, HLL, SubcellLimiter<AderWENO>>>(flat_fluid(),
                                                                                  Blast{}, 7, 2);
  }
  SECTION("well-balanced") {
    check_same_bits<AderDGSolver<BalancedFluid, 2, 2, HLL, SubcellLimiter<AderWENO>>>(
        BalancedFluid{flat_fluid(), at_rest}, Blast{}, 7, 1);
  }
}

TEST_CASE("Ranks give the bits of one rank, with finite volumes on random meshes") {
  const DensityWave at_rest{.v = {}, .k = {1, 1, 0}};
  SECTION("1D") {
    check_same_bits<AderFVSolver<FlatFluid, TVD<Minmod>, 1>>(flat_fluid(), Blast{0}, 3000, 0);
  }
  SECTION("2D") {
    check_same_bits<AderFVSolver<FlatFluid, AderWENO, 2>>(flat_fluid(), Blast{}, 40, 0);
  }
  SECTION("well-balanced") {
    check_same_bits<AderFVSolver<BalancedFluid, AderWENO, 2>>(BalancedFluid{flat_fluid(), at_rest},
                                                              Blast{}, 20, 0);
  }
}

TEST_CASE("A regrid shares the cells out anew, by their cost") {
  using Solver = AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<TVD<MC>>>;
  const auto cells = on_ranks<std::array<int, 3>>(2, [](const Communicator& ranks) {
    const auto always_on = [](const Box<3>& cell) { return cell.upper[0] <= 0.25; };
    Solver solver{flat_fluid(),
                  refinable(unit_box<1>(400), 2, 1),
                  Outflow{},
                  {.threads = 1, .limiter = {.always_on = always_on}, .communicator = ranks}};
    solver.initialize(DensityWave{});
    const int before = solver.cell_count();
    solver.regrid([](const auto& fields, int cell) {
      return fields.bounds(cell).lower[0] > 0.75 ? Mark::refine : Mark::keep;
    });
    int fine = 0;
    for (int cell = 0; cell < solver.cell_count(); ++cell) {
      fine += solver.level(cell);
    }
    return std::array{before, fine, solver.total_cell_count()};
  });
  CHECK(cells[0][0] < 150);
  CHECK(cells[0][0] + cells[1][0] == 400);
  CHECK_NEAR(cells[0][1], 100, 2);
  CHECK(cells[1][2] == 500);
}

TEST_CASE("An error on one rank reaches all as the same exception") {
  using Solver = AderDGSolver<Acoustics, 3, 2>;
  const auto make = [](const Communicator& ranks, const Solver::Boundaries& sides = Outflow{}) {
    Solver solver{{}, with_refined_box<2>(8, 2), sides, {.threads = 2, .communicator = ranks}};
    solver.initialize(SoundWave<2>{});
    return solver;
  };
  const auto in_corner = [](const auto& x) { return x[0] > 0.9 && x[1] > 0.9; };
  const auto contains = [](const std::string& text, const char* part) {
    CAPTURE(text);
    CHECK(text.find(part) != std::string::npos);
  };

  SECTION("a NaN in a step, which names the same origin as one rank does") {
    const auto run = [&](const Communicator& ranks) {
      AderDGSolver<Runaway, 2, 2> solver{
          {}, unit_box<2>(6), Periodic{}, {.max_time_step = 0.01, .communicator = ranks}};
      solver.initialize([](const Vector<double>& x, double /*t*/) {
        return std::array{0.0, x[0] + 2 * x[1]};
      });
      solver.advance_to(10);
    };
    check_throws<NonFiniteState>([&] { run({}); }, {shared_message<NonFiniteState>(run).c_str()});
  }
  SECTION("a NaN that the host has written") {
    contains(shared_message<NonFiniteState>([&](const Communicator& ranks) {
               Solver solver = make(ranks);
               solver.step();
               solver.field("vy")(0, 0) = ranks.rank() == 2 ? std::nan("") : 0;
               solver.step();
             }),
             "vy is not finite");
  }
  SECTION("initial data") {
    contains(shared_message<InvalidInitialData>([&](const Communicator& ranks) {
               make(ranks).initialize([&](const Vector<double>& x, double /*t*/) {
                 return std::array{in_corner(x) ? std::nan("") : 0, 0.0, 0.0, 0.0};
               });
             }),
             "p = nan");
  }
  SECTION("a boundary condition, before or after the messages have left") {
    const double height = GENERATE(0.0, 0.5, 0.9);
    const auto wall = [&](const BoundaryPoint<Acoustics>& point) {
      if (point.time > 0.02 && point.position[0] > 0.9 && point.position[1] > height) {
        throw std::domain_error("the host's own");
      }
      return point.inside;
    };
    CHECK(shared_message<Error>([&](const Communicator& ranks) {
            make(ranks, wall).advance_to(1);
          }) == "the host's own");
  }
  SECTION("an observer, while the others are in a norm") {
    CHECK(shared_message<FileError>([&](const Communicator& ranks) {
            make(ranks).advance_to(1, [&](const auto& solver) {
              if (ranks.rank() == 1 && solver.steps() == 2) {
                throw FileError("disk full");
              }
              error_norms(solver, SoundWave<2>{}, "p");
            });
          }) == "disk full");
  }
  SECTION("each kind that the library has, which keeps its type") {
    const auto check = [&]<class... Kinds>(const Kinds&... errors) {
      const auto thrown = [&]<class Kind>(const Kind& error) {
        return shared_message<Kind>([&](const Communicator& ranks) {
          ranks.together([&] { return ranks.rank() == 2 ? throw error : 0; });
        });
      };
      CHECK(std::vector{thrown(errors)...} == std::vector<std::string>{errors.what()...});
    };
    check(InvalidInitialData("a"), NotAnEquilibrium("b"), CorruptCheckpoint("c"), NoRingdown("d"),
          NonFiniteState("e", {1, 2, 3}, 4));
  }
  SECTION("a criterion, after which the solver goes on") {
    const auto hashes = on_ranks<std::uint64_t>(4, [&](const Communicator& ranks) {
      Solver solver = make(ranks);
      try {
        solver.regrid([&](const auto& fields, int cell) {
          return in_corner(fields.bounds(cell).upper) ? throw std::bad_alloc() : Mark::refine;
        });
      } catch (const std::bad_alloc&) {
        solver.step();
      }
      return state_hash(solver);
    });
    Solver alone = make({});
    alone.step();
    CHECK(hashes == std::vector(4, state_hash(alone)));
  }
  SECTION("a mesh that differs, and one that does not fit") {
    contains(shared_message<InvalidInput>([](const Communicator& ranks) {
               Solver({}, unit_box<2>(ranks.rank() == 3 ? 5 : 4), Periodic{},
                      {.communicator = ranks});
             }),
             "all ranks must give the same mesh");
    contains(shared_message<InvalidInput>([](const Communicator& ranks) {
               Solver({}, unit_box<2>(4), Periodic{},
                      {.memory_limit = ranks.rank() == 2 ? 1 : 1e9, .communicator = ranks});
             }),
             "on each of 4 ranks, needs about");
  }
}

TEST_CASE("An observer that stops one rank stops all") {
  const auto steps = on_ranks<std::int64_t>(3, [](const Communicator& ranks) {
    AderDGSolver<Acoustics, 3, 2> solver{{}, unit_box<2>(4), Periodic{}, {.communicator = ranks}};
    solver.advance_to(100, stop_after(5 - ranks.rank()));
    return solver.steps();
  });
  CHECK(steps == std::vector<std::int64_t>(3, 3));
}
