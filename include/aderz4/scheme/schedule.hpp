// The order of the work in a step.
//
// A face is solved as soon as both its cells are predicted, and a cell is finished as soon as all
// its faces are solved. Traces and face terms thus live only along the front of the sweep through
// the mesh, in recycled slots that tend to stay in cache. Each thread sweeps one stretch of the
// cells; the faces between stretches, and then the cells that wait for them, follow in two more
// phases. Each level has stretches of its own, and a cell next to a finer level is finished in a
// last phase, once that has caught up. The sweep begins with the frontier, the cells that other
// ranks wait for, so that their messages travel during the rest of it.
//
// On one rank, pairs of threads sweep towards each other, and take portions of the cells between
// them until they meet. So the faster one does more, and no further border arises. No sum depends
// on this order, so neither does the result.
#pragma once

#include <aderz4/core/number.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/mesh/routes.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/stretch.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace aderz4::detail {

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

/// Plans the first phase of a stretch, with all its portions.
template <int Dim>
class SweepPlanner {
 public:
  SweepPlanner(const Topology<Dim>& topology, Schedule& schedule, int stretch, int group_size)
      : topology_(topology),
        slots_(schedule.slots),
        number_(stretch),
        stretch_(schedule.stretches[stretch]),
        reach_(stretch_.with(stretch_.portions.size())),
        group_size_(group_size),
        open_sides_(reach_.end - reach_.begin, 2 * Dim),
        is_predicted_(open_sides_.size()) {}

  void plan() {
    const CellSpan own = stretch_.own;
    for (int cell = own.begin; cell < own.end; ++cell) {
      if (is_on_frontier(topology_, cell)) {
        predict_group(cell - (cell - own.begin) % group_size_);
      }
    }
    stretch_.phases[0].push_back({Task::leave_frontier, number_});
    sweep(own);
    for (Portion& portion : stretch_.portions) {
      portion.first_task = stretch_.phases[0].size();
      sweep(portion.cells);
      portion.slots.assign(slots_.begin() + portion.cells.begin,
                           slots_.begin() + portion.cells.end);
    }
    stretch_.surface_slots = surfaces_.size();
    stretch_.trace_slots = traces_.size();
  }

 private:
  /// Goes towards the portions.
  void sweep(const CellSpan& cells) {
    const bool is_backward = reach_.begin < stretch_.own.begin;
    const int groups = divide_rounding_up(cells.end - cells.begin, group_size_);
    for (int k = 0; k < groups; ++k) {
      predict_group(cells.begin + (is_backward ? groups - 1 - k : k) * group_size_);
    }
  }

  void predict_group(int first) {
    for (int cell = first; cell < min(first + group_size_, reach_.end) && !is_predicted(cell);
         ++cell) {
      take_slots(cell);
      stretch_.phases[0].push_back({Task::predict_cell, cell});
      for (int side = 0; side < 2 * Dim; ++side) {
        visit(cell, side);
      }
      is_predicted_[cell - reach_.begin] = true;
    }
  }

  bool is_predicted(int cell) const {
    return reach_.holds(cell) && is_predicted_[cell - reach_.begin];
  }

  void take_slots(int cell) {
    slots_[cell] = {number_, surfaces_.take(), {}};
    for (int side = 0; side < 2 * Dim; ++side) {
      slots_[cell].traces[side] =
          topology_.awaits_message(cell, side) ? in_message : traces_.take();
    }
  }

  void visit(int cell, int side) {
    const int face = topology_.cells()[cell].faces[side];
    const int neighbour = topology_.across(cell, side);
    if (topology_.faces()[face].beyond == Beyond::finer) {
      traces_.release(slots_[cell].traces[side]);
    } else if (topology_.awaits_message(cell, side)) {
      return;
    } else if (neighbour == no_cell) {
      close_side(cell, side);
    } else if (is_predicted(neighbour) || (neighbour == cell && side % 2 == 1)) {
      stretch_.phases[0].push_back({Task::solve_face, face});
      close_side(neighbour, side ^ 1);
      close_side(cell, side);
    }
  }

  void close_side(int cell, int side) {
    traces_.release(slots_[cell].traces[side]);
    if (--open_sides_[cell - reach_.begin] == 0) {
      stretch_.phases[0].push_back({Task::finish_cell, cell});
      surfaces_.release(slots_[cell].surface);
    }
  }

