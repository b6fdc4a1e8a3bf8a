// A solver, as far as a run needs it. All the rest of a run is thus compiled once for all solvers.
#pragma once

#include <aderz4/analysis/health.hpp>
#include <aderz4/analysis/image.hpp>
#include <aderz4/analysis/quantities.hpp>
#include <aderz4/analysis/state_hash.hpp>
#include <aderz4/core/interface.hpp>
#include <aderz4/io/checkpoint.hpp>
#include <aderz4/solver/fields.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace aderz4::detail {

struct Milestone {
  double time;
  std::int64_t steps;
};

/// What a run reports of its solver.
struct SimulationFacts {
  int dimension;
  int degree;
  int cells;
  int threads;  ///< on this rank
  int ranks;
  bool has_excision;
  bool is_refined;
  std::int64_t nodes;
  std::int64_t node_updates_per_step;
};

class Simulation : public Interface {
 public:
  virtual Milestone now() const = 0;
  virtual SimulationFacts facts() const = 0;
  /// The work of the solver's steps since the last call.
  virtual StepTally take_tally() = 0;
  /// Throws if the state cannot take a step.
  virtual void require_steppable() const = 0;
  /// Throws if such an image cannot be made.
  virtual void require_image(const ImageSettings& settings) const = 0;
  virtual Image image(const ImageSettings& settings) const = 0;
  virtual std::vector<std::vector<double>> probe(const std::vector<Vector<double>>& points,
                                                 const std::vector<std::string>& names) const = 0;
  virtual std::uint64_t hash() const = 0;
  virtual void save(const std::filesystem::path& path, const Attachments& attachments) const = 0;
  virtual void restore(const Checkpoint& checkpoint) = 0;

  virtual std::vector<Warning> check(HealthMonitor& monitor, bool is_last) const = 0;
  virtual const std::vector<const char*>& variables() const = 0;
  /// The largest magnitude of each variable.
  virtual std::vector<double> magnitudes() const = 0;
  virtual PeakInMesh peak_of(int variable) const = 0;
  /// In words: the level of the cell at a point of the mesh, and whether it is limited.
  virtual std::string describe_cell(const Vector<double>& x) const = 0;
  /// Copies the state for `go_back`. If that could not take a step, it throws instead.
  virtual void keep_copy() = 0;
  virtual bool can_go_back() const = 0;
  virtual void go_back() = 0;
};

template <class System, int Dim, class Real>
class SimulationOf final : public Simulation {
 public:
  explicit SimulationOf(Fields<System, Dim, Real>& fields) : fields_(fields) {}

  Milestone now() const override { return {static_cast<double>(fields_.time()), fields_.steps()}; }

  SimulationFacts facts() const override {
    return {Dim,
            fields_.degree(),
            fields_.total_cell_count(),
            fields_.threads(),
            fields_.communicator().size(),
            fields_.mesh().excision.has_value(),
            fields_.topology().level_count() > 1,
            std::int64_t{fields_.total_cell_count()} * fields_.nodes_per_cell(),
            fields_.node_updates_per_step()};
  }

  StepTally take_tally() override {
    return fields_.tally() != nullptr ? std::exchange(*fields_.tally(), {}) : StepTally{};
  }

  void require_steppable() const override { detail::require_steppable(fields_); }

  void require_image(const ImageSettings& settings) const override {
    plan_image(fields_.store(), settings);
  }

  Image image(const ImageSettings& settings) const override {
    return sample_image(fields_, settings);
  }

  std::vector<std::vector<double>> probe(const std::vector<Vector<double>>& points,
                                         const std::vector<std::string>& names) const override {
    return aderz4::probe(fields_, points, names);
  }

  std::uint64_t hash() const override { return state_hash(fields_); }

  void save(const std::filesystem::path& path, const Attachments& attachments) const override {
    write_checkpoint(path, fields_, attachments);
  }

  void restore(const Checkpoint& checkpoint) override { checkpoint.restore(fields_); }

  std::vector<Warning> check(HealthMonitor& monitor, bool is_last) const override {
    return monitor.check(fields_, is_last);
  }

  const std::vector<const char*>& variables() const override {
    return fields_.store().layout().variables;
  }
  std::vector<double> magnitudes() const override { return largest_magnitudes(fields_.store()); }
  PeakInMesh peak_of(int variable) const override {
    return peak_in_mesh(fields_.store(), variable, false);
  }

  std::string describe_cell(const Vector<double>& x) const override {
    const int cell = fields_.topology().locate(x);
    const Communicator& ranks = fields_.communicator();
    const int level = ranks.max(cell != no_cell ? fields_.level(cell) : 0);
    const bool is_limited = ranks.any(cell != no_cell && fields_.is_limited(cell));
    return message("that cell has level ", level, ", and was ",
                   is_limited ? "limited" : "not limited");
  }

  void keep_copy() override {
    fields_.require_finite_speeds();
    if constexpr (std::is_copy_assignable_v<System>) {
      copy_ = fields_;
    }
  }

  bool can_go_back() const override { return copy_.has_value(); }

  void go_back() override {
    if constexpr (std::is_copy_assignable_v<System>) {
      fields_ = copy_.value();
    }
  }

 private:
  Fields<System, Dim, Real>& fields_;
  std::optional<Fields<System, Dim, Real>> copy_;
};

template <class System, int Dim, class Real>
std::unique_ptr<Simulation> simulation_of(Fields<System, Dim, Real>& fields) {
  return std::make_unique<SimulationOf<System, Dim, Real>>(fields);
}

}  // namespace aderz4::detail
