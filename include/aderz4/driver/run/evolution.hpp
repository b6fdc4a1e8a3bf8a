// The course of a run, from its first output to its last.
#pragma once

#include <aderz4/driver/run/health.hpp>
#include <aderz4/driver/run/observers.hpp>
#include <aderz4/driver/run/post_mortem.hpp>
#include <aderz4/driver/run/saved_states.hpp>
#include <aderz4/solver/time_loop.hpp>

#include <array>
#include <functional>
#include <iomanip>
#include <ostream>
#include <string>

namespace aderz4::detail {

/// What a driver hands to the evolution.
struct DriverCalls {
  const std::function<void(double)>& step_towards;
  const std::function<void()>& output;
  const SavedStates& states;
  Json& summary;
  std::ostream& log;
};

/// The exit status of a run that its monitors have stopped.
inline constexpr int unhealthy_status = 4;

/// Runs the time loop with a run's observers, and gives the exit status. `record`
/// is a checkpoint's, or empty.
///
/// A checkpoint follows the output of its step, but not the extra one at a stop, so a restart
/// writes just what an unbroken run does.
inline int evolve(const Course& course, const OutputKeys& keys, const HealthKeys& health_keys,
                  const DriverCalls& driver, const Json& record, const Stopwatch& clock) {
  Simulation& simulation = course.simulation;
  driver.summary.update(record.value("summary", Json::object()));
  OutputObserver output(course, keys, driver.output, record);
  HealthObserver health(course, health_keys, driver.summary, driver.log, record);
  CheckpointObserver checkpoints(course, [&](Json& saved, Attachments& attachments) {
    saved["summary"] = driver.summary;
    output.save(saved);
    health.save(saved);
    course.costs.save(saved);
    driver.states.save(attachments);
  });
  StopObserver stop(course, clock);
  const auto cores = static_cast<double>(course.ranks.sum(simulation.facts().threads));
  PostMortem guarded(course, driver.step_towards, keys.shown);
  const auto step = [&](double goal) {
    const double seconds = course.costs.timed("steps", [&] { guarded.step_towards(goal); });
    course.costs.add_step(cores * seconds, simulation.facts().node_updates_per_step,
                          simulation.take_tally());
    return simulation.now().time;
  };
  {
    ProgressObserver progress(course, driver.log);
    run_time_loop<double>(
        course.ranks, simulation.now().time, course.times.end_time, step,
        std::array<LoopObserver*, 5>{&output, &health, &checkpoints, &stop, &progress});
  }
  const char* const ailment = health.reason();
  checkpoints.write();
  output.write(true);

  Json& summary = driver.summary;
  summary["stopped_by"] = ailment != nullptr ? ailment : stop.reason();
  summary["time"] = simulation.now().time;
  summary["steps"] = simulation.now().steps;
  summary["threads"] = simulation.facts().threads;
  summary["ranks"] = course.ranks.size();
  course.costs.report(summary);
  summary["state_hash"] = message(std::hex, std::setfill('0'), std::setw(16), simulation.hash());
  if (ailment != nullptr) {
    return unhealthy_status;
  }
  return stop.signal() != 0 ? 128 + stop.signal() : 0;
}

}  // namespace aderz4::detail
