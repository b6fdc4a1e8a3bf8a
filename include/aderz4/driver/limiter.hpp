// The parameters and the table of runs with a limiter.
#pragma once

#include <aderz4/driver/parameters.hpp>
#include <aderz4/driver/run.hpp>
#include <aderz4/scheme/limiter.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <string>

namespace aderz4 {

/// Declares the keys limiter.*_tolerance.
inline LimiterSettings read_limiter(Parameters& parameters, LimiterSettings settings = {}) {
  settings.size_tolerance =
      parameters.get("limiter.size_tolerance", settings.size_tolerance,
                     "overshoot allowed, as a share of a variable's size", at_least(0.0));
  settings.range_tolerance =
      parameters.get("limiter.range_tolerance", settings.range_tolerance,
                     "overshoot allowed, as a share of its local range", at_least(0.0));
  return settings;
}

/// Appends the centre of each limited cell to troubled.csv. The summary keeps their last and their
/// largest share of the cells.
template <class System, int Dim, class Real>
void record_troubled(Run& run, const Fields<System, Dim, Real>& fields) {
  const auto places = fields.store().limited_places();
  for (const auto& place : places) {
    const Box<3> box = fields.topology().bounds(place);
    CsvRow row{{"time", static_cast<double>(fields.time())}};
    for (int d = 0; d < Dim; ++d) {
      row.emplace_back(std::string(1, "xyz"[d]), (box.lower[d] + box.upper[d]) / 2);
    }
    run.record("troubled", row);
  }
  const double share = static_cast<double>(places.size()) / fields.total_cell_count();
  auto& summary = run.summary()["troubled"];
  summary["final"] = share;
  summary["peak"] = std::max(summary.value("peak", 0.0), share);
}

}  // namespace aderz4
