// The parameters and the tables of runs with horizons.
#pragma once

#include <aderz4/analysis/horizons.hpp>
#include <aderz4/driver/parameters.hpp>
#include <aderz4/driver/run.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <vector>

namespace aderz4 {

/// Declares the keys horizons.*.
inline HorizonSettings read_horizons(Parameters& parameters, HorizonSettings settings = {}) {
  settings.max_l = parameters.get("horizons.max_l", settings.max_l, "of their shapes");
  settings.tolerance = parameters.get("horizons.tolerance", settings.tolerance,
                                      "the last step of the search, as a share of the radius");
  settings.max_residual = parameters.get("horizons.max_residual", settings.max_residual,
                                         "of the expansion, times the areal radius");
  detail::validate(settings);
  return settings;
}

namespace detail {

template <class = CompiledOnce>
void record_horizon(Run& run, double time, int number, const Horizon& horizon,
                    bool is_axisymmetric) {
  const auto [x, y, z] = horizon.surface.centre;
  const auto [Jx, Jy, Jz] = horizon.angular_momentum;
  const CsvRow values{{"time", time},
                      {"number", number},
                      {"mass", horizon.mass()},
                      {"spin", horizon.spin()},
                      {"area", horizon.area},
                      {"x", x},
                      {"y", y},
                      {"z", z},
                      {"Jx", Jx},
                      {"Jy", Jy},
                      {"Jz", Jz},
                      {"min_radius", horizon.min_radius},
                      {"max_radius", horizon.max_radius},
                      {"residual", horizon.residual}};
  run.record("horizons", values);
  auto& listed = run.summary()["horizons"].emplace_back();
  for (auto value = values.begin() + 2; value != values.end(); ++value) {
    listed[value->first] = value->second;
  }
  constexpr int segments = 48;
  for (int k = 0; k <= segments; ++k) {
    const double phi = 2 * pi<double>() * k / segments;
    const double r =
        horizon.surface.radius(is_axisymmetric ? Vector<double>{std::cos(phi), 0, std::sin(phi)}
                                               : Vector<double>{std::cos(phi), std::sin(phi), 0});
    run.record("horizon_outlines", {{"time", time},
                                    {"number", number},
                                    {"x", x + r * std::cos(phi)},
                                    {"y", (is_axisymmetric ? z : y) + r * std::sin(phi)}});
  }
}

/// Where the horizons of a run were last seen. Before the first search it has no guesses.
struct HorizonMemory {
  std::vector<Surface> guesses;

  std::string save() const {
    Bytes bytes;
    for (const auto& [centre, coefficients] : guesses) {
      pack(bytes, centre);
      pack_list(bytes, coefficients);
    }
    return bytes;
  }

  void load(const std::string& bytes) {
    for (Unpacker rest(bytes); !rest.empty();) {
      guesses.push_back({rest.take<Vector<double>>(), rest.take_list<std::vector<double>>()});
    }
  }
};

/// Warns if the horizons have lost 5% of their irreducible mass, which Hawking's theorem forbids.
template <class = CompiledOnce>
void watch_area(Run& run, double time, const std::vector<Horizon>& horizons,
                const Vector<double>& place) {
  double area = 0;
  for (const Horizon& horizon : horizons) {
    area += horizon.area;
  }
  const double largest = std::max(area, run.summary().value("largest_horizon_area", 0.0));
  run.summary()["largest_horizon_area"] = largest;
  if (area < 0.95 * 0.95 * largest) {
    run.warn(
        {time, "horizon_shrinks",
         message(std::setprecision(3), "the horizons' area has fallen from ", largest, " to ", area,
                 "; the holes are likely not resolved: raise ", run.mesh_key(), " or degree"),
         place});
  }
}

/// Follows the horizons with `update(tracker)`, and records them.
template <class = CompiledOnce>
std::vector<Horizon> follow_horizons(Run& run, double time,
                                     const std::vector<Surface>& first_guesses,
                                     const HorizonSettings& settings, bool is_axisymmetric,
                                     FunctionRef<std::vector<Horizon>(HorizonTracker&)> update) {
  auto& summary = run.summary();
  std::vector<Surface>& guesses = run.state<HorizonMemory>("horizons").guesses;
  // A checkpoint without that state has the guesses in its summary.
  if (guesses.empty() && summary.contains("horizon_guesses")) {
    for (const auto& guess : summary["horizon_guesses"]) {
      guesses.push_back({guess["centre"].get<Vector<double>>(),
                         guess["coefficients"].get<std::vector<double>>()});
    }
  }
  HorizonTracker tracker(guesses.empty() ? first_guesses : guesses, settings);
  std::vector<Horizon> horizons = update(tracker);
  guesses = tracker.guesses();
  watch_area(run, time, horizons, guesses.empty() ? Vector<double>{} : guesses.front().centre);
  summary["horizons"] = nlohmann::ordered_json::array();
  for (int k = 0; k < std::ssize(horizons); ++k) {
    record_horizon(run, time, k + 1, horizons[k], is_axisymmetric);
  }
  summary["horizon_guesses"] = nlohmann::ordered_json::array();
  for (const auto& [centre, coefficients] : guesses) {
    summary["horizon_guesses"].push_back({{"centre", centre}, {"coefficients", coefficients}});
  }
  return horizons;
}

}  // namespace detail

/// Follows the horizons from `guesses` at the first call, and then from where they last were, which
/// a checkpoint keeps. It appends them to horizons.csv, and their equators to horizon_outlines.csv;
/// in axisymmetry, their meridians in the mesh's coordinates.
template <class System, class Real, int Dim>
std::vector<Horizon> record_horizons(Run& run, const Fields<System, Dim, Real>& fields,
                                     const std::vector<Surface>& guesses,
                                     const HorizonSettings& settings = {}) {
  return detail::follow_horizons(run, static_cast<double>(fields.time()), guesses, settings,
                                 concepts::IsAxisymmetric<System>,
                                 [&](HorizonTracker& tracker) { return tracker.update(fields); });
}

}  // namespace aderz4
