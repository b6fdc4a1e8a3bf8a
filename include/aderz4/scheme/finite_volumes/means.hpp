// Finite-volume means: their storage, and those of a solution.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/blending.hpp>
#include <aderz4/systems/solution.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace aderz4::detail {

/// For each cell of the mesh: the means of its subcells.
template <class Real>
using MeansByCell = std::vector<const Real*>;

/// Means are stored state after state.
template <class System, class Real>
StateOf<System, Real> read_mean(const Real* means, int number = 0) {
  StateOf<System, Real> state;
  std::copy_n(means + number * variable_count<System>, state.size(), state.begin());
  return state;
}

template <class Real, std::size_t Size>
void write_mean(const std::array<Real, Size>& state, Real* means, int number = 0) {
  std::copy(state.begin(), state.end(), means + number * Size);
}

/// Repairs a mean whose points were all admissible. It need not be so itself: cold matter that
/// moves has no heat to spare for the difference between its metrics and their mean.
template <class System, class Real, std::size_t Size>
ADERZ4_ONE_COPY void mend_sampled_mean([[maybe_unused]] const System& system,
                                       [[maybe_unused]] std::array<Real, Size>& mean) {
  if constexpr (requires { system.repair(mean); }) {
    if (!system.is_admissible(mean)) {
      system.repair(mean);
    }
  }
}

/// The uniform grid in which each cell of a level has `per_edge` subcells along every direction.
/// Its indices go on beyond the mesh.
template <int Dim, class Real>
struct FineGrid {
  const Topology<Dim>& topology;
  int per_edge;
  int level = 0;

  using Index = std::array<int, Dim>;

  int subcells_per_cell() const { return power(per_edge, Dim); }
  Real width(int d) const {
    return topology.template level_width<Real>(level, d) / static_cast<Real>(per_edge);
  }

  Index index_of(int cell, int subcell) const { return index_in(topology.cells()[cell], subcell); }

  Index index_in(const Place<Dim>& place, int subcell) const {
    Index index = place.index;
    for (int d = 0; d < Dim; ++d) {
      index[d] = index[d] * per_edge + index_along(d, subcell, per_edge);
    }
    return index;
  }

  ADERZ4_ONE_COPY Real coordinate(int d, int index, Real fraction) const {
    return static_cast<Real>(topology.mesh().lower[d]) +
           (static_cast<Real>(index) + fraction) / static_cast<Real>(per_edge) *
               topology.template level_width<Real>(level, d);
  }

  Vector<Real> centre(const Index& index) const {
    return vector_of([&](int d) { return d < Dim ? coordinate(d, index[d], Real(0.5)) : Real(0); });
  }

  Box<3> bounds(const Index& index) const {
    Box<3> box{};
    for (int d = 0; d < Dim; ++d) {
      box.lower[d] = static_cast<double>(coordinate(d, index[d], 0));
      box.upper[d] = static_cast<double>(coordinate(d, index[d], 1));
    }
    return box;
  }

  /// The mean of a solution in a subcell, by two Gauss points per direction.
  template <class System, class Solution>
  StateOf<System, Real> mean_of(const System& system, const Solution& solution, const Index& index,
                                Real t) const {
    constexpr auto nodes = rounded<Real>(gauss_legendre[2].nodes);
    StateOf<System, Real> mean{};
    bool is_sound = true;
    for (int point = 0; point < 1 << Dim; ++point) {
      Vector<Real> x{};
      for (int d = 0; d < Dim; ++d) {
        x[d] = coordinate(d, index[d], nodes[index_along(d, point, 2)]);
      }
      const auto state = sample(system, solution, x, t);
      is_sound = is_sound && all_admissible(system, std::span(&state, 1));
      for (int v = 0; v < variable_count<System>; ++v) {
        mean[v] += state[v] / (1 << Dim);
      }
    }
    if (is_sound) {
      mend_sampled_mean(system, mean);
    }
    return mean;
  }

  auto mean_in(const auto& system, const auto& solution, int cell, int subcell, Real t) const {
    return mean_of(system, solution, index_of(cell, subcell), t);
  }
};

}  // namespace aderz4::detail
