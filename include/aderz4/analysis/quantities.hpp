// Quantities by name, at any point: variables, those derived from them, and constraints.
#pragma once

#include <aderz4/analysis/constraints.hpp>
#include <aderz4/analysis/fluid_bounds.hpp>
#include <aderz4/analysis/interpolate.hpp>
#include <aderz4/basis/lagrange.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

namespace aderz4 {
namespace detail {

template <class System>
std::vector<std::string> derived_names() {
  return {derived_names_of<System>.begin(), derived_names_of<System>.end()};
}

template <class System>
std::vector<std::string> constraint_names() {
  return {constraint_names_of<System>.begin(), constraint_names_of<System>.end()};
}

/// The places of the wanted names among the known ones.
template <class = CompiledOnce>
std::vector<int> find_quantities(const std::vector<std::string>& wanted,
                                 const std::vector<std::string>& known) {
  std::vector<int> places;
  for (const std::string& name : wanted) {
    const auto found = std::find(known.begin(), known.end(), name);
    if (found == known.end()) {
      const auto nearest = nearest_name(name, known);
      throw InvalidInput(message("no quantity is named '", abridged(name), "'; ",
                                 nearest ? message("did you mean ", *nearest, "? ") : "",
                                 "The system has ", joined(known, " ")));
    }
    if (std::count(wanted.begin(), wanted.end(), name) > 1) {
      throw InvalidInput(message("the quantity ", name, " is asked for twice"));
    }
    places.push_back(static_cast<int>(found - known.begin()));
  }
  return places;
}

}  // namespace detail

/// A system's variables, derived quantities and constraints, then "limited", which is 1 in a
/// limited cell and 0 elsewhere, and the "level" of refinement.
template <class System>
std::vector<std::string> quantity_names() {
  std::vector<std::string> names(System::variables.begin(), System::variables.end());
  for (const auto& more : {detail::derived_names<System>(), detail::constraint_names<System>()}) {
    names.insert(names.end(), more.begin(), more.end());
  }
  names.insert(names.end(), {"limited", "level"});
  return names;
}

namespace detail {

/// The points of a lattice along each direction, as fractions of a cell's width.
template <int Dim, class Real>
using Lattice = std::array<std::vector<Real>, Dim>;

/// Evaluates quantities on a lattice of points inside a cell. A limited cell gives its subcells'
/// means, but the constraints of its polynomial, as their norms do.
template <class System, int Dim, class Real>
class CellSampler {
  using State = StateOf<System, Real>;

 public:
  using Lattice = detail::Lattice<Dim, Real>;

  /// With `bounds`, no point leaves the range of the nodes around.
  CellSampler(const Fields<System, Dim, Real>& fields, const std::vector<std::string>& names,
              const FluidBounds<System, Dim, Real>* bounds = nullptr)
      : fields_(fields),
        bounds_(bounds),
        wanted_(find_quantities(names, quantity_names<System>())),
        nearby_(fields) {}

  /// The quantities of each point in turn, with x fastest. Tensors turn to the `azimuth` of an
  /// axisymmetric system, but for the constraints.
  std::vector<double> sample(int cell, const Lattice& lattice, double azimuth = 0) const {
    const bool is_limited = fields_.is_limited(cell);
    auto states = is_limited ? means_at(cell, lattice)
                             : interpolated(cell_states<System>(fields_.store(), cell), lattice);
    if (bounds_ != nullptr && !is_limited) {
      bounds_->apply(cell, states, [&](std::size_t point) { return node_near(lattice, point); });
    }
    turn(states, azimuth);
    std::vector<double> values(states.size() * wanted_.size());
    pick(first_of_cell_, first_of_cell_ + 2, values, [&](std::size_t /*point*/) {
      return std::array{is_limited ? 1 : 0, fields_.level(cell)};
    });
    pick(0, first_derived, values,
         [&](std::size_t point) -> const State& { return states[point]; });
    if constexpr (!derived_names_of<System>.empty()) {
      pick(first_derived, first_constraint_, values,
           [&](std::size_t point) { return fields_.system().derived(states[point]); });
    }
    if constexpr (concepts::HasConstraints<System, Real, Dim>) {
      add_constraints(cell, lattice, values);
    }
    return values;
  }

 private:
  static constexpr int first_derived = variable_count<System>;

  static void turn(std::vector<State>& states, double azimuth) {
    for (std::size_t k = 0; k < states.size() && azimuth != 0; ++k) {
      states[k] = at_azimuth<System>(states[k], azimuth);
    }
  }

