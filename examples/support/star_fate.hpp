// What the example `star` records: the matter, and any horizon with its waves.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "merger_records.hpp"
#include "mode_record.hpp"
#include "star_mesh.hpp"

namespace examples {

/// ∫ (x S_y − y S_x) dV of the matter. In axisymmetry, the mesh's volumes are rings.
template <class System, int Dim>
double angular_momentum(const Fields<System, Dim>& fields) {
  return integral(fields, [](const Vector<double>& x, const auto& u) {
    constexpr int S = System::density + 1;
    return x[0] * u[S + 1] - x[1] * u[S];
  });
}

/// Appends the peak of ρ and the dip of α to star.csv, and gives that dip.
template <class System, int Dim>
double record_star(Run& run, const Fields<System, Dim>& fields, const StarProblem& problem,
                   double copies) {
  const double peak =
      extrema(fields, [&](const auto& u) { return fields.system().recover(u).primitive.rho; }).max;
  const double lapse = extrema(fields, lapse_of<System>).min;
  const double J = copies * angular_momentum(fields);
  run.record("star", {{"time", fields.time()},
                      {"peak_density", peak},
                      {"least_lapse", lapse},
                      {"angular_momentum", J}});
  auto& density = run.summary()["peak_density"];
  density["min"] = std::min(density.is_null() ? peak : density.value("min", peak), peak);
  density["max"] = std::max(density.value("max", peak), peak);
  density["final"] = peak;
  run.summary()["angular_momentum"].emplace("initial", J);
  run.summary()["angular_momentum"]["final"] = J;
  if (peak > problem.matter.highest_density() && lapse > 0.2) {
    run.warn({fields.time(), "outside_table",
              "rho = " + std::to_string(peak) + " is beyond eos.table, which ends at " +
                  std::to_string(problem.matter.highest_density())});
  }
  return lapse;
}

/// A horizon is sought once the lapse has collapsed. The constraints count outside it.
template <class System, int Dim>
void record_fate(Run& run, const Fields<System, Dim>& fields, double lapse, const StarMesh& plan,
                 double mass, const HorizonSettings& settings) {
  std::vector<Horizon> horizons;
  run.summary().emplace("horizons", nlohmann::ordered_json::array());
  if (lapse < plan.collapsed_lapse / 2 || run.summary().contains("horizon_time")) {
    const auto dips = lapse_minima(fields, plan.collapsed_lapse);
    const double z = plan.symmetry.mirrors[2] || dips.empty() ? 0 : dips.front()[2];
    horizons = record_horizons(run, fields, {Surface::sphere({0, 0, z}, mass)}, settings);
  }
  if (!horizons.empty()) {
    run.summary().emplace("horizon_time", fields.time());
  }
  record_constraints(run, fields, [&](const Vector<double>& x) {
    return std::none_of(horizons.begin(), horizons.end(),
                        [&](const Horizon& horizon) { return horizon.encloses(x); });
  });
}

/// After the evolution: the hole that is left, the energy of the waves, and their mode l = 2, m =
/// 0.
inline void record_collapse(Run& run, WaveRecorder& waves, double mass, bool has_waves) {
  auto& summary = run.summary();
  if (summary["horizons"].size() != 1 || !has_waves) {
    waves.finish();
    return;
  }
  const double formed = summary["horizon_time"];
  const double final_mass = summary["horizons"][0]["mass"];
  const auto carried = record_radiation(
      run, waves, {.mass = mass, .junk_ends = 0, .falls_silent = formed + 40 * mass});
  if (carried) {
    watch_balance(run, (final_mass + carried->energy) / mass - 1);
    Waveform wave = waves.waveform(/*sphere=*/0, /*l=*/2, /*m=*/0);
    for (std::size_t k = 0; wave.time(k) < formed + waves.settings().radii[0]; ++k) {
      wave.values[k] = 0;  // the waves of the star
    }
    record_mode(run, wave, 0);
  }
}

}  // namespace examples
