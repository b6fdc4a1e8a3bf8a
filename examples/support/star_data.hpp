// The initial data of the example `star`: one star or two, which may turn, move and be kicked.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include "stellar_matter.hpp"

namespace examples {

/// The first slice of any solution, as one type. Its lapse is free to change.
class FirstSlice {
 public:
  FirstSlice() = default;

  template <class Solution>
  explicit FirstSlice(const Solution& solution) {
    const auto shared = std::make_shared<const Solution>(solution);
    slice_ = [shared](const Vector<double>& x) { return moving_slice(*shared, x, 0.0); };
    fluid_ = [shared](const Vector<double>& x) { return shared->fluid(x, 0.0); };
  }

  SliceData<double> slice_data(const Vector<double>& x) const {
    SliceData<double> data = slice_(x);
    data.hold_lapse = false;
    return data;
  }

  Primitive<double> fluid(const Vector<double>& x, double /*t*/) const { return fluid_(x); }

 private:
  std::function<SliceData<double>(const Vector<double>&)> slice_;
  std::function<Primitive<double>(const Vector<double>&)> fluid_;
};

/// What is asked for.
struct StarProblem {
  StellarMatter matter;
  double rho_c;
  StarRotation rotation;
  double velocity;
  double separation;
  double pressure_factor;

  bool is_pair() const { return separation > 0; }
  bool is_at_rest() const { return velocity == 0 && !is_pair(); }
};

inline StarProblem read_star_problem(Parameters& keys) {
  const Rule<double> below_light{"between -1 and 1", [](double v) { return std::abs(v) < 1; }};
  return {
      read_stellar_matter(keys),
      keys.get("problem.rho_c", 1.28e-3, "central density", above(0.0)),
      {keys.get("problem.axis_ratio", 1.0, "polar over equatorial radius; below 1 it turns"),
       keys.get("problem.differential", 0.0,
                "its radius over A of the j-constant law; 0 is rigid")},
      keys.get("problem.velocity", 0.0, "along z; two stars approach at this speed each",
               below_light),
      keys.get("problem.separation", 0.0, "of two such stars along z; 0 gives one", at_least(0.0)),
      keys.get("problem.pressure_factor", 1.0, "on the initial pressure", above(0.0))};
}

/// A star's measures, and the data that it gives.
struct StarData {
  nlohmann::ordered_json measures;
  double mass;    ///< of the whole
  double radius;  ///< of one star's equator, in the coordinates
  double central_lapse;
  bool is_stable;
  FirstSlice slice;
};

/// Sets the data of one such star, or of two.
inline void place(const auto& star, const StarProblem& problem, StarData& data) {
  data.mass = star.mass() / std::sqrt(1 - problem.velocity * problem.velocity);
  data.central_lapse = star.template metric<double>({}, 0).lapse;
  const auto moving = [&](double velocity) { return boosted(star, {0, 0, velocity}); };
  if (problem.is_pair()) {
    const auto pair = superposed(moving(-problem.velocity), {0, 0, problem.separation / 2},
                                 moving(problem.velocity), {0, 0, -problem.separation / 2});
    data.mass *= 2 * pair.mass_shares().first;
    data.slice = FirstSlice(pair);
  } else {
    data.slice = problem.is_at_rest() ? FirstSlice(star) : FirstSlice(moving(problem.velocity));
  }
}

inline StarData solve_star(const StarProblem& problem) {
  const StellarMatter& matter = problem.matter;
  const double rho_c = matter.balance ? matter.balance->cold_density(problem.rho_c) : problem.rho_c;
  StarData data{};
  const auto measure = [&](const auto& star, double radius, double omega, double J) {
    data.measures = {{"mass", star.mass()},
                     {"rest_mass", star.rest_mass()},
                     {"radius", radius},
                     {"radius_km", radius / units::km},
                     {"omega", omega},
                     {"angular_momentum", J},
                     {"coordinate_radius", data.radius}};
    place(star, problem, data);
  };
  matter.require_density(rho_c);
  const TovStar at_rest{matter.cold, rho_c};
  data.is_stable = TovStar{matter.cold, 0.99 * rho_c}.mass() < at_rest.mass();
  if (problem.rotation.axis_ratio == 1 && problem.rotation.differential == 0) {
    data.radius = at_rest.isotropic_radius();
    measure(at_rest, at_rest.areal_radius(), 0, 0);
  } else {
    const RotatingStar star{matter.cold, rho_c, problem.rotation};
    matter.require_density(star.peak_density());
    data.radius = star.coordinate_radius();
    measure(star, star.circumferential_radius(), star.omega(), star.angular_momentum());
    data.measures["kepler_omega"] = star.kepler_omega();
    data.measures["kinetic_share"] = star.kinetic_share();
  }
  return data;
}

/// Cold matter with this factor on its pressure at every density.
inline PiecewisePolytrope with_pressure_factor(const PiecewisePolytrope& matter, double factor) {
  const std::vector<double> breaks = matter.breaks();
  const double thin = breaks.empty() ? 1 : breaks.front() / 2;
  const auto gamma_at = [&](double rho) { return matter.at(rho).stiffness / matter.pressure(rho); };
  std::vector<double> gammas{gamma_at(thin)};
  std::transform(breaks.begin(), breaks.end(), std::back_inserter(gammas), gamma_at);
  return {factor * matter.pressure(thin) / std::pow(thin, gammas[0]), gammas, breaks};
}

}  // namespace examples
