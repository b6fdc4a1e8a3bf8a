// The solver's run-time settings.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/parallel.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/scheme/limiter.hpp>

#include <optional>

namespace aderz4 {

/// From N = 4 on, ADER-DG amplifies some short waves a little, roughly in proportion to the cfl.
/// These values keep their growth below a factor e in 1000 cell crossings. See docs/scheme.md.
constexpr double default_cfl(int degree) { return degree == 5 ? 0.7 : 0.9; }

struct SolverSettings {
  /// The share of the linear stability limit that a step takes, in (0, 1]. Unset: default_cfl(N).
  std::optional<double> cfl{};
  /// A further limit on the step, for a source that is faster than the waves.
  std::optional<double> max_time_step{};
  /// 0 takes OpenMP's default.
  int threads = 0;
  /// The rate at which DG damps each cell's highest mode.
  double mode_damping = 0;
  /// Read only by a SubcellLimiter.
  LimiterSettings limiter{};
  /// In bytes: a mesh that needs more on one rank is refused. Unset: all that the process can have.
  std::optional<double> memory_limit{};
  /// The copies of the fields that the host will keep, which count toward that limit.
  int snapshots = 0;
  /// The ranks that share the mesh, each with `threads` threads.
  Communicator communicator{};
  /// Adds this speed over a cell's width to `mode_damping`, which treats all levels alike.
  double mode_damping_speed = 0;
  /// Adds this rate to `mode_damping` for the variables with a flux, such as a star's fluid.
  double fluid_mode_damping = 0;
};

namespace detail {

inline constexpr int max_threads = 4096;

inline const SolverSettings& validated(const SolverSettings& settings) {
  if (const auto cfl = settings.cfl) {
    require("cfl", *cfl, 0 < *cfl && *cfl <= 1, "above 0 and at most 1, the stability limit");
  }
  if (const auto limit = settings.max_time_step) {
    require("max_time_step", *limit, *limit > 0, "positive");
  }
  require("threads", settings.threads, 0 <= settings.threads && settings.threads <= max_threads,
          "from 1 to 4096, or 0 for OpenMP's default");
  require("mode_damping", settings.mode_damping, settings.mode_damping >= 0, "at least 0");
  require("mode_damping_speed", settings.mode_damping_speed, settings.mode_damping_speed >= 0,
          "at least 0");
  require("fluid_mode_damping", settings.fluid_mode_damping, settings.fluid_mode_damping >= 0,
          "at least 0");
  if (const auto limit = settings.memory_limit) {
    require("memory_limit", *limit, *limit > 0, "positive");
  }
  require("snapshots", settings.snapshots, settings.snapshots >= 0, "at least 0");
  validate(settings.limiter);
  return settings;
}

/// The threads of each rank. An MPI that was started without them leaves a default of one.
inline int threads_of(const SolverSettings& settings) {
  const Transport* ranks = settings.communicator.transport();
  if (ranks == nullptr || ranks->allows_threads()) {
    return thread_count(settings.threads);
  }
  require(
      "threads", settings.threads, settings.threads <= 1,
      "1, since MPI was started at MPI_THREAD_SINGLE: ask MPI_Init_thread for MPI_THREAD_FUNNELED");
  return 1;
}

inline bool damps_modes(const SolverSettings& settings) {
  return settings.mode_damping > 0 || settings.mode_damping_speed > 0 ||
         settings.fluid_mode_damping > 0;
}

/// The rate of mode damping on a level, by its cells' width along x.
double mode_damping_on(const SolverSettings& settings, const auto& grids, int level) {
  return settings.mode_damping +
         settings.mode_damping_speed / grids.template level_width<double>(level, 0);
}

}  // namespace detail
}  // namespace aderz4