  const Topology<Dim>& topology_;
  std::vector<Slots>& slots_;
  int number_;
  Stretch& stretch_;
  CellSpan reach_;
  int group_size_;
  std::vector<int> open_sides_;
  std::vector<bool> is_predicted_;
  SlotPool surfaces_;
  SlotPool traces_;
};

/// Plans what a cell of a stretch has left to do after the first phase.
template <int Dim>
void plan_rest_of(const Topology<Dim>& topology, int cell, Stretch& stretch) {
  int last_phase = 0;
  for (int side = 0; side < 2 * Dim; ++side) {
    const int face = topology.cells()[cell].faces[side];
    const int neighbour = topology.across(cell, side);
    if (topology.faces()[face].beyond == Beyond::finer) {
      stretch.phases[after_finer].push_back({Task::join_finer, face});
      last_phase = after_finer;
    } else if (topology.awaits_message(cell, side)) {
      stretch.phases[1].push_back({Task::solve_with_ghost, face});
      last_phase = max(last_phase, 1);
    } else if (neighbour != no_cell && !stretch.with(stretch.taken).holds(neighbour)) {
      // Each of the two stretches gets about half of the faces between them.
      if (side % 2 != std::popcount(static_cast<unsigned>(face)) % 2) {
        stretch.phases[1].push_back({Task::solve_face, face});
      }
      last_phase = max(last_phase, 2);
    }
  }
  if (last_phase > 0) {
    stretch.phases[last_phase].push_back({Task::finish_cell, cell});
  }
}

/// Plans the later phases of a stretch that has taken so many portions.
template <int Dim>
void plan_rest(const Topology<Dim>& topology, std::size_t portions, Stretch& stretch) {
  stretch.taken = portions;
  for (int phase = 1; phase < phase_count; ++phase) {
    stretch.phases[phase].clear();
  }
  // The last come first, since they are the likeliest to be in the cache.
  const CellSpan cells = stretch.with(portions);
  for (int cell = cells.end - 1; cell >= cells.begin; --cell) {
    plan_rest_of(topology, cell, stretch);
  }
}

/// Turns a quarter of the groups of two stretches, where they meet, into the portions of both.
inline void share_middle(Stretch& lower, Stretch& upper, int group_size) {
  const int groups = (lower.own.end - lower.own.begin) / group_size / 4;
  const int count = min(2 * groups, 16);
  lower.own.end -= groups * group_size;
  upper.own.begin += groups * group_size;
  const auto edge = [&](int k) { return lower.own.end + 2 * groups * k / count * group_size; };
  for (int k = 0; k < count; ++k) {
    lower.portions.push_back({{edge(k), edge(k + 1)}});
  }
  upper.portions.assign(lower.portions.rbegin(), lower.portions.rend());
}

/// Every stretch and portion begins a multiple of `group_size` after the first cell of its level.
template <int Dim>
Schedule make_schedule(const Topology<Dim>& topology, int threads, int group_size) {
  Schedule schedule{{}, {0}, std::vector<Slots>(topology.cell_count())};
  auto& stretches = schedule.stretches;
  for (int level = 0; level < topology.level_count(); ++level) {
    const int first = topology.level_begin(level);
    const std::int64_t groups = divide_rounding_up(topology.level_end(level) - first, group_size);
    const auto count = static_cast<int>(std::min<std::int64_t>(threads, groups));
    const auto begin = [&](int p) {
      return std::min(first + static_cast<int>(groups * p / count) * group_size,
                      topology.level_end(level));
    };
    for (int p = 0; p < count; ++p) {
      stretches.push_back({.thread = p, .own = {begin(p), begin(p + 1)}});
      if (p % 2 == 1 && topology.partition().ranks() == 1) {
        share_middle(stretches[stretches.size() - 2], stretches.back(), group_size);
      }
    }
    schedule.first_stretches.push_back(static_cast<int>(stretches.size()));
  }
  for (int number = 0; number < std::ssize(stretches); ++number) {
    Stretch& stretch = stretches[number];
    SweepPlanner<Dim>(topology, schedule, number, group_size).plan();
    // The lists keep the memory of their longest plan, so that a step allocates none.
    for (std::size_t portions = 0; portions <= stretch.portions.size(); ++portions) {
      plan_rest(topology, portions, stretch);
    }
  }
  return schedule;
}

}  // namespace aderz4::detail
