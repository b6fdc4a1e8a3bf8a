#include <aderz4/aderz4.hpp>
#include <aderz4/io/checkpoint.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"
#include "support/random.hpp"
#include "support/ranks.hpp"
#include "support/refinement.hpp"
#include "support/scratch_directory.hpp"

using namespace aderz4;

namespace {

using LimitedTube = AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<>>;

LimitedTube blast_with_a_repair(int cells) {
  LimitedTube solver{flat_fluid(), unit_box<1>(cells), Outflow{}};
  solver.initialize(Blast{});
  solver.advance_to(0.05);
  xt::row(solver.field("E"), cells - 1) = -1;
  solver.step();
  return solver;
}

}  // namespace

TEST_CASE("A checkpoint holds the state, the subcells, the repairs and the host's bytes") {
  const ScratchDirectory directory;
  LimitedTube first = blast_with_a_repair(12);
  REQUIRE((first.limited_cell_count() > 0 && first.repairs().count > 0));
  const Attachments attachments{{"<a> & 'b'", std::string("x\0\xFF", 3)}, {"empty", ""}};
  write_checkpoint(directory / "c.h5", first, attachments);

  const Checkpoint checkpoint(directory / "c.h5");
  CHECK(checkpoint.attachments() == attachments);
  LimitedTube second{flat_fluid(), unit_box<1>(12), Outflow{}, {.threads = 3}};
  checkpoint.restore(second);
  CHECK(second.repairs().count == first.repairs().count);
  CHECK(std::ranges::equal(
      second.repairs().first, first.repairs().first, [](const Repair& a, const Repair& b) {
        return a.time == b.time && a.position == b.position && a.cause == b.cause;
      }));
  first.advance_to(0.2);
  second.advance_to(0.2);
  CHECK(second.steps() == first.steps());
  CHECK(state_hash(second) == state_hash(first));
}

TEST_CASE("A checkpoint brings back the cells of a regrid, also when the next is due") {
  const ScratchDirectory directory;
  const auto adaptive = [](int threads, int factor = 3, int max_level = 2) {
    LimitedTube solver{flat_fluid(),
                       refinable(unit_box<1>(12), factor, max_level),
                       Mirror{},
                       {.threads = threads}};
    solver.regrid_every(4, at_random(0.25));
    return solver;
  };
  LimitedTube first = adaptive(1);
  first.initialize(Blast{});
  first.advance_to(1, stop_after(GENERATE(11, 12, 13)));
  REQUIRE(first.level(first.cell_count() - 1) == 2);
  write_checkpoint(directory / "c.h5", first);
  const Checkpoint checkpoint(directory / "c.h5");

  LimitedTube second = adaptive(GENERATE(1, 2, 3));
  checkpoint.restore(second);
  CHECK(state_hash(second) == state_hash(first));
  first.advance_to(0.5);
  second.advance_to(0.5);
  CHECK(state_hash(second) == state_hash(first));

  const auto refuses = [&](LimitedTube solver, const char* text) {
    check_throws<InvalidInput>([&] { checkpoint.restore(solver); }, {text});
    CHECK(solver.cell_count() == 12);
  };
  refuses(adaptive(1, 2), "refinement_factor = 3, but the solver has 2");
  refuses(adaptive(1, 3, 1), "level 2, but the solver's finest is 1");
}

TEST_CASE("A checkpoint of some ranks goes on, bit for bit, on any others") {
  const ScratchDirectory directory;
  const auto run = [&](int count, bool restores, std::int64_t last_step) {
    return on_ranks<std::uint64_t>(count, [&](const Communicator& ranks) {
      LimitedTube solver{flat_fluid(),
                         refinable(unit_box<1>(6), 3, 2),
                         Mirror{},
                         {.threads = 1, .communicator = ranks}};
      solver.regrid_every(4, at_random_places(0.25));
      if (restores) {
        Checkpoint(directory / "c.h5", ranks).restore(solver);
      } else {
        solver.initialize(Blast{});
      }
      solver.advance_to(1, stop_after(last_step));
      write_checkpoint(directory / "c.h5", solver);
      return state_hash(solver);
    })[0];
  };
  const std::uint64_t unbroken = run(1, false, 14);
  run(GENERATE(1, 3, 40), false, 6);
  CHECK(run(GENERATE(1, 4), true, 14) == unbroken);
}

TEST_CASE("A checkpoint of another solver is refused with the difference") {
  const ScratchDirectory directory;
  write_checkpoint(directory / "c.h5", blast_with_a_repair(12));
  const auto refuses = [&](auto solver, std::initializer_list<const char*> parts) {
    solver.initialize(Blast{});
    const auto before = state_hash(solver);
    check_throws<InvalidInput>([&] { Checkpoint(directory / "c.h5").restore(solver); }, parts);
    CHECK(state_hash(solver) == before);
  };
  refuses(LimitedTube{flat_fluid(), {{0}, {2}, {10}}, Periodic{}},
          {"mesh_cells = [12], but the solver has [10]", "mesh_upper", "periodic"});
  refuses(AderDGSolver<FlatFluid, 1, 1>{flat_fluid(), unit_box<1>(12), Outflow{}},
          {"degree = 3, but the solver has 1"});
  refuses(AderDGSolver<FlatFluid, 3, 1>{flat_fluid(), unit_box<1>(12), Outflow{}}, {"no limiter"});
}

TEST_CASE("Any flipped bit or lost byte makes a checkpoint corrupt") {
  const ScratchDirectory directory;
  write_checkpoint(directory / "c.h5", blast_with_a_repair(4));
  const std::string whole = directory.read("c.h5");
  Random random(3);
  for (std::size_t k = 0; k < 400; ++k) {
    const auto anywhere =
        static_cast<std::size_t>(random.uniform(0, static_cast<double>(whole.size())));
    const std::size_t place = k < 100 ? k : anywhere;
    std::string flipped = whole;
    flipped[place] = static_cast<char>(flipped[place] ^ (1 << k % 8));
    for (const std::string& damaged : {flipped, whole.substr(0, place)}) {
      CHECK_THROWS_AS(Checkpoint(directory.write("damaged.h5", damaged)), CorruptCheckpoint);
    }
  }
}

TEST_CASE("A checkpoint that cannot be written leaves the old one") {
  const ScratchDirectory directory;
  LimitedTube solver = blast_with_a_repair(4);
  write_checkpoint(directory / "c.h5", solver);
  const std::string before = directory.read("c.h5");
  solver.step();
  std::filesystem::create_symlink("/dev/full", directory / "c.h5.partial");
  check_throws<FileError>([&] { write_checkpoint(directory / "c.h5", solver); },
                          {"c.h5", "No space left"});
  CHECK(directory.read("c.h5") == before);
}

TEST_CASE("The root lays out the rows of all ranks without the memory for them") {
  auto file = detail::Hdf5File::create("large.h5");
  const std::size_t first = file.reserve<double>("first", {1000, 1000});
  CHECK(file.reserve<double>("second", {1000, 1000}) == first + 8'000'000);
  CHECK(file.take_image().size() < 100'000);
}
