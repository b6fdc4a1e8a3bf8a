// Black holes with any masses, momenta and spins, as moving punctures.
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "support/moving_holes.hpp"

using namespace examples;

namespace {

using Vectors = std::vector<std::vector<double>>;

Vector<double> as_vector(const std::vector<double>& v) { return {v[0], v[1], v[2]}; }

Vectors read_vectors(Parameters& keys, const std::string& key, const Vectors& fallback,
                     std::size_t holes) {
  Vectors vectors = keys.get(key, fallback, "one for each hole", each(of_length<double>(3, 3)));
  if (vectors.size() != holes) {
    throw InvalidInput("there are " + std::to_string(holes) + " holes, but " + key + " has " +
                       std::to_string(vectors.size()) + " entries");
  }
  return vectors;
}

Holes read_holes(Parameters& keys) {
  const std::vector<double> usual_masses(2, 0.476534633024028);
  const auto masses = keys.get("problem.masses", usual_masses, "bare masses", each(above(0.0)));
  if (masses.empty()) {
    throw InvalidInput("problem.masses = []: must have an entry for each hole");
  }
  Holes holes(masses.size());
  std::transform(masses.begin(), masses.end(), holes.begin(),
                 [](double mass) { return BowenYorkHole{mass}; });
  const auto read = [&](const std::string& key, const Vectors& fallback, auto member) {
    const Vectors vectors = read_vectors(keys, key, fallback, holes.size());
    for (std::size_t k = 0; k < holes.size(); ++k) {
      holes[k].*member = as_vector(vectors[k]);
    }
  };
  read("problem.positions", {{3, 0, 0}, {-3, 0, 0}}, &BowenYorkHole::position);
  // The usual pair is on a quasi-circular orbit. Any other starts at rest.
  const Vectors at_rest(masses.size(), {0, 0, 0});
  const bool is_usual = masses == usual_masses && holes[0].position == Vector<double>{3, 0, 0} &&
                        holes[1].position == Vector<double>{-3, 0, 0};
  const Vectors orbit{{-0.0058677669328272, 0.138357448824906, 0},
                      {0.0058677669328272, -0.138357448824906, 0}};
  read("problem.momenta", is_usual ? orbit : at_rest, &BowenYorkHole::momentum);
  read("problem.spins", at_rest, &BowenYorkHole::spin);
  return holes;
}

/// The pair that a mass ratio or a separation asks for, or none.
std::optional<QuasiCircular> read_orbit(Parameters& keys) {
  const double ratio = keys.get("problem.mass_ratio", 0.0,
                                "of a quasi-circular pair, in place of the lists", at_least(0.0));
  const double separation =
      keys.get("problem.separation", ratio > 0 ? 7.0 : 0.0, "of that pair", at_least(0.0));
  if (ratio == 0 && separation == 0) {
    return std::nullopt;
  }
  const Vectors chi = read_vectors(keys, "problem.chi", Vectors(2, {0, 0, 0}), 2);
  return QuasiCircular{ratio > 0 ? ratio : 1, separation, {as_vector(chi[0]), as_vector(chi[1])}};
}

/// A quasi-circular pair runs for its inspiral, and 100 more for its waves. That inspiral takes up
/// to half as long again as Peters's 5D⁴/256ν, and longer still if the spins point along the
/// orbit's.
void binary(Run& run) {
  if (const auto orbit = read_orbit(run.parameters())) {
    const Holes holes = orbit->holes();
    const double aligned = holes[0].spin[2] / holes[0].mass + holes[1].spin[2] / holes[1].mass;
    const double inspiral = (1.5 + std::max(aligned, 0.0)) * 5 * std::pow(orbit->separation, 4) /
                            (256 * holes[0].mass * holes[1].mass);
    move_holes(run, holes, std::ceil(inspiral) + 100, /*radii=*/{20, 30}, HoleMass::puncture);
  } else {
    const Holes holes = read_holes(run.parameters());
    move_holes(run, holes, /*end_time=*/200,
               HoleScales(holes).is_orbit ? std::vector{20.0, 30.0} : std::vector{30.0});
  }
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("binary", "Black holes that move and merge.", argc, argv, binary, "fine");
}
