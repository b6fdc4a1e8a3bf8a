// A run's warnings, and the observer that asks its monitors for them.
#pragma once

#include <aderz4/analysis/health.hpp>
#include <aderz4/driver/run/observers.hpp>

#include <algorithm>
#include <ostream>
#include <string>

namespace aderz4::detail {

inline bool has_warning(const Json& summary, const std::string& kind) {
  const Json listed = summary.value("warnings", Json::array());
  return std::any_of(listed.begin(), listed.end(),
                     [&](const Json& warning) { return warning["kind"] == kind; });
}

/// Prints a warning and adds it to the summary, unless that has one of its kind.
inline void add_warning(Json& summary, std::ostream& log, const Warning& warning) {
  if (has_warning(summary, warning.kind)) {
    return;
  }
  Json& listed = summary["warnings"];
  log << "warning " << warning.describe() << std::endl;
  listed.push_back({{"time", warning.time}, {"kind", warning.kind}, {"text", warning.text}});
  if (warning.position) {
    listed.back()["position"] = *warning.position;
  }
}

/// Checks each state, and stops the run if it stalls, or if the keys ask for that at any warning.
class HealthObserver final : public LoopObserver {
 public:
  HealthObserver(const Course& course, const HealthKeys& keys, Json& summary, std::ostream& log,
                 const Json& record)
      : course_(course),
        stops_at_warning_(keys.stop),
        monitor_(keys.limits),
        summary_(summary),
        log_(log),
        earlier_warnings_(course.is_restart ? summary["warnings"].size() : 0) {
    if (record.contains("health")) {
      const auto bytes = record["health"].get<std::vector<unsigned char>>();
      monitor_.load({bytes.begin(), bytes.end()});
    }
  }

  void save(Json& record) const {
    const std::string bytes = monitor_.save();
    record["health"] = std::vector<unsigned char>(bytes.begin(), bytes.end());
  }

  /// The key that has stopped the run, or null.
  const char* reason() const {
    if (monitor_.is_stalled()) {
      return "health.step_fall";
    }
    return stops_at_warning_ && summary_["warnings"].size() > earlier_warnings_ ? "health.stop"
                                                                                : nullptr;
  }

  Control start() override { return after_step(); }

  Control after_step() override {
    const bool is_last = course_.simulation.now().time >= course_.times.end_time;
    for (const Warning& warning : course_.simulation.check(monitor_, is_last)) {
      add_warning(summary_, log_, warning);
    }
    return reason() != nullptr ? Control::stop : Control::proceed;
  }

 private:
  const Course& course_;
  bool stops_at_warning_;
  HealthMonitor monitor_;
  Json& summary_;
  std::ostream& log_;
  std::size_t earlier_warnings_;
};

}  // namespace aderz4::detail
