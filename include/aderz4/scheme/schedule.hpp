// The order of the work in a step.
//
// A face is solved as soon as both its cells are predicted, and a cell is finished as soon as all
// its faces are solved. Traces and face terms thus live only along the front of the sweep through
// the mesh, in recycled slots that tend to stay in cache. Each thread sweeps one stretch of the
// cells; the faces between stretches, and then the cells that wait for them, follow in two more
// phases. Each level has stretches of its own, and a cell next to a finer level is finished in a
// last phase, once that has caught up. The sweep begins with the frontier, the cells that other
// ranks wait for, so that their messages travel during the rest of it. No sum depends on this
// order, so neither does the result.
#pragma once

#include <aderz4/core/number.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/mesh/routes.hpp>
#include <aderz4/mesh/topology.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace aderz4::detail {

struct Task {
  enum Kind {
    predict_cell,  ///< with its volume terms and its faces on the boundary or to a coarser cell
    leave_frontier,
    solve_face,
    solve_with_ghost,  ///< against a trace in a message, whose sender solves that face too
    join_finer,        ///< takes the terms of a face from the finer cells
    finish_cell
  };
  Kind kind;
  int index;
};

inline constexpr int phase_count = 4;
inline constexpr int after_finer = 3;

/// The consecutive cells of one level that one thread sweeps, and its tasks.
struct Stretch {
  int thread = 0;
  int begin = 0;  ///< its cells are begin … end − 1
  int end = 0;
  int surface_slots = 0;
  int trace_slots = 0;
  std::array<std::vector<Task>, phase_count> phases;

  bool holds(int cell) const { return begin <= cell && cell < end; }
};

inline constexpr int in_message = -1;

/// A cell's places in the memory of its stretch.
struct Slots {
  int stretch;
  int surface;                ///< the slot of its face terms, until it is finished
  std::array<int, 6> traces;  ///< by side, until that face is solved; `in_message` next to a ghost
};

/// The slot that was released last is taken first, since it is the likeliest to be in the cache.
class SlotPool {
 public:
  int take() {
    if (free_.empty()) {
      return size_++;
    }
    const int slot = free_.back();
    free_.pop_back();
    return slot;
  }
  void release(int slot) { free_.push_back(slot); }
  int size() const { return size_; }

 private:
  int size_ = 0;
  std::vector<int> free_;
};

struct Schedule {
  std::vector<Stretch> stretches;
  std::vector<int> first_stretches;  ///< by level, and then their count
  std::vector<Slots> slots;          ///< by cell
};

template <int Dim>
class StretchPlanner {
 public:
  StretchPlanner(const Topology<Dim>& topology, Schedule& schedule, int stretch)
      : topology_(topology),
        slots_(schedule.slots),
        number_(stretch),
        stretch_(schedule.stretches[stretch]),
        open_sides_(stretch_.end - stretch_.begin, 2 * Dim),
        is_predicted_(open_sides_.size()) {}

  void plan(int group_size) {
    for (int cell = stretch_.begin; cell < stretch_.end; ++cell) {
      if (is_on_frontier(topology_, cell)) {
        predict_group(cell - (cell - stretch_.begin) % group_size, group_size);
      }
    }
    stretch_.phases[0].push_back({Task::leave_frontier, number_});
    for (int first = stretch_.begin; first < stretch_.end; first += group_size) {
      predict_group(first, group_size);
    }
    // The last come first, since they are the likeliest to be in the cache.
    std::reverse(next_to_ghosts_.begin(), next_to_ghosts_.end());
    for (const auto& [cell, side] : next_to_ghosts_) {
      stretch_.phases[1].push_back({Task::solve_with_ghost, topology_.cells()[cell].faces[side]});
      close_side(cell, side, 1);
    }
    for (int cell = stretch_.begin; cell < stretch_.end; ++cell) {
      if (open_sides_[cell - stretch_.begin] > 0) {
        stretch_.phases[topology_.meets_finer(cell) ? after_finer : 2].push_back(
            {Task::finish_cell, cell});
      }
    }
    stretch_.surface_slots = surfaces_.size();
    stretch_.trace_slots = traces_.size();
  }

