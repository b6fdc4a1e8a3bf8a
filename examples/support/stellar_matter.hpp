// The choice of a star's equation of state.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "example.hpp"

namespace examples {

struct StellarMatter {
  PiecewisePolytrope cold;  ///< of the star at rest
  HybridEos evolved;
  std::optional<ColdTable> table{};  ///< `cold`, if that has an end
  std::optional<HotTable> hot{};     ///< which is then evolved
  std::optional<BetaEquilibrium> balance{};
  std::string format{};  ///< of the file

  void require_density(double rho) const {
    if (table) {
      table->require_density(rho);
    }
  }

  double highest_density() const {
    if (hot) {
      return hot->columns().rho.back();
    }
    return table ? table->highest_density() : std::numeric_limits<double>::infinity();
  }
};

/// By its name, or by its four numbers. Neither need be given.
inline std::optional<NuclearMatter> read_nuclear_matter(Parameters& parameters) {
  const auto name =
      parameters.get<std::string>("eos.name", "", "a fit of Read et al. (2009), such as SLy");
  const NuclearMatter named = name.empty() ? NuclearMatter{} : NuclearMatter::named(name);
  const NuclearMatter given{
      parameters.get("eos.log_p1", named.log_p1, "log10 of p in dyn/cm^2, at 10^14.7 g/cm^3"),
      read_array(parameters, "eos.gammas", named.gammas, "of the core's three polytropes")};
  if (!name.empty() && given != named) {
    throw InvalidInput("eos.name = " + name + " has other values than eos.log_p1 and eos.gammas");
  }
  if ((given.log_p1 == 0) != (given.gammas == NuclearMatter{}.gammas)) {
    throw InvalidInput("eos.log_p1 and eos.gammas must be given together");
  }
  return given.log_p1 == 0 ? std::nullopt : std::optional(given);
}

/// A table or nuclear matter, with a thermal part if it is cold. Otherwise it is the paper's
/// polytrope, evolved as an ideal gas.
inline StellarMatter read_stellar_matter(Parameters& parameters) {
  const auto with_heat = [&](const PiecewisePolytrope& cold) {
    return HybridEos{cold,
                     parameters.get("eos.thermal_gamma", 1.75, "adiabatic index of the heat")};
  };
  const auto nuclear = read_nuclear_matter(parameters);
  const auto path =
      parameters.get<std::string>("eos.table", "", "a file with a cold or a hot table");
  if (nuclear && !path.empty()) {
    throw InvalidInput("eos.table excludes eos.name, eos.log_p1 and eos.gammas");
  }
  if (nuclear) {
    return {nuclear->cold(), with_heat(nuclear->cold())};
  }
  if (!path.empty()) {
    const EosFile file = read_eos_table(path);
    if (file.cold) {
      return {*file.cold, with_heat(*file.cold), file.cold, {}, {}, file.format};
    }
    const BetaEquilibrium balance(file.hot.value());
    return {balance.cold(), {}, balance.cold(), file.hot, balance, file.format};
  }
  const Polytrope polytrope{parameters.get("problem.K", 100.0, "K in p = K rho^gamma"),
                            parameters.get("problem.gamma", 2.0, "adiabatic index")};
  polytrope.validate();
  return {{polytrope.K, {polytrope.gamma}}, {{}, polytrope.gamma}};
}

/// Says in which format and units a table was read.
inline void record_table(Run& run, const StellarMatter& matter) {
  if (matter.format.empty()) {
    return;
  }
  run.summary()["eos"] = {{"format", matter.format}, {"highest_density", matter.highest_density()}};
  run.log() << "note: eos.table is read as " << matter.format << "\n";
  if (matter.hot && matter.hot->mended_points() > 0) {
    run.summary()["eos"]["mended_points"] = matter.hot->mended_points();
    run.log() << "note: " << matter.hot->mended_points()
              << " of its points have no positive p or e, and take those of another temperature\n";
  }
}

}  // namespace examples
