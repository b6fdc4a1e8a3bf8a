// What the run of a star reports.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "fluid.hpp"
#include "star_setup.hpp"

namespace examples {

inline void record_star(Run& run, const StarSetup& setup) {
  const Star& star = setup.star;
  record_table(run, setup.matter);
  run.summary()["star"] = {{"mass", star.mass()},
                           {"radius", star.areal_radius()},
                           {"isotropic_radius", star.isotropic_radius()},
                           {"rest_mass", star.rest_mass()},
                           {"radius_km", star.areal_radius() / units::km},
                           {"rho_c_g_per_cm3", setup.rho_c / units::g_per_cm3}};
}

template <class Equations>
void record_centre(Run& run, const Fields<Equations, 3>& fields) {
  const auto centre = fields.evaluate({0, 0, 0});
  const auto fluid = fields.system().primitive(centre);
  run.record(
      "centre",
      {{"time", fields.time()}, {"rho", fluid.rho}, {"p", fluid.p}, {"alpha", lapse(centre)}});
}

/// The density at the centre also holds the kick's entropy, which slowly diffuses. The pressure
/// does not, so the modes are read from that.
inline void record_modes(Run& run, const Star& star) {
  const EvenSampling even(run.column("centre", "time"), run.output_every());
  const std::vector<double> pressure = even(run.column("centre", "p"));
  const double time = even.interval() * static_cast<double>(pressure.size() - 1);
  const auto points = spectrum(pressure, even.interval());
  for (const SpectrumPoint& point : points) {
    run.record("spectrum", {{"khz", point.frequency / units::kHz}, {"amplitude", point.amplitude}});
  }
  auto& modes = run.summary()["modes_khz"] = nlohmann::ordered_json::array();
  // In fewer than three dynamical periods, an overtone would pass for the fundamental.
  if (time > 6 * pi<double>() * std::sqrt(std::pow(star.areal_radius(), 3) / star.mass())) {
    const std::vector<SpectrumPoint> all = peaks(points);
    for (const SpectrumPoint& peak : without_harmonics(all, time)) {
      modes.push_back(peak.frequency / units::kHz);
    }
    if (modes.size() < all.size()) {
      run.warn(
          {time, "harmonics",
           "the centre's spectrum has multiples of a mode, which modes_khz leaves out; the star "
           "is not resolved, or its kick is strong: raise mesh.cells, or lower "
           "problem.perturbation",
           Vector<double>{}});
    }
  }
}

template <class Equations>
void record_cuts(Run& run, const Fields<Equations, 3>& fields, const Star& star) {
  const auto cut = [&](const std::string& name, const auto& quantity) {
    record_profile(run, fields, star, name, quantity, 0, "x", Vector<double>{});
  };
  const Equations& system = fields.system();
  cut("rho", density_of(system));
  cut("p", pressure_of(system));
  cut("v", velocity_of(system));
  cut("alpha", lapse);
  cut("gamma11", [](const auto& u) { return u[Z4Index::gamma(0, 0)]; });
  cut("K11", [](const auto& u) { return u[Z4Index::K(0, 0)]; });
  record_errors(run, fields, star, "rho", density_of(system));
  record_errors(run, fields, star, "alpha", lapse);
}

/// The summary has a star only if the curve reaches it.
inline void record_mass_radius(Run& run, const MassRadiusCurve<PiecewisePolytrope>& curve) {
  const auto row_of = [](const StarSize& star) {
    return CsvRow{{"rho_c", star.central_density},
                  {"mass", star.mass},
                  {"radius_km", star.areal_radius / units::km},
                  {"is_causal", star.is_causal ? 1 : 0}};
  };
  for (const StarSize& star : curve.stars()) {
    run.record("mass_radius", row_of(star));
  }
  for (const auto& [name, star] :
       {std::pair{"heaviest", curve.heaviest()}, std::pair{"of_mass_1_4", curve.with_mass(1.4)}}) {
    for (const auto& [key, value] : star ? row_of(*star) : CsvRow{}) {
      run.summary()["mass_radius"][name][key] = value;
    }
  }
}

}  // namespace examples
