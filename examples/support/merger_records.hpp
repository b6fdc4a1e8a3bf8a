// What a run of moving punctures records: their horizons, their merger and its remnant.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "example.hpp"
#include "hole_mesh.hpp"

namespace examples {

/// Notes the first output with one horizon around all punctures, and warns once of a puncture that
/// has none.
inline void watch_horizons(Run& run, double time, const std::vector<Horizon>& horizons,
                           const std::vector<Vector<double>>& punctures) {
  const auto naked = std::find_if(punctures.begin(), punctures.end(), [&](const auto& x) {
    return std::none_of(horizons.begin(), horizons.end(),
                        [&](const Horizon& found) { return found.encloses(x); });
  });
  if (naked != punctures.end()) {
    run.warn({time, "no_horizon", "no horizon is found around a puncture; raise mesh.resolution",
              *naked});
  } else if (horizons.size() == 1 && punctures.size() > 1) {
    run.summary().emplace("merger_time", time);
  }
}

/// The constraints count outside the horizons, and beyond half a unit from each puncture.
template <class System, int Dim, class Real>
void record_moving_holes(Run& run, const Fields<System, Dim, Real>& fields, const Holes& holes,
                         const HorizonSettings& settings) {
  std::vector<Surface> guesses;
  guesses.reserve(holes.size());
  for (const BowenYorkHole& hole : holes) {
    guesses.push_back(Surface::sphere(hole.position, 0.75 * hole.mass));
  }
  const auto punctures = record_punctures(run, fields);
  const auto horizons = record_horizons(run, fields, guesses, settings);
  watch_horizons(run, fields.time(), horizons, punctures);
  const double margin = HoleScales(holes).unit / 2;
  record_constraints(run, fields, [&](const Vector<double>& x) {
    return std::none_of(horizons.begin(), horizons.end(),
                        [&](const Horizon& h) { return h.encloses(x); }) &&
           std::all_of(punctures.begin(), punctures.end(),
                       [&](const auto& at) { return tensors::distance(x, at) > margin; });
  });
}

/// `excess` is the share by which the remnant and its waves outweigh the initial data.
inline void watch_balance(Run& run, double excess) {
  run.summary()["energy_balance"] = excess;
  if (std::abs(excess) > 0.01) {
    run.warn({run.summary()["time"].get<double>(), "energy_balance",
              "the remnant's mass and the radiated energy miss the ADM mass by " +
                  std::to_string(100 * excess) + "%; raise mesh.resolution"});
  }
}

/// After the evolution. A remnant has rung down 40 masses after the merger, and recoils against the
/// momentum of the waves.
inline void record_remnant(Run& run, WaveRecorder& waves, const BowenYork& data) {
  auto& summary = run.summary();
  const double mass = data.adm_mass();
  const bool has_merged = summary.contains("merger_time");
  WaveSource source{.mass = mass, .junk_ends = 20 * mass, .falls_silent = {}};
  if (has_merged || data.holes().size() == 1) {
    source.falls_silent = summary.value("merger_time", 0.0) + 40 * mass;
  }
  const std::optional<Radiated> carried = record_radiation(run, waves, source);
  if (has_merged && summary["horizons"].size() == 1) {
    const double final_mass = summary["horizons"][0]["mass"];
    const double a = summary["horizons"][0]["spin"];
    summary["remnant"] = {{"mass", final_mass}, {"chi", a / final_mass}};
    if (carried) {
      watch_balance(run, (final_mass + carried->energy) / mass - 1);
      summary["remnant"]["recoil_km_per_s"] = tensors::vector_of([&](int i) {
        return -carried->momentum[i] / final_mass / (units::km / (1e3 * units::ms));
      });
    }
  }
}

}  // namespace examples
