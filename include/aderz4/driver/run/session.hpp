// One start of a driver program, from its command line to its exit status.
#pragma once

#include <aderz4/driver/parameters.hpp>
#include <aderz4/driver/run/command_line.hpp>
#include <aderz4/driver/run/destination.hpp>
#include <aderz4/driver/run/evolution.hpp>
#include <aderz4/driver/run/keys.hpp>
#include <aderz4/driver/run/launcher.hpp>
#include <aderz4/driver/run/process.hpp>
#include <aderz4/driver/run/results.hpp>
#include <aderz4/driver/run/stop_signals.hpp>

#include <iomanip>
#include <optional>
#include <string>
#include <utility>

namespace aderz4::detail {

/// Ends the driver once its parameters are known, to list them.
struct HelpRequest {
  std::string text;
};

/// Puts the parts of a run in their order: nothing is written before all keys are accepted.
class Session {
 public:
  Session(std::string name, CommandLine line, Communicator ranks, Console& console)
      : name_(std::move(name)),
        line_(std::move(line)),
        ranks_(std::move(ranks)),
        console_(console),
        destination_(name_, line_, ranks_) {
    require_ranks(ranks_, line_.ranks, name_, console_.errors());
  }

  const std::string& name() const { return name_; }
  const Communicator& ranks() const { return ranks_; }
  std::ostream& log() { return console_.out(); }
  const Timetable& times() const { return times_; }
  const HealthKeys& health_keys() const { return health_keys_; }
  bool is_restart() const { return is_restart_; }
  int exit_status() const { return exit_status_; }

  /// Takes the values of the file and the command line, and at a restart those of the run.
  void load(Parameters& parameters, SavedStates& states) {
    if (!line_.file.empty()) {
      parameters.load(line_.file);
      if (parameters.given().empty()) {
        console_.errors() << name_ << ": warning: " << line_.file << " sets no parameter\n";
      }
    }
    for (const std::string& assignment : line_.assignments) {
      parameters.set(assignment);
    }
    if (line_.usage.empty()) {
      destination_.inspect(parameters.given(), console_.errors());
      states.restore(destination_.attachments());
      is_restart_ = destination_.checkpoint() != nullptr;
    }
  }

  /// Declares the keys for the times and the output, and then answers --help or checks them all.
  void finish_keys(Parameters& parameters, const Subject& subject, const RunDefaults& defaults) {
    times_ = read_timetable(parameters, defaults);
    health_keys_ = read_health(parameters, defaults.health);
    output_keys_ = read_output_keys(parameters, subject, defaults);
    if (!line_.usage.empty()) {
      throw HelpRequest{message(line_.usage, "Parameters:\n", parameters.resolved(),
                                "\nQuantities: ", joined(subject.quantities, " "), "\n")};
    }
    parameters.refuse_unknown();
    if (const Checkpoint* from = destination_.checkpoint()) {
      require("time.end", times_.end_time, times_.end_time >= from->time(),
              message("at least ", from->time(), ", the time of the checkpoint").c_str());
      if (times_.max_steps <= from->steps() && from->time() < times_.end_time) {
        console_.errors() << name_ << ": warning: time.max_steps = " << times_.max_steps
                          << ", and the run has taken " << from->steps()
                          << " steps, so it takes no more; raise that key, or leave it out\n";
      }
    }
  }

  /// The first call takes the directory and the signals.
  Results& results(const Parameters& parameters) {
    if (!results_) {
      output_keys();
      RunDirectory locked = destination_.take_directory();
      signals_.emplace();
      results_.emplace(std::move(locked), parameters.resolved(), destination_.attachments(),
                       ranks_);
    }
    return *results_;
  }

  void evolve(Simulation& simulation, const Parameters& parameters, const DriverCalls& driver) {
    prepare(simulation, driver.summary);
    Results& files = results(parameters);
    const SimulationFacts facts = simulation.facts();
    log() << name_ << ": " << facts.dimension << "D, N = " << facts.degree << ", " << facts.cells
          << " cells, " << (facts.ranks > 1 ? message(facts.ranks, " ranks of ") : "")
          << facts.threads << " thread(s), to t = " << times_.end_time << std::endl;
    const Json record = destination_.resume(log());
    Costs costs(record);
    exit_status_ = detail::evolve({simulation, ranks_, times_, files, costs, !record.empty()},
                                  *output_keys_, health_keys_, driver, record, clock_);
    report(driver.summary);
  }

  void write_summary(const Parameters& parameters, Json& summary) {
    const std::filesystem::path& path = results(parameters).path();
    summary["peak_memory_bytes"] = ranks_.max(peak_memory_bytes());
    on_root(ranks_, [&] { replace_file(path / summary_file, json_text(summary)); });
    if (const std::size_t count = summary["warnings"].size(); count > 0) {
      log() << "the run gave " << count << " warning(s), which are in its summary\n";
    }
    log() << "results in " << path.string() << std::endl;
  }

 private:
  const OutputKeys& output_keys() const {
    if (!output_keys_) {
      throw Error("the driver must call finish_parameters before it evolves or writes");
    }
    return *output_keys_;
  }

  /// Restores any checkpoint, and refuses what could not be evolved or written.
  void prepare(Simulation& simulation, const Json& summary) const {
    if (summary.contains("state_hash")) {
      throw Error("a run evolves one solver, once");
    }
    if (simulation.facts().ranks != ranks_.size()) {
      throw Error("the solver has other ranks than the run: give it run.settings()");
    }
    if (const Checkpoint* from = destination_.checkpoint()) {
      simulation.restore(*from);
    }
    simulation.require_steppable();
    for (const auto& series : output_keys().series) {
      if (output_keys().stride > 0) {
        simulation.require_image(series.second);
      }
    }
  }

  void report(const Json& summary) {
    log() << message("t = ", summary["time"].get<double>(), " after ", summary["steps"],
                     " steps in ", std::fixed, std::setprecision(1),
                     summary["seconds"]["steps"].get<double>(),
                     " s: ", summary["ns_per_node_update"].get<double>(), " ns per node update\n");
    const auto reason = summary["stopped_by"].get<std::string>();
    if (reason != "time.end") {
      const bool stays = reason == "time.max_steps" || reason == "health.step_fall";
      log() << "stopped by " << reason << "; to go on, " << (stays ? "raise that key and " : "")
            << "use --restart --out " << shell_quoted(results_->path().string()) << "\n";
    }
  }

  Stopwatch clock_;
  std::string name_;
  CommandLine line_;
  Communicator ranks_;
  Console& console_;
  Destination destination_;
  bool is_restart_ = false;
  Timetable times_;
  HealthKeys health_keys_;
  std::optional<OutputKeys> output_keys_;  // once the parameters are finished
  std::optional<StopSignals> signals_;
  std::optional<Results> results_;
  int exit_status_ = 0;
};

}  // namespace aderz4::detail
