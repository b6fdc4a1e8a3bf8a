#include <aderz4/scheme/schedule.hpp>

#include <map>
#include <numeric>
#include <span>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/refinement.hpp"

using namespace aderz4;
using namespace aderz4::detail;

namespace {

/// When a task runs. Tasks of different stretches are ordered only by their phase.
struct Moment {
  int phase;
  int stretch;
  int position;

  bool precedes(const Moment& other) const {
    return phase < other.phase ||
           (phase == other.phase && stretch == other.stretch && position < other.position);
  }
};

using Moments = std::map<std::pair<Task::Kind, int>, Moment>;

Moments moments_of(const Schedule& schedule) {
  Moments moments;
  for (int stretch = 0; stretch < static_cast<int>(schedule.stretches.size()); ++stretch) {
    for (int phase = 0; phase < phase_count; ++phase) {
      int position = 0;
      for (const Task task : schedule.stretches[stretch].phases[phase]) {
        REQUIRE(moments.insert({{task.kind, task.index}, {phase, stretch, position++}}).second);
      }
    }
  }
  return moments;
}

/// Lets each pair of threads meet at a random place, and drops the tasks beyond it.
void meet_at_random(const Topology<3>& topology, Schedule& schedule, Random& random) {
  std::size_t taken = 0;
  for (Stretch& stretch : schedule.stretches) {
    const std::size_t count = stretch.portions.size();
    taken = stretch.thread % 2 == 1
                ? count - taken
                : static_cast<std::size_t>(random.uniform(0, static_cast<double>(count + 1)));
    for (const Portion& portion : std::span(stretch.portions).first(taken)) {
      schedule.place(portion);
    }
    stretch.phases[0].resize(stretch.tasks_with(taken));
    plan_rest(topology, taken, stretch);
  }
}

void check_face(const Topology<3>& topology, const Moments& at, int number) {
  const Face& face = topology.faces()[number];
  if (face.beyond == Beyond::finer && topology.is_own(face.cell())) {
    const Moment joined = at.at({Task::join_finer, number});
    CHECK(joined.phase == after_finer);
    CHECK(joined.precedes(at.at({Task::finish_cell, face.cell()})));
  }
  const bool inner = face.beyond == Beyond::cell;
  const auto kind = topology.is_ghost(face.cell()) ? Task::solve_with_ghost : Task::solve_face;
  REQUIRE(at.contains({kind, number}) == inner);
  for (const int cell : face.cells) {
    if (inner && topology.is_own(cell)) {
      CHECK((kind == Task::solve_face || at.at({kind, number}).phase > 0));
      CHECK(at.at({Task::predict_cell, cell}).precedes(at.at({kind, number})));
      CHECK(at.at({kind, number}).precedes(at.at({Task::finish_cell, cell})));
    }
  }
}

}  // namespace

TEST_CASE("a schedule runs each task once, after what it needs, and shares no live slot") {
  Random random(GENERATE(range(0U, 80U)));
  const auto integer = [&](int low, int high) {
    return static_cast<int>(random.uniform(low, high + 1));
  };
  const Mesh<3> mesh{{0, 0, 0}, {1, 1, 1}, {integer(1, 6), integer(1, 5), integer(1, 4)}};
  Topology<3> topology(refinable(mesh, 2, 2),
                       {integer(0, 1) == 1, integer(0, 1) == 1, integer(0, 1) == 1});
  for (int regrids = integer(0, 2); regrids > 0; --regrids) {
    topology = Topology<3>(regridded(topology, random_marks(topology.cell_count(), regrids, 0.01)));
  }
  const int group_size = integer(1, 5);
  const int ranks = integer(1, 3);
  topology = Topology<3>(topology, {topology, ranks, {}}, integer(0, ranks - 1));
  Schedule schedule = make_schedule(topology, integer(1, 5), group_size);
  meet_at_random(topology, schedule, random);
  for (const Stretch& stretch : schedule.stretches) {
    const CellSpan cells = stretch.with(stretch.taken);
    const int level = topology.cells()[cells.begin].level;
    CHECK((cells.begin - topology.level_begin(level)) % group_size == 0);
    CHECK(topology.cells()[cells.end - 1].level == level);
  }
  const Moments at = moments_of(schedule);

  for (int face = 0; face < static_cast<int>(topology.faces().size()); ++face) {
    check_face(topology, at, face);
  }
  std::vector<int> in_turn(topology.cell_count());
  std::iota(in_turn.begin(), in_turn.end(), 0);
  std::sort(in_turn.begin(), in_turn.end(), [&](int a, int b) {
    return at.at({Task::predict_cell, a}).position < at.at({Task::predict_cell, b}).position;
  });
  using FreeFrom = std::map<std::pair<int, int>, Moment>;  // by stretch and slot
  FreeFrom surfaces;
  FreeFrom traces;
  for (const int cell : in_turn) {
    const Slots& slots = schedule.slots[cell];
    const Moment predicted = at.at({Task::predict_cell, cell});
    const auto occupy = [&](FreeFrom& free_from, int slot, int slot_count, Moment until) {
      REQUIRE(slot < slot_count);
      if (const auto earlier = free_from.find({slots.stretch, slot}); earlier != free_from.end()) {
        CHECK(earlier->second.precedes(predicted));
      }
      free_from[{slots.stretch, slot}] = until;
    };
    const Stretch& stretch = schedule.stretches[slots.stretch];
    CHECK(predicted.precedes(at.at({Task::finish_cell, cell})));
    CHECK((!is_on_frontier(topology, cell) ||
           predicted.precedes(at.at({Task::leave_frontier, slots.stretch}))));
    occupy(surfaces, slots.surface, stretch.surface_slots, at.at({Task::finish_cell, cell}));
    for (int side = 0; side < 6; ++side) {
      const auto solved = at.find({Task::solve_face, topology.cells()[cell].faces[side]});
      if (slots.traces[side] != in_message) {
        occupy(traces, slots.traces[side], stretch.trace_slots,
               solved == at.end() ? predicted : solved->second);
      }
    }
  }
}

TEST_CASE("traces are kept for a surface of cells, not for the volume") {
  const Topology<3> topology({{0, 0, 0}, {1, 1, 1}, {32, 32, 32}}, {false, false, false});
  const Stretch stretch = make_schedule(topology, 1, 1).stretches[0];
  CHECK(stretch.surface_slots < 2 * 32 * 32);
  CHECK(stretch.trace_slots < 3 * 32 * 32);
}
