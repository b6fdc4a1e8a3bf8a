// A run of a driver program: its parameters, its progress and its directory. See docs/drivers.md.
#pragma once

#include <aderz4/analysis/state_hash.hpp>
#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/driver/command_line.hpp>
#include <aderz4/driver/parameters.hpp>
#include <aderz4/driver/progress.hpp>
#include <aderz4/driver/run_directory.hpp>
#include <aderz4/io/csv_writer.hpp>
#include <aderz4/solver/observers.hpp>
#include <aderz4/solver/settings.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iomanip>
#include <iostream>
#include <map>
#include <new>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <sys/resource.h>
#include <utility>

namespace aderz4 {

/// A driver's defaults for the keys that every run has.
struct RunDefaults {
  int degree = 3;
  double end_time = 1;
  double output_every = 0.1;
};

namespace detail {

/// Ends the driver once its parameters are known, to list them.
struct HelpRequest {
  std::string text;
};

inline std::int64_t peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#if defined(__APPLE__)
  return usage.ru_maxrss;
#else
  return std::int64_t{1024} * usage.ru_maxrss;
#endif
}

}  // namespace detail

class Run {
 public:
  /// The whole of a driver's `main`: calls `body`, writes the summary, and gives the exit status.
  /// An error is printed, and gives 2 if it is bad input and 1 otherwise.
  static int main(const std::string& name, const std::string& description, int argc,
                  const char* const* argv, const std::function<void(Run&)>& body) {
    try {
      Run run(name, detail::parse_command_line(name, description, argc, argv));
      body(run);
      run.write_summary();
      return 0;
    } catch (const detail::HelpRequest& help) {
      std::cout << help.text;
      return 0;
    } catch (const std::bad_alloc&) {
      std::cerr << name << ": error: out of memory; use fewer cells or a lower degree\n";
      return 1;
    } catch (const std::exception& error) {
      std::cerr << name << ": error: " << error.what() << "\n";
      return dynamic_cast<const InvalidInput*>(&error) != nullptr ? 2 : 1;
    }
  }

  const std::string& name() const { return name_; }
  Parameters& parameters() { return parameters_; }

  /// The value for the preset that the user chose.
  template <class T>
  T preset(const T& quick, const T& paper) const {
    return line_.preset == "paper" ? paper : quick;
  }

  /// Declares `degree` ahead of the other keys, for a driver in which 0 selects finite volumes.
  int read_degree_or_zero(int fallback, int highest = detail::max_degree) {
    degree_ = parameters_.get("degree", fallback, "polynomial degree N, or 0 for finite volumes",
                              from_to(0, highest));
    return *degree_;
  }

  /// Declares the keys that every run has, and refuses unknown ones. Declare your own before it.
  void finish_parameters(const RunDefaults& defaults = {}) {
    Parameters& p = parameters_;
    if (!degree_) {
      degree_ =
          p.get("degree", defaults.degree, "polynomial degree N", from_to(1, detail::max_degree));
    }
    end_time_ = p.get("time.end", defaults.end_time, "end time", at_least(0.0));
    settings_.cfl =
        p.get("time.cfl", default_cfl(degree()), "share of the stability limit",
              {"above 0 and at most 1", [](double cfl) { return 0 < cfl && cfl <= 1; }});
    max_steps_ = p.get("time.max_steps", std::numeric_limits<std::int64_t>::max(),
                       "steps at which the run stops early", at_least<std::int64_t>(0));
    output_every_ =
        p.get("output.every", defaults.output_every, "time between outputs", above(0.0));
    settings_.threads = p.get("threads", 0, "0 takes OMP_NUM_THREADS, or all cores",
                              from_to(0, detail::max_threads));
    p.refuse_unknown();
    if (!line_.usage.empty()) {
      throw detail::HelpRequest{line_.usage + "Parameters:\n" + p.resolved()};
    }
    parameters_finished_ = true;
  }

  int degree() const { return degree_.value_or(0); }
  double output_every() const { return output_every_; }
  SolverSettings& settings() { return settings_; }

