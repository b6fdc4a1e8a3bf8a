// A run of a driver program: its parameters, its progress and its directory. See
// docs/first-driver.md.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/driver/parameters.hpp>
#include <aderz4/driver/run/saved_states.hpp>
#include <aderz4/driver/run/simulation.hpp>
#include <aderz4/driver/run/subject.hpp>
#include <aderz4/io/csv.hpp>
#include <aderz4/solver/settings.hpp>

#include <filesystem>
#include <functional>
#include <iostream>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

namespace aderz4 {
namespace detail {

class Session;

}  // namespace detail

/// What a driver's body gets: its parameters, its evolution and its output.
class Run {
 public:
  /// The whole of a driver's `main`: calls `body`, writes the summary, and gives the exit status.
  /// An error is printed, and gives 2 if it is bad input and 1 otherwise. A run that a signal has
  /// stopped gives 128 plus its number, and one that its monitors have stopped 4. On several ranks,
  /// all make the same calls and get the same status, and only the root prints. The presets are
  /// `quick` and the `second_preset`.
  static int main(const std::string& name, const std::string& description, int argc,
                  const char* const* argv, const std::function<void(Run&)>& body,
                  const Communicator& communicator = {},
                  const std::string& second_preset = "paper");

  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() = default;

  const Communicator& communicator() const;
  /// Standard output on the root. The other ranks print nothing.
  std::ostream& log();

  const std::string& name() const;
  Parameters& parameters() { return parameters_; }

  /// The value for the preset that the user chose.
  template <class T>
  T preset(const T& quick, const T& second) const {
    return preset_ == "quick" ? quick : second;
  }

  /// Declares `degree` ahead of the other keys, for a driver in which 0 selects finite volumes.
  int read_degree_or_zero(int fallback, int highest = detail::max_degree);

  /// Declares the keys that every run has, and refuses unknown ones. Declare your own before it.
  /// The keys for output are checked against the system and the mesh.
  template <class System, int Dim>
  void finish_parameters(const Mesh<Dim>& mesh, const RunDefaults& defaults = {}) {
    finish_keys(detail::subject_of<System>(mesh), defaults);
  }

  int degree() const { return degree_.value_or(0); }
  double output_every() const;
  SolverSettings& settings() { return settings_; }

  /// Advances the solver to the end time, or as far as it gets. At a restart, the solver first
  /// takes the checkpoint's state. It calls `output()` at the start, at the multiples of
  /// output.every, and at the end.
  template <class Solver>
  void evolve(Solver& solver, const std::function<void()>& output) {
    evolve(solver, output, [] {});
  }

  /// Evolves the solver as above, and lets `after_step()` change it after each step, as a sponge
  /// does.
  template <class Solver>
  void evolve(Solver& solver, const std::function<void()>& output,
              const std::function<void()>& after_step) {
    const auto step_towards = [&](double time) {
      solver.step_towards(time);
      after_step();
    };
    evolve_simulation(*detail::simulation_of(solver), step_towards, output);
  }

  /// Appends a row to TABLE.csv.
  void record(const std::string& table, const CsvRow& row);

  /// Prints a warning and adds it to `warnings` in the summary, unless one of its kind is there.
  /// With health.stop, the run then stops.
  void warn(const Warning& warning);

  bool has_warned(const std::string& kind) const;

  /// The key that a warning should name for a finer mesh.
  const std::string& mesh_key() const;

  /// Whether the solver will take a checkpoint's state, whatever its initial data are.
  bool is_restart() const;

  bool has_table(const std::string& table);

  /// The path for an .asc or .h5 file that the driver writes itself. A restart or --overwrite
  /// removes it.
  std::filesystem::path claim(const std::string& name);

  /// All that is recorded in a column, also before a restart. It is read from the table's file.
  std::vector<double> column(const std::string& table, const std::string& name);

  /// What an observer remembers under this name, which each checkpoint saves. At the first call it
  /// is made by default, and at a restart it then loads what it had saved.
  template <concepts::SavedState State>
  State& state(const std::string& name) {
    return states_.get<State>(name);
  }

  /// What goes into summary.json, which is not written after an error. It survives a restart.
  nlohmann::ordered_json& summary() { return summary_; }

  /// The first call makes the directory and writes the resolved parameters.
  const std::filesystem::path& directory();

 private:
  Run(detail::Session& session, const std::string& second_preset);

  void finish_keys(const detail::Subject& subject, const RunDefaults& defaults);
  void evolve_simulation(detail::Simulation& simulation,
                         const std::function<void(double)>& step_towards,
                         const std::function<void()>& output);

  detail::Session& session_;
  Parameters parameters_;
  std::string preset_;
  std::optional<int> degree_;
  SolverSettings settings_;
  detail::SavedStates states_;
  nlohmann::ordered_json summary_;
};

}  // namespace aderz4
