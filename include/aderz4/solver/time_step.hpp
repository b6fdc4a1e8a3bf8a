// The pass over the fields that bounds a step.
#pragma once

#include <aderz4/core/simd.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/solver/blow_up.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <array>

namespace aderz4::detail {

template <class Real, int Dim>
std::array<Real, Dim> inverse_widths(const Topology<Dim>& topology, int cell) {
  std::array<Real, Dim> result;
  for (int d = 0; d < Dim; ++d) {
    result[d] = 1 / topology.template width<Real>(cell, d);
  }
  return result;
}

/// The largest Σ_d |λ_d|/h_d over the nodes of the cells begin … end − 1.
template <class Batch, class System, int Dim, class Real>
Real fastest_crossing_rate(const Fields<System, Dim, Real>& fields, int begin, int end) {
  constexpr int width = lanes<Batch>;
  const int nodes = fields.nodes_per_cell();
  const int padded_nodes = divide_rounding_up(nodes, width) * width;
  Real fastest = 0;
  for (int cell = begin; cell < end; ++cell) {
    const auto inverse_width = inverse_widths<Real>(FieldsAccess::topology(fields), cell);
    const Real* values = FieldsAccess::cell_values(fields, cell);
    for (int first = 0; first < nodes; first += width) {
      const auto rates = to_lanes(Pointwise<System, Dim, Batch>::crossing_rate(
          fields.system(), values + first, padded_nodes, min(width, nodes - first), inverse_width));
      for (int lane = 0; lane < width; ++lane) {
        if (!isfinite(rates[lane])) {
          throw_non_finite_speed(fields, cell, first + lane);
        }
        fastest = max(fastest, rates[lane]);
      }
    }
  }
  return fastest;
}

}  // namespace aderz4::detail
