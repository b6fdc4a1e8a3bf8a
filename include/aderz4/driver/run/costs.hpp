// The wall time and the work of a run since t = 0.
#pragma once

#include <aderz4/core/function_ref.hpp>
#include <aderz4/driver/run/progress.hpp>
#include <aderz4/driver/run/results.hpp>
#include <aderz4/solver/step_tally.hpp>

#include <cstdint>
#include <map>
#include <string>

namespace aderz4::detail {

class Costs {
 public:
  explicit Costs(const Json& record)
      : core_seconds_(record.value("core_seconds", 0.0)),
        node_updates_(record.value("node_updates", 0.0)),
        seconds_(record.value(
            "seconds", Seconds{{"steps", 0}, {"tables", 0}, {"fields", 0}, {"checkpoints", 0}})) {
    steps_.cell_updates = record.value("cell_updates", steps_.cell_updates);
    const Seconds by_part = record.value("step_seconds", Seconds{});
    for (std::size_t part = 0; part < steps_.seconds.size() && !by_part.empty(); ++part) {
      steps_.seconds[part] = by_part.at(StepTally::part_names[part]);
    }
  }

  void save(Json& record) const {
    record["core_seconds"] = core_seconds_;
    record["node_updates"] = node_updates_;
    write_split(record);
  }

  void report(Json& summary) const {
    summary["ns_per_node_update"] = node_updates_ > 0 ? 1e9 * core_seconds_ / node_updates_ : 0;
    write_split(summary);
  }

  /// Does some work, and gives the seconds that it adds to a task's.
  double timed(const char* task, FunctionRef<void()> work) {
    const Stopwatch watch;
    work();
    const double seconds = watch.seconds();
    seconds_[task] += seconds;
    return seconds;
  }

  void add_step(double core_seconds, std::int64_t node_updates, const StepTally& tally) {
    core_seconds_ += core_seconds;
    node_updates_ += static_cast<double>(node_updates);
    steps_.add(tally);
  }

 private:
  using Seconds = std::map<std::string, double>;

  void write_split(Json& target) const {
    target["seconds"] = seconds_;
    for (std::size_t part = 0; part < steps_.seconds.size(); ++part) {
      target["step_seconds"][StepTally::part_names[part]] = steps_.seconds[part];
    }
    target["cell_updates"] = steps_.cell_updates;
  }

  double core_seconds_;
  double node_updates_;
  Seconds seconds_;
  StepTally steps_;
};

}  // namespace aderz4::detail
