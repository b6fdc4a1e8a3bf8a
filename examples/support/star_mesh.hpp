// A mesh that follows stars, and the hole that they may become.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "nested_mesh.hpp"
#include "star_data.hpp"

namespace examples {

struct StarMesh : NestedMesh {
  double star_reach;                    ///< the radius of a star's finest level
  double hole_reach;                    ///< that of a hole's
  double first_lapse;                   ///< at the centre of the star
  double collapsed_lapse;               ///< below which a star is taken for a hole
  std::vector<Vector<double>> start{};  ///< the centres of the stars
  std::vector<RefinedBall> zones{};     ///< for the waves
  bool moves = false;
  double contact_reach = 0;  ///< the radius of the layer in which two stars meet; 0 for one star

  int finest_level() const { return std::max(level_for(std::min(star_reach, hole_reach)), 1); }

  /// As the lapse falls to that of a hole, the core takes one level after the other.
  double core_reach(double lapse) const {
    const double fall =
        std::clamp((first_lapse - lapse) / (first_lapse - collapsed_lapse), 0.0, 1.0);
    return std::ldexp(star_reach,
                      -static_cast<int>(fall * (finest_level() - level_for(star_reach))));
  }

  /// The marks for a ball around each deep minimum of the lapse. They depend on the fields alone,
  /// so a restart needs nothing.
  template <class System, int Dim>
  std::vector<Mark> operator()(const Fields<System, Dim>& fields) const {
    const double lowest = extrema(fields, lapse_of<System>).min;
    std::vector<Vector<double>> centres = start;
    if (moves && fields.steps() > 0) {
      centres = lapse_minima(fields, (1 + lowest) / 2);
    }
    std::vector<RefinedBall> balls = zones;
    for (Vector<double> centre : centres) {
      centre[0] = centre[1] = 0;
      balls.push_back(ball(centre, star_reach));
      balls.push_back(ball(centre, core_reach(fields.steps() > 0 ? lowest : first_lapse)));
    }
    std::vector<Mark> marks = marks_around(fields, balls);
    const bool touch = std::any_of(centres.begin(), centres.end(), [&](const Vector<double>& x) {
      return std::abs(x[2]) < star_reach;
    });
    if (contact_reach > 0 && touch && (fields.steps() == 0 || lowest > collapsed_lapse / 4)) {
      mark_contact(fields, marks);
    }
    return marks;
  }

  /// Two stars meet in a shocked layer that is thinner than their cells, where its error would
  /// radiate short waves. So that layer takes two more levels, until a hole has swallowed it.
  template <class System, int Dim>
  void mark_contact(const Fields<System, Dim>& fields, std::vector<Mark>& marks) const {
    const int level = std::min(level_for(star_reach) + 2, finest_level());
    for (int cell = 0; cell < fields.cell_count(); ++cell) {
      const Box<3> box = fields.bounds(cell);
      const auto gap = [&](int d) { return std::abs(std::clamp(0.0, box.lower[d], box.upper[d])); };
      if (gap(Dim - 1) < contact_reach / 5 &&
          std::hypot(gap(0), Dim == 3 ? gap(1) : 0) < contact_reach) {
        if (fields.level(cell) < level) {
          marks[cell] = Mark::split;
        } else if (fields.level(cell) == level && marks[cell] == Mark::coarsen) {
          marks[cell] = Mark::keep;
        }
      }
    }
  }
};

/// All data are symmetric about z. A moving star has no mirror across that axis, and a turning one
/// none along it.
inline Symmetry read_symmetry(Parameters& keys, const StarProblem& problem) {
  const auto asked =
      keys.get<std::string>("symmetry", "auto", "that the mesh uses; auto takes all of the data's",
                            one_of({"auto", "none", "mirrors", "axis"}));
  const bool along = problem.rotation.axis_ratio == 1;
  const bool across = problem.velocity == 0 || problem.is_pair();
  if (asked == "none" || asked == "mirrors") {
    return asked == "none" ? Symmetry{} : Symmetry{.mirrors = {along, along, across}};
  }
  return {.has_axis = true, .mirrors = {false, false, across}};
}

/// A star near equilibrium needs little room. Any other may send out matter and waves.
inline StarMesh read_star_mesh(Run& run, const StarProblem& problem, const StarData& data,
                               bool is_calm, const WaveSettings& waves) {
  Parameters& keys = run.parameters();
  const Symmetry symmetry = read_symmetry(keys, problem);
  const double reach =
      keys.get("mesh.reach", 1.25, "radius of a star's finest level, in its radii", above(0.0)) *
      data.radius;
  const double far = is_calm ? 8 * data.radius : std::max(300 * data.mass, 8 * data.radius);
  const double radius =
      keys.get("mesh.radius", reach * std::exp2(std::ceil(std::log2(far / reach))),
               "of the outer boundary", above(0.0));
  const double extent = problem.separation / 2 + data.radius;
  if (radius < 2 * extent) {
    throw InvalidInput("mesh.radius = " + std::to_string(radius) +
                       ": must be at least twice as far as the matter reaches, which is " +
                       std::to_string(extent));
  }
  const double hole_reach = keys.get("mesh.hole_reach", 1.0,
                                     "radius of a hole's finest level, in its masses", above(0.0)) *
                            data.mass;
  StarMesh plan{{radius, read_resolution(run, symmetry.has_axis ? 8 : 4), symmetry},
                reach,
                hole_reach,
                data.central_lapse,
                std::min(0.2, 0.75 * data.central_lapse)};
  plan.start = {{0, 0, problem.separation / 2}, {0, 0, -problem.separation / 2}};
  plan.moves = !problem.is_at_rest();
  plan.contact_reach = problem.is_pair() ? 0.74 * data.radius : 0;
  for (const double sphere : waves.radii) {
    if (sphere < extent || sphere + tensors::euclidean_length(waves.centre) > radius) {
      throw InvalidInput("waves.radii has " + std::to_string(sphere) +
                         ": each sphere must enclose the matter, and lie within mesh.radius");
    }
  }
  if (!waves.radii.empty()) {
    plan.zones.push_back({waves.centre, 1.1 * waves.radii.back(), plan.level_for(10 * data.mass)});
  }
  return plan;
}

}  // namespace examples
