// The tasks of each thread in a step, as schedule.hpp plans them.
#pragma once

#include <aderz4/core/number.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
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

inline constexpr int in_message = -1;

/// A cell's places in the memory of its stretch.
struct Slots {
  int stretch;
  int surface;                ///< the slot of its face terms, until it is finished
  std::array<int, 6> traces;  ///< by side, until that face is solved; `in_message` next to a ghost
};

/// Consecutive cells: begin … end − 1.
struct CellSpan {
  int begin = 0;
  int end = 0;

  bool holds(int cell) const { return begin <= cell && cell < end; }
};

/// Cells at the end of a sweep that go to whichever thread of a pair reaches them first.
struct Portion {
  CellSpan cells;
  std::size_t first_task = 0;  ///< in the first phase
  std::vector<Slots> slots{};
};

/// The consecutive cells of one level that one thread sweeps, and its tasks.
struct Stretch {
  int thread = 0;
  CellSpan own{};                   ///< the cells that it always takes
  std::vector<Portion> portions{};  ///< in the order in which it reaches them
  int surface_slots = 0;
  int trace_slots = 0;
  std::size_t taken = 0;  ///< the portions for which the phases after the first are planned
  std::array<std::vector<Task>, phase_count> phases{};

  /// Its cells, with so many portions.
  CellSpan with(std::size_t count) const {
    const CellSpan last = count > 0 ? portions[count - 1].cells : own;
    return {min(own.begin, last.begin), max(own.end, last.end)};
  }

  /// The number of tasks in its first phase, with so many portions.
  std::size_t tasks_with(std::size_t count) const {
    return count < portions.size() ? portions[count].first_task : phases[0].size();
  }
};

struct Schedule {
  std::vector<Stretch> stretches;
  std::vector<int> first_stretches;  ///< by level, and then their count
  std::vector<Slots> slots;          ///< by cell

  /// Gives the cells of a portion their places in the memory of its stretch.
  void place(const Portion& portion) {
    std::copy(portion.slots.begin(), portion.slots.end(), slots.begin() + portion.cells.begin);
  }
};

}  // namespace aderz4::detail
