// The parameters of a star, its mesh and its kick.
#pragma once

#include <algorithm>
#include <cmath>
#include <sstream>

#include "octant.hpp"
#include "stellar_matter.hpp"

namespace examples {

using Star = TovStar<PiecewisePolytrope>;

/// A Gaussian in the pressure, at the centre.
struct Kick {
  double amplitude;
  double width;

  void operator()(Primitive<double>& w, const Vector<double>& x) const {
    const double reach = std::hypot(x[0], x[1], x[2]) / width;
    w.p += w.rho > 0 ? amplitude * std::exp(-reach * reach / 2) : 0;
  }
};

struct StarSetup {
  StellarMatter matter;
  double rho_c;
  Star star;
  Mesh<3> mesh;
  Kick kick;
};

/// To two digits, so that defaults that scale with the star are the paper's for its star.
inline double two_digits(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::round(value / unit) * unit;
}

inline Mesh<3> read_domain(Run& run, const Star& star, bool octant) {
  const double radius = star.isotropic_radius();
  const int cells = run.degree() == 0 ? run.preset(14, 30) : run.preset(4, 8);
  auto mesh = read_mesh(run.parameters(),
                        cube_mesh(two_digits(run.preset(1.48, 1.97) * radius), cells, octant));
  if (octant) {
    require_octant(mesh);
  }
  for (int d = 0; d < 3; ++d) {
    if (mesh.upper[d] <= radius || (!octant && mesh.lower[d] >= -radius)) {
      std::ostringstream cause;
      cause << "the star, of isotropic radius " << radius
            << ", does not fit between mesh.lower = " << mesh.lower[d]
            << " and mesh.upper = " << mesh.upper[d];
      throw InvalidInput(cause.str());
    }
  }
  return mesh;
}

inline StarSetup read_star(Run& run) {
  Parameters& parameters = run.parameters();
  const StellarMatter matter = read_stellar_matter(parameters);
  const double rho_c = parameters.get("problem.rho_c", 1.28e-3, "central density");
  if (matter.hot) {
    throw InvalidInput("eos.table is a hot table, which only the example star evolves");
  }
  matter.require_density(rho_c);
  const Star star{matter.cold, rho_c};
  const bool octant = parameters.get("octant", true, "evolve an eighth, between mirrors");
  return {matter,
          rho_c,
          star,
          read_domain(run, star, octant),
          {parameters.get("problem.perturbation", two_digits(6.1e-4 * matter.cold.pressure(rho_c)),
                          "pressure added at the centre"),
           parameters.get("problem.width", two_digits(star.isotropic_radius() / 40), "its width",
                          above(0.0))}};
}

}  // namespace examples
