// What a run can tell once it has blown up. It keeps a copy of its state now and then. From there
// it takes the steps again, up to the last good one, and sees what grew on the way.
#pragma once

#include <aderz4/driver/run/observers.hpp>

#include <algorithm>
#include <functional>
#include <iomanip>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace aderz4::detail {

class PostMortem {
 public:
  /// The frame of the last good state has these quantities, and those that tell most.
  PostMortem(const Course& course, const std::function<void(double)>& step_towards,
             std::vector<std::string> quantities)
      : course_(course),
        simulation_(course.simulation),
        step_towards_(step_towards),
        quantities_(std::move(quantities)) {}

  /// Takes a step. If that blows up, the error gets the findings.
  void step_towards(double goal) {
    const Milestone before = simulation_.now();
    try {
      keep_if_due(before);
      step_towards_(goal);
    } catch (const NonFiniteState& error) {
      if (!kept_ || !simulation_.can_go_back()) {
        throw;
      }
      const bool began_well = error.time() > before.time;
      const std::string findings = examine(error, before.steps - (began_well ? 0 : 1));
      throw NonFiniteState(error.variable(), error.position(), error.time(),
                           message(error.cause(), error.cause().empty() ? "" : "; ", findings));
    }
  }

 private:
  static constexpr int updates_between_copies = 256;

  /// The largest magnitude of each variable at one time.
  struct Sizes {
    Milestone at;
    std::vector<double> values;
  };

  struct Growth {
    int variable = 0;
    double factor = 0;
    double time = 0;
    PeakInMesh peak{};
  };

  void keep_if_due(const Milestone& now) {
    const SimulationFacts facts = simulation_.facts();
    if (!kept_ ||
        now.steps >= kept_->at.steps + steps_for_updates(updates_between_copies, facts.nodes,
                                                         facts.node_updates_per_step)) {
      simulation_.keep_copy();
      const Sizes sizes{now, simulation_.magnitudes()};
      reference_ = kept_.value_or(sizes);
      kept_ = sizes;
    }
  }

  /// The variable that has grown most since the reference. One that was all but 0 counts from a
  /// thousandth of the largest.
  Growth most_grown() const {
    const std::vector<double>& before = reference_.values;
    const double least = 1e-3 * *std::max_element(before.begin(), before.end());
    const std::vector<double> sizes = simulation_.magnitudes();
    Growth growth{.time = simulation_.now().time};
    for (int v = 0; v < std::ssize(sizes); ++v) {
      if (const double factor = sizes[v] / std::max(before[v], least); factor > growth.factor) {
        growth.variable = v;
        growth.factor = factor;
      }
    }
    growth.peak = simulation_.peak_of(growth.variable);
    return growth;
  }

  /// Goes on to this step from the copy. Gives the first tenfold growth, or else the most.
  Growth replay(std::int64_t last_step) {
    simulation_.go_back();
    Growth growth = most_grown();
    try {
      while (simulation_.now().steps < last_step) {
        step_towards_(std::min(course_.times.end_time,
                               next_multiple(course_.times.output_every, simulation_.now().time)));
        growth = growth.factor < 10 ? most_grown() : growth;
      }
    } catch (const Error&) {  // a driver that writes to its fields does not repeat itself
      simulation_.go_back();
    }
    return growth;
  }

  std::string examine(const NonFiniteState& error, std::int64_t last_good_step) {
    const Growth growth = replay(last_good_step);
    const std::string grown = simulation_.variables()[growth.variable];
    std::string text = simulation_.describe_cell(error.position());
    if (growth.factor > 1) {
      text += message(std::setprecision(4), "; ", grown, " grew first, from ",
                      reference_.values[growth.variable], " at t = ", reference_.at.time, " to ",
                      growth.peak.size, " at t = ", growth.time, ", x = ", growth.peak.position);
    }
    for (const std::string& name : {grown, std::string("level"), std::string("limited")}) {
      if (std::count(quantities_.begin(), quantities_.end(), name) == 0) {
        quantities_.push_back(name);
      }
    }
    try {
      const auto path = course_.results.write_lone_frame("last_good.pvd", simulation_, quantities_);
      return message(text, "; the state at t = ", simulation_.now().time, " is in ", path.string());
    } catch (const Error& failure) {
      return message(text, "; its last good state is not written: ", failure.what());
    }
  }

  const Course& course_;
  Simulation& simulation_;
  const std::function<void(double)>& step_towards_;
  std::vector<std::string> quantities_;
  std::optional<Sizes> kept_;  // at the copy
  Sizes reference_{};          // at the copy before
};

}  // namespace aderz4::detail