 private:
  void predict_group(int first, int size) {
    for (int cell = first; cell < min(first + size, stretch_.end) && !is_predicted(cell); ++cell) {
      take_slots(cell);
      stretch_.phases[0].push_back({Task::predict_cell, cell});
      for (int side = 0; side < 2 * Dim; ++side) {
        visit(cell, side);
      }
      is_predicted_[cell - stretch_.begin] = true;
    }
  }

  bool is_predicted(int cell) const { return is_predicted_[cell - stretch_.begin]; }

  void take_slots(int cell) {
    slots_[cell] = {number_, surfaces_.take(), {}};
    for (int side = 0; side < 2 * Dim; ++side) {
      slots_[cell].traces[side] =
          topology_.awaits_message(cell, side) ? in_message : traces_.take();
    }
  }

  void visit(int cell, int side) {
    const int face = topology_.cells()[cell].faces[side];
    const bool upper = side % 2 == 1;
    const int neighbour = topology_.across(cell, side);
    if (topology_.faces()[face].beyond == Beyond::finer) {
      traces_.release(slots_[cell].traces[side]);
      stretch_.phases[after_finer].push_back({Task::join_finer, face});
    } else if (topology_.awaits_message(cell, side)) {
      next_to_ghosts_.emplace_back(cell, side);
    } else if (neighbour == no_cell) {
      close_side(cell, side);
    } else if (!stretch_.holds(neighbour)) {
      // Each of the two stretches gets about half of the faces between them.
      if (upper == (std::popcount(static_cast<unsigned>(face)) % 2 == 0)) {
        stretch_.phases[1].push_back({Task::solve_face, face});
      }
    } else if (is_predicted(neighbour) || (neighbour == cell && upper)) {
      stretch_.phases[0].push_back({Task::solve_face, face});
      close_side(neighbour, side ^ 1);
      close_side(cell, side);
    }
  }

  void close_side(int cell, int side, int phase = 0) {
    if (slots_[cell].traces[side] != in_message) {
      traces_.release(slots_[cell].traces[side]);
    }
    if (--open_sides_[cell - stretch_.begin] == 0) {
      stretch_.phases[phase].push_back({Task::finish_cell, cell});
      surfaces_.release(slots_[cell].surface);
    }
  }

  const Topology<Dim>& topology_;
  std::vector<Slots>& slots_;
  int number_;
  Stretch& stretch_;
  std::vector<int> open_sides_;
  std::vector<bool> is_predicted_;
  std::vector<std::pair<int, int>> next_to_ghosts_;  // cells and sides
  SlotPool surfaces_;
  SlotPool traces_;
};

/// Every stretch begins a multiple of `group_size` after the first cell of its level.
template <int Dim>
Schedule make_schedule(const Topology<Dim>& topology, int threads, int group_size) {
  Schedule schedule{{}, {0}, std::vector<Slots>(topology.cell_count())};
  for (int level = 0; level < topology.level_count(); ++level) {
    const int first = topology.level_begin(level);
    const std::int64_t groups = divide_rounding_up(topology.level_end(level) - first, group_size);
    const auto stretches = static_cast<int>(std::min<std::int64_t>(threads, groups));
    const auto begin = [&](int p) {
      return std::min(first + static_cast<int>(groups * p / stretches) * group_size,
                      topology.level_end(level));
    };
    for (int p = 0; p < stretches; ++p) {
      schedule.stretches.push_back(
          {.thread = p, .begin = begin(p), .end = begin(p + 1), .phases = {}});
      StretchPlanner<Dim>(topology, schedule, schedule.first_stretches.back() + p).plan(group_size);
    }
    schedule.first_stretches.push_back(static_cast<int>(schedule.stretches.size()));
  }
  return schedule;
}

}  // namespace aderz4::detail
