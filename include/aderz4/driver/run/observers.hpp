// What a run does between steps: outputs, checkpoints, progress, and the decision to stop. Each
// observer that remembers anything loads it from a checkpoint's record, and saves it there.
#pragma once

#include <aderz4/analysis/line_cut.hpp>
#include <aderz4/driver/run/costs.hpp>
#include <aderz4/driver/run/keys.hpp>
#include <aderz4/driver/run/progress.hpp>
#include <aderz4/driver/run/results.hpp>
#include <aderz4/driver/run/simulation.hpp>
#include <aderz4/driver/run/stop_signals.hpp>
#include <aderz4/solver/time_loop.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <ostream>
#include <string>
#include <unistd.h>
#include <utility>

namespace aderz4::detail {

/// What all observers of a run see.
struct Course {
  Simulation& simulation;
  const Communicator& ranks;
  const Timetable& times;
  Results& results;
  Costs& costs;
  bool is_restart;
};

/// Lets a job be done at most once for each step.
struct Turn {
  static constexpr std::int64_t never = -1;

  std::int64_t last_step = never;

  /// Whether the turn of this step was still open. It is taken now.
  bool take(std::int64_t step) { return std::exchange(last_step, step) != step; }
};

/// Calls the driver's output, records the probes and writes the frames. Only it cuts steps.
class OutputObserver final : public LoopObserver {
 public:
  OutputObserver(const Course& course, const OutputKeys& keys, const std::function<void()>& output,
                 const Json& record)
      : course_(course),
        keys_(keys),
        output_(output),
        tables_{record.value("output_step", Turn::never)},
        frames_{record.value("frame_step", Turn::never)} {
    for (const auto& [index, settings] : keys.series) {
      course.results.open_series(index, settings, keys.stride > 0);
    }
  }

  void save(Json& record) const {
    record["output_step"] = tables_.last_step;
    record["frame_step"] = frames_.last_step;
  }

  Control start() override {
    if (!course_.is_restart) {
      write(true);
    }
    return Control::proceed;
  }

  double next_time(double now) override {
    return due_ = next_multiple(course_.times.output_every, now);
  }

  Control after_step() override {
    if (const double time = course_.simulation.now().time; same_time(time, due_)) {
      write(std::llround(time / course_.times.output_every) % std::max(keys_.stride, 1) == 0);
    }
    return Control::proceed;
  }

  /// Writes what this step has not written yet.
  void write(bool with_frames) {
    const std::int64_t step = course_.simulation.now().steps;
    if (tables_.take(step)) {
      course_.costs.timed("tables", [&] {
        output_();
        record_probes();
      });
    }
    if (with_frames && keys_.stride > 0 && frames_.take(step)) {
      course_.costs.timed("fields", [&] { course_.results.write_frames(course_.simulation); });
    }
  }

 private:
  void record_probes() const {
    if (!keys_.points.empty()) {
      record_points(keys_.points, [](std::size_t k) { return message("probe_", k + 1); });
    }
    for (std::size_t line = 0; line < keys_.lines.size(); ++line) {
      record_points(points_on(keys_.lines[line], keys_.line_points),
                    [&](std::size_t /*point*/) { return message("line_", line + 1); });
    }
  }

  void record_points(const std::vector<Vector<double>>& points,
                     FunctionRef<std::string(std::size_t point)> table_of) const {
    const auto values = course_.simulation.probe(points, keys_.probed);
    for (std::size_t k = 0; k < points.size(); ++k) {
      CsvRow row{{"time", course_.simulation.now().time}};
      for (int d = 0; d < keys_.point_dimension; ++d) {
        row.emplace_back(std::string(1, "xyz"[d]), points[k][d]);
      }
      for (std::size_t q = 0; q < values[k].size(); ++q) {
        row.emplace_back(keys_.probed[q], values[k][q]);
      }
      if (!values[k].empty()) {
        course_.results.record(table_of(k), row);
      }
    }
  }

