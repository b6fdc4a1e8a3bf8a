// A solver, as far as a run needs it. All the rest of a run is thus compiled once for all solvers.
#pragma once

#include <aderz4/analysis/image.hpp>
#include <aderz4/analysis/quantities.hpp>
#include <aderz4/analysis/state_hash.hpp>
#include <aderz4/core/interface.hpp>
#include <aderz4/io/checkpoint.hpp>
#include <aderz4/solver/fields.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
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
  std::int64_t node_updates_per_step;
};

class Simulation : public Interface {
 public:
  virtual Milestone now() const = 0;
  virtual SimulationFacts facts() const = 0;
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
            fields_.node_updates_per_step()};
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

 private:
  Fields<System, Dim, Real>& fields_;
};

template <class System, int Dim, class Real>
std::unique_ptr<Simulation> simulation_of(Fields<System, Dim, Real>& fields) {
  return std::make_unique<SimulationOf<System, Dim, Real>>(fields);
}

}  // namespace aderz4::detail
