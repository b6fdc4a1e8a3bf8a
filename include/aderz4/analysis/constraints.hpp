// Norms of a system's constraints.
#pragma once

#include <aderz4/analysis/derivatives.hpp>
#include <aderz4/analysis/deviation.hpp>
#include <aderz4/analysis/norms.hpp>
#include <aderz4/core/lanes.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/ghost_means.hpp>
#include <aderz4/systems/optional_members.hpp>

#include <array>
#include <functional>
#include <optional>
#include <vector>

namespace aderz4 {

/// Whether a point of space counts. It is called from several threads at once.
using Region = std::function<bool(const Vector<double>&)>;

namespace detail {

template <class System>
using ConstraintNorms = std::array<Norms, constraint_names_of<System>.size()>;

template <class System, class Chunk, std::size_t Dim>
ADERZ4_KERNEL auto chunk_constraints(const System& system, const Chunk& u,
                                     const std::array<Chunk, Dim>& gradient) {
  return system.constraints(u, gradient);
}

/// The constraints at some points, from the states and their derivatives along each direction.
/// Equal states give equal bits.
template <class System, class Real, std::size_t Size, std::size_t Dim>
ADERZ4_ONE_COPY auto constraints_at(
    const System& system, const std::vector<std::array<Real, Size>>& states,
    const std::array<std::vector<std::array<Real, Size>>, Dim>& derivatives) {
  using Batch =
      std::conditional_t<concepts::HasConstraints<System, BatchOf<Real>, Dim>, BatchOf<Real>, Real>;
  std::vector<std::array<Real, System::constraint_names.size()>> values(states.size());
  for (std::size_t first = 0; first < states.size(); first += lanes<Batch>) {
    const int count = static_cast<int>(min<std::size_t>(lanes<Batch>, states.size() - first));
    std::array<std::array<Batch, Size>, Dim> gradient;
    for (std::size_t d = 0; d < Dim; ++d) {
      gradient[d] = chunk_of<Batch>(&derivatives[d][first], count);
    }
    const auto found = chunk_constraints(system, chunk_of<Batch>(&states[first], count), gradient);
    for (std::size_t k = 0; k < found.size(); ++k) {
      for (int lane = 0; lane < count; ++lane) {
        values[first + lane][k] = lane_of(found[k], lane);
      }
    }
  }
  return values;
}

template <class System, int Dim, class Real>
ADERZ4_ONE_COPY auto cell_constraints(const NearbyMeans<System, Dim, Real>& nearby, int cell) {
  const Fields<System, Dim, Real>& fields = nearby.fields();
  const auto states = cell_states<System>(fields.store(), cell);
  std::array<std::vector<StateOf<System, Real>>, Dim> derivatives;
  for (int d = 0; d < Dim; ++d) {
    derivatives[d] = cell_derivatives(nearby, cell, d, states);
  }
  return constraints_at(fields.system(), states, derivatives);
}

/// The norms of each constraint in a region, or of its change since a `reference`.
template <class System, int Dim, class Real>
ConstraintNorms<System> norms_of_constraints(const Fields<System, Dim, Real>& fields,
                                             const Fields<System, Dim, Real>* reference,
                                             const Region& where) {
  constexpr std::size_t count = constraint_names_of<System>.size();
  if constexpr (!concepts::HasConstraints<System, Real, Dim>) {
    return {};
  } else {
    const NearbyMeans own(fields);
    const auto others =
        reference != nullptr ? std::optional(NearbyMeans(*reference)) : std::nullopt;
    return norms_over_cells<count>(fields.store(), [&](int cell, auto& sums) {
      const auto values = cell_constraints(own, cell);
      const auto offsets =
          others ? cell_constraints(*others, cell) : decltype(values)(values.size());
      const auto volumes = point_volumes(fields.store(), cell, fields.degree() + 1);
      for (std::size_t node = 0; node < volumes.size(); ++node) {
        if (where &&
            !where(in_space<System>(to_double(fields.position(cell, static_cast<int>(node)))))) {
          continue;
        }
        for (std::size_t k = 0; k < count; ++k) {
          sums[k].add(static_cast<double>(values[node][k] - offsets[node][k]), volumes[node]);
        }
      }
    });
  }
}

}  // namespace detail

/// The norms of the constraints at the nodes, or those in a region, in the order of
/// System::constraint_names.
template <class System, int Dim, class Real>
requires concepts::HasConstraints<System, Real, Dim>
auto constraint_norms(const Fields<System, Dim, Real>& fields, const Region& where = {}) {
  return detail::norms_of_constraints<System, Dim, Real>(fields, nullptr, where);
}

/// The norms of C(fields) − C(reference). Against the initial state, this leaves out the truncation
/// error of the constraints themselves.
template <class System, int Dim, class Real>
requires concepts::HasConstraints<System, Real, Dim>
auto constraint_norms(const Fields<System, Dim, Real>& fields,
                      const Fields<System, Dim, Real>& reference) {
  detail::require_same_nodes(fields.store(), reference.store());
  return detail::norms_of_constraints(fields, &reference, {});
}

}  // namespace aderz4