  const Course& course_;
  const OutputKeys& keys_;
  const std::function<void()>& output_;
  Turn tables_;
  Turn frames_;
  double due_ = 0;
};

/// Writes a checkpoint when the simulated time or the clock asks for one.
class CheckpointObserver final : public LoopObserver {
 public:
  /// `save(record, attachments)` adds what the other parts of the run remember.
  CheckpointObserver(const Course& course, std::function<void(Json&, Attachments&)> save)
      : course_(course),
        save_(std::move(save)),
        turn_{course.is_restart ? course.simulation.now().steps : Turn::never},
        before_(course.simulation.now().time) {}

  Control after_step() override {
    const double time = course_.simulation.now().time;
    const double before = std::exchange(before_, time);
    const double every = course_.times.checkpoint_every;
    const double by_clock = course_.times.checkpoint_wall_seconds;
    if ((every > 0 && time >= next_multiple(every, before)) ||
        (by_clock > 0 && course_.ranks.any(since_last_.seconds() >= by_clock))) {
      write();
    }
    return Control::proceed;
  }

  /// Writes one, unless this step has one.
  void write() {
    if (turn_.take(course_.simulation.now().steps)) {
      Json record;
      Attachments attachments;
      course_.costs.timed("checkpoints", [&] {
        on_root(course_.ranks, [&] { save_(record, attachments); });
        course_.results.write_checkpoint(course_.simulation, std::move(record),
                                         std::move(attachments), course_.times.checkpoints_kept);
      });
      since_last_ = {};
    }
  }

 private:
  const Course& course_;
  std::function<void(Json&, Attachments&)> save_;
  Turn turn_;
  double before_;
  Stopwatch since_last_;
};

/// Stops a run at its limits, or on a signal. The ranks have signals and clocks of their own, but
/// decide alike.
class StopObserver final : public LoopObserver {
 public:
  /// The wall time counts from the start of `clock`.
  StopObserver(const Course& course, const Stopwatch& clock) : course_(course), clock_(clock) {}

  /// The key or the signal that has stopped the run.
  const char* reason() const { return reason_; }
  /// The number of that signal, or 0.
  int signal() const { return signal_; }

  Control start() override {
    lap_ = {};
    reason_ = find_reason();
    return reason_ != nullptr ? Control::stop : Control::proceed;
  }

  Control after_step() override {
    longest_lap_ = std::max(longest_lap_, lap_.seconds());
    return start();
  }

 private:
  const char* find_reason() {
    const Milestone now = course_.simulation.now();
    if (now.time >= course_.times.end_time) {
      return "time.end";
    }
    if (const int signal = course_.ranks.max(StopSignals::received())) {
      signal_ = signal;
      return StopSignals::name_of(signal);
    }
    if (now.steps >= course_.times.max_steps) {
      return "time.max_steps";
    }
    const double limit = course_.times.max_wall_seconds;
    // A run takes at least one step, or a chain of jobs would never end.
    const bool is_late =
        limit > 0 && longest_lap_ > 0 && course_.ranks.any(clock_.seconds() + longest_lap_ > limit);
    return is_late ? "time.max_wall_seconds" : nullptr;
  }

  const Course& course_;
  const Stopwatch& clock_;
  Stopwatch lap_;  // a step with its output
  double longest_lap_ = 0;
  const char* reason_ = nullptr;
  int signal_ = 0;
};

class ProgressObserver final : public LoopObserver {
 public:
  /// mpirun gives each rank a terminal, also if the output goes on to a file.
  ProgressObserver(const Course& course, std::ostream& log)
      : course_(course),
        progress_(log, isatty(STDOUT_FILENO) != 0 && course.ranks.transport() == nullptr,
                  course.simulation.now(), {course.times.end_time, course.times.max_steps}) {}

  Control start() override {
    watch_ = {};
    return Control::proceed;
  }

  Control after_step() override {
    progress_.update(watch_.seconds(), course_.simulation.now());
    return Control::proceed;
  }

 private:
  const Course& course_;
  Progress progress_;
  Stopwatch watch_;
};

}  // namespace aderz4::detail