  /// Advances the solver to the end time, with progress. It calls `output()` at the start, at the
  /// multiples of output.every, and at the end.
  template <class Solver>
  void evolve(Solver& solver, const std::function<void()>& output) {
    directory();
    std::cout << name_ << ": " << Solver::dimension << "D, N = " << solver.degree() << ", "
              << solver.cell_count() << " cells, " << solver.threads()
              << " thread(s), to t = " << end_time_ << std::endl;
    const std::int64_t first_step = solver.steps();
    const detail::Stopwatch watch;
    double output_seconds = 0;
    std::int64_t output_step = -1;
    const auto timed_output = [&](const Solver& /*solver*/) {
      if (std::exchange(output_step, solver.steps()) != solver.steps()) {
        const detail::Stopwatch output_watch;
        output();
        output_seconds += output_watch.seconds();
      }
    };
    {
      detail::Progress progress;
      const auto report = [&](const Solver& /*solver*/) {
        const auto time = static_cast<double>(solver.time());
        progress.update(fraction_done(time, solver.steps()), time, solver.steps());
      };
      solver.advance_to(end_time_, every(output_every_, timed_output), report,
                        stop_after(max_steps_));
    }
    timed_output(solver);
    const auto updates = static_cast<double>((solver.steps() - first_step) * solver.node_count());
    summarise(static_cast<double>(solver.time()), solver.steps(), solver.threads(),
              watch.seconds() - output_seconds, updates, state_hash(solver));
  }

  /// Appends a row to TABLE.csv.
  void record(const std::string& table, const CsvRow& row) {
    tables_.try_emplace(table, directory() / (table + ".csv")).first->second.write(row);
  }

  /// What goes into summary.json. That file is only written when the run has succeeded.
  nlohmann::ordered_json& summary() { return summary_; }

  /// The first call makes the directory and writes the resolved parameters.
  const std::filesystem::path& directory() {
    if (!parameters_finished_) {
      throw Error("the driver must call finish_parameters before it evolves or writes");
    }
    if (directory_.empty()) {
      directory_ = line_.out.empty() ? detail::make_numbered_directory(name_)
                                     : std::filesystem::path(line_.out);
      detail::make_directory(directory_);
      std::filesystem::remove(directory_ / detail::summary_file);
      detail::TextFile(directory_ / detail::parameters_file).write(parameters_.resolved());
    }
    return directory_;
  }

 private:
  Run(std::string name, detail::CommandLine line) : name_(std::move(name)), line_(std::move(line)) {
    if (!line_.file.empty()) {
      parameters_.load(line_.file);
    }
    for (const std::string& assignment : line_.assignments) {
      parameters_.set(assignment);
    }
    if (!line_.out.empty() && !line_.overwrite && line_.usage.empty()) {
      detail::require_no_results(line_.out);
    }
    summary_["format_version"] = detail::run_format_version;
    summary_["name"] = name_;
  }

  double fraction_done(double time, std::int64_t steps) const {
    return steps == 0 ? 0
                      : std::max(time / end_time_,
                                 static_cast<double>(steps) / static_cast<double>(max_steps_));
  }

  void summarise(double time, std::int64_t steps, int threads, double seconds, double node_updates,
                 std::uint64_t hash) {
    const double cost = node_updates > 0 ? 1e9 * seconds * threads / node_updates : 0;
    summary_["time"] = time;
    summary_["steps"] = steps;
    summary_["threads"] = threads;
    summary_["ns_per_node_update"] = cost;
    summary_["state_hash"] = detail::message(std::hex, std::setfill('0'), std::setw(16), hash);
    std::cout << detail::message("t = ", time, " after ", steps, " steps in ", std::fixed,
                                 std::setprecision(1), seconds, " s: ", cost,
                                 " ns per node update\n");
  }

  void write_summary() {
    summary_["peak_memory_bytes"] = detail::peak_memory_bytes();
    detail::TextFile(directory() / detail::summary_file).write(summary_.dump(2) + "\n");
    std::cout << "results in " << directory_.string() << std::endl;
  }

  std::string name_;
  detail::CommandLine line_;
  Parameters parameters_;
  bool parameters_finished_ = false;
  std::optional<int> degree_;
  double end_time_ = 0;
  double output_every_ = 0;
  std::int64_t max_steps_ = 0;
  SolverSettings settings_;
  std::filesystem::path directory_;
  std::map<std::string, CsvWriter> tables_;
  nlohmann::ordered_json summary_;
};

}  // namespace aderz4