  int node_near(const Lattice& lattice, std::size_t point) const {
    Index<Dim> node;
    for (int d = 0; d < Dim; point /= lattice[d++].size()) {
      node[d] = subcell_at(lattice[d][point % lattice[d].size()], fields_.degree() + 1);
    }
    return number_in_cube(node, fields_.degree() + 1);
  }

  bool wants(int begin, int end) const {
    return std::any_of(wanted_.begin(), wanted_.end(),
                       [&](int k) { return begin <= k && k < end; });
  }

  /// Takes the wanted ones of the quantities begin … end − 1 from group(point).
  void pick(int begin, int end, std::vector<double>& values, const auto& group) const {
    const std::size_t points = wants(begin, end) ? values.size() / wanted_.size() : 0;
    for (std::size_t point = 0; point < points; ++point) {
      const auto& all = group(point);
      for (std::size_t q = 0; q < wanted_.size(); ++q) {
        if (begin <= wanted_[q] && wanted_[q] < end) {
          values[point * wanted_.size() + q] = static_cast<double>(all[wanted_[q] - begin]);
        }
      }
    }
  }

  void add_constraints(int cell, const Lattice& lattice, std::vector<double>& values) const {
    if (!wants(first_constraint_, first_of_cell_)) {
      return;
    }
    const auto states = cell_states<System>(fields_.store(), cell);
    std::array<std::vector<State>, Dim> derivatives;
    for (int d = 0; d < Dim; ++d) {
      derivatives[d] = interpolated(cell_derivatives(nearby_, cell, d, states), lattice);
    }
    const auto all = constraints_at(fields_.system(), interpolated(states, lattice), derivatives);
    pick(first_constraint_, first_of_cell_, values, [&](std::size_t point) { return all[point]; });
  }

  std::vector<State> interpolated(std::vector<State> states, const Lattice& lattice) const {
    const NodalBasis<Real>& basis = fields_.store().basis();
    for (int d = 0, stride = 1; d < Dim; stride *= static_cast<int>(lattice[d++].size())) {
      std::vector<Row<Real>> matrix;
      matrix.reserve(lattice[d].size());
      for (const Real& fraction : lattice[d]) {
        matrix.push_back(lagrange_values(basis.points, basis.nodes, fraction));
      }
      states =
          apply_to_lines(matrix, static_cast<int>(matrix.size()), basis.points, stride, states);
    }
    return states;
  }

  std::vector<State> means_at(int cell, const Lattice& lattice) const {
    const int per_edge = subcell_count(fields_.degree());
    std::vector<int> subcells{0};
    for (int d = Dim - 1; d >= 0; --d) {
      for (const int outer : std::exchange(subcells, {})) {
        for (const Real& fraction : lattice[d]) {
          subcells.push_back(outer * per_edge + subcell_at(fraction, per_edge));
        }
      }
    }
    const Real* means = fields_.store().means(cell).data();
    std::vector<State> states(subcells.size());
    std::transform(subcells.begin(), subcells.end(), states.begin(),
                   [&](int subcell) { return read_mean<System>(means, subcell); });
    return states;
  }

  const Fields<System, Dim, Real>& fields_;
  const FluidBounds<System, Dim, Real>* bounds_;
  std::vector<int> wanted_;
  NearbyMeans<System, Dim, Real> nearby_;
  int first_constraint_ = first_derived + static_cast<int>(derived_names<System>().size());
  int first_of_cell_ = first_constraint_ + static_cast<int>(constraint_names<System>().size());
};

}  // namespace detail

/// Some of `quantity_names`, at points of space. An excised point gets no values.
template <class System, int Dim, class Real>
std::vector<std::vector<double>> probe(const Fields<System, Dim, Real>& fields,
                                       const std::vector<Vector<double>>& points,
                                       const std::vector<std::string>& quantities) {
  const detail::CellSampler<System, Dim, Real> sampler(fields, quantities);
  const auto& topology = fields.topology();
  std::vector<std::vector<double>> values(points.size());
  fields.communicator().together([&] {
    for (std::size_t k = 0; k < points.size(); ++k) {
      const Vector<double> x = detail::in_mesh<System>(points[k]);
      if (const int cell = topology.locate(x); cell != detail::no_cell) {
        std::array<std::vector<Real>, Dim> lattice;
        for (int d = 0; d < Dim; ++d) {
          lattice[d] = {topology.fraction(cell, d, static_cast<Real>(x[d]))};
        }
        values[k] = sampler.sample(cell, lattice, detail::azimuth_of<System>(points[k]));
      }
    }
  });
  detail::share_rows(fields.communicator(), values);
  return values;
}

}  // namespace aderz4
