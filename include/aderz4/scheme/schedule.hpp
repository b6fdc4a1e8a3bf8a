// The order of the work in a step.
//
// A face is solved as soon as both its cells are predicted, and a cell is finished as soon as all
// its faces are solved. Traces thus live only along the front of the sweep through the mesh, in
// recycled slots that tend to stay in cache. Each thread sweeps one part of the cells; the faces
// between parts, and then the cells that wait for them, follow in two more phases. No sum depends
// on this order, so neither does the result.
#pragma once

#include <aderz4/mesh/topology.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace aderz4::detail {

struct Task {
  enum Kind {
    predict_cell,  ///< with its volume terms and its faces on the boundary
    solve_face,
    finish_cell
  };
  Kind kind;
  int index;
};

inline constexpr int phase_count = 3;

struct Part {
  int begin = 0;  ///< its cells are begin … end − 1
  int end = 0;
  int slot_count = 0;
  std::array<std::vector<Task>, phase_count> phases;

  bool holds(int cell) const { return begin <= cell && cell < end; }
};

struct Slot {
  int part;
  int index;
};

struct Schedule {
  std::vector<Part> parts;
  std::vector<Slot> slots;  ///< where each cell keeps its traces
};

template <int Dim>
class PartPlanner {
 public:
  PartPlanner(const Topology<Dim>& topology, Schedule& schedule, int part)
      : topology_(topology),
        slots_(schedule.slots),
        number_(part),
        part_(schedule.parts[part]),
        open_sides_(part_.end - part_.begin, 2 * Dim) {}

  void plan() {
    for (int cell = part_.begin; cell < part_.end; ++cell) {
      take_slot(cell);
      part_.phases[0].push_back({Task::predict_cell, cell});
      for (int side = 0; side < 2 * Dim; ++side) {
        visit(cell, side);
      }
    }
    for (int cell = part_.begin; cell < part_.end; ++cell) {
      if (open_sides_[cell - part_.begin] > 0) {
        part_.phases[2].push_back({Task::finish_cell, cell});
      }
    }
  }

 private:
  void take_slot(int cell) {
    if (free_slots_.empty()) {
      free_slots_.push_back(part_.slot_count++);
    }
    slots_[cell] = {number_, free_slots_.back()};
    free_slots_.pop_back();
  }

  void visit(int cell, int side) {
    const int face = topology_.cells()[cell].faces[side];
    const bool upper = side % 2 == 1;
    const int neighbour = topology_.across(cell, side);
    if (neighbour == no_cell) {
      close_side(cell);
    } else if (!part_.holds(neighbour)) {
      if (upper) {
        part_.phases[1].push_back({Task::solve_face, face});
      }
    } else if (topology_.completes_face(cell, side)) {
      part_.phases[0].push_back({Task::solve_face, face});
      close_side(neighbour);
      close_side(cell);
    }
  }

  void close_side(int cell) {
    if (--open_sides_[cell - part_.begin] == 0) {
      part_.phases[0].push_back({Task::finish_cell, cell});
      free_slots_.push_back(slots_[cell].index);
    }
  }

  const Topology<Dim>& topology_;
  std::vector<Slot>& slots_;
  int number_;
  Part& part_;
  std::vector<int> open_sides_;
  std::vector<int> free_slots_;
};

template <int Dim>
Schedule make_schedule(const Topology<Dim>& topology, int threads) {
  const std::int64_t cells = topology.cell_count();
  const int parts = std::min(threads, topology.cell_count());
  Schedule schedule{std::vector<Part>(parts), std::vector<Slot>(cells)};
  for (int p = 0; p < parts; ++p) {
    schedule.parts[p].begin = static_cast<int>(cells * p / parts);
    schedule.parts[p].end = static_cast<int>(cells * (p + 1) / parts);
    PartPlanner<Dim>(topology, schedule, p).plan();
  }
  return schedule;
}

}  // namespace aderz4::detail
