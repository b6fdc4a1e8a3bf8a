// The parameters and the tables of runs with a fluid.
#pragma once

#include <aderz4/analysis/extrema.hpp>
#include <aderz4/analysis/integral.hpp>
#include <aderz4/driver/parameters.hpp>
#include <aderz4/driver/run.hpp>
#include <aderz4/systems/fluid/drain.hpp>
#include <aderz4/systems/fluid/recovery.hpp>

#include <algorithm>
#include <string>

namespace aderz4 {

/// Declares the keys filter.*. Unless it is given, ε follows the threshold.
inline VacuumFilter read_vacuum_filter(Parameters& parameters, const VacuumFilter& defaults) {
  VacuumFilter filter = defaults;
  filter.floor =
      parameters.get("filter.floor", defaults.floor, "the largest D that counts as vacuum");
  filter.threshold =
      parameters.get("filter.threshold", defaults.threshold, "y0, below which matter is braked");
  const double ratio = filter.threshold / defaults.threshold;
  filter.epsilon = parameters.get("filter.epsilon", defaults.epsilon * ratio * ratio,
                                  "the strength of that brake");
  filter.validate();
  return filter;
}

/// Declares the keys drain.*.
inline HoleDrain read_drain(Parameters& parameters, const HoleDrain& defaults = {}) {
  const HoleDrain drain{
      parameters.get("drain.lapse", defaults.lapse, "below which matter counts as deep in a hole"),
      parameters.get("drain.rate", defaults.rate, "at which it decays there")};
  drain.validate();
  return drain;
}

/// Appends the rest mass, the lowest density and the count of failed recoveries to matter.csv, and
/// keeps the summary up to date. The density has the sign of D, so that no deficit is hidden.
template <class System, int Dim, class Real>
void record_matter(Run& run, const Fields<System, Dim, Real>& fields) {
  const double mass = integral(fields, [](const auto& u) { return u[System::density]; });
  const double lowest = extrema(fields, [&](const auto& u) {
                          const auto fluid = fields.system().recover(u);
                          const bool owes = fluid.status() == RecoveryStatus::negative_density;
                          return owes ? fluid.repaired.D : fluid.primitive.rho;
                        }).min;
  const Repairs& failures = fields.repairs();
  run.record("matter", {{"time", static_cast<double>(fields.time())},
                        {"rest_mass", mass},
                        {"min_density", lowest},
                        {"recovery_failures", static_cast<double>(failures.count)}});
  auto& summary = run.summary();
  summary["rest_mass"].emplace("initial", mass);
  summary["rest_mass"]["final"] = mass;
  summary["min_density"] = std::min(summary.value("min_density", lowest), lowest);
  summary["recovery_failures"] = failures.count;
  auto& listed = summary["first_recovery_failures"] = nlohmann::ordered_json::array();
  for (const Repair& failure : failures.first) {
    listed.push_back(
        {{"time", failure.time}, {"position", failure.position}, {"cause", failure.cause}});
  }
}

}  // namespace aderz4
