// Where a solver's time goes.
#pragma once

#include <aderz4/core/crowding.hpp>
#include <aderz4/core/function_ref.hpp>

#include <array>
#include <cstdint>
#include <vector>

namespace aderz4::detail {

/// The work of a solver's steps so far.
struct StepTally {
  enum Part { bound, regrids, polynomials, means };
  static constexpr std::array part_names{"bound", "regrids", "polynomials", "means"};

  /// The wall time of this rank, by Part.
  std::array<double, part_names.size()> seconds{};
  /// The steps that the cells of all ranks have taken, by level.
  std::vector<std::int64_t> cell_updates{};

  void timed(Part part, FunctionRef<void()> work) {
    const double start = clock_seconds();
    work();
    seconds[part] += clock_seconds() - start;
  }

  void count(int level, std::int64_t cells) {
    if (std::ssize(cell_updates) <= level) {
      cell_updates.resize(level + 1);
    }
    cell_updates[level] += cells;
  }

  void add(const StepTally& other) {
    for (std::size_t part = 0; part < seconds.size(); ++part) {
      seconds[part] += other.seconds[part];
    }
    for (int level = 0; level < std::ssize(other.cell_updates); ++level) {
      count(level, other.cell_updates[level]);
    }
  }
};

}  // namespace aderz4::detail
