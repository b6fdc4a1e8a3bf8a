// Damps each cell's highest Legendre mode, along each direction. See docs/scheme.md.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/stencil.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace aderz4::detail {

/// With an equilibrium, only the deviation is damped. The mode has no mean, so this conserves.
template <class System, int Dim, class Batch, class Shape>
class ModeDamping {
  using Real = aderz4::RealOf<Batch>;

 public:
  /// The variables with a flux have the further rate `of_fluid`. `equilibrium` is the cell's, or
  /// null.
  ADERZ4_KERNEL static void apply(double rate, double of_fluid, Real dt, const Real* equilibrium,
                                  Real* values) {
    const auto loss_at = [&](double total) {
      return static_cast<Real>(-std::expm1(-total * static_cast<double>(dt)));
    };
    const Real plain = loss_at(rate);
    const Real with_flux = of_fluid > 0 ? loss_at(rate + of_fluid) : plain;
    for (const int v : VariableSets<System>::evolved) {
      const Real loss = VariableSets<System>::has_flux(v) ? with_flux : plain;
      Real* u = values + v * Shape::padded_nodes;
      const Real* balanced =
          equilibrium != nullptr ? equilibrium + v * Shape::padded_nodes : nullptr;
      if constexpr (fits_registers) {
        damp_batches(loss, balanced, u);
      } else if (balanced == nullptr) {
        damp(loss, u);
      } else {
        std::array<Real, Shape::nodes> deviation;
        std::transform(u, u + Shape::nodes, balanced, deviation.begin(), std::minus{});
        damp(loss, deviation.data(), u);
      }
    }
  }

 private:
  static constexpr int points = Shape::points;
  static constexpr Row<Real> mode = [] {
    Row<Wide> values{};
    for (int j = 0; j < points; ++j) {
      values[j] = legendre(points - 1, 2 * gauss_legendre[points].nodes[j] - 1).value;
    }
    return rounded<Real>(values);
  }();

  /// Whether one variable of a cell does. A larger cell would take long to compile with shuffles.
  static constexpr bool fits_registers = lanes<Batch> > 1 && Shape::chunks <= 16;
  using Batches = std::array<std::array<Batch, 1>, Shape::chunks>;

  /// Nodes to nodes: the highest mode along a direction.
  template <int Direction>
  struct ModeMap : DerivativeMap<Shape, Direction, Form::strong> {
    static constexpr Real weight(int /*result*/, int node, int term) {
      const int j = ModeMap::place(node, term);
      return (2 * points - 1) * mode[ModeMap::own(node)] * mode[j] * Shape::basis.weights[j];
    }
  };

  ADERZ4_INLINE static void damp_batches(Real loss, const Real* balanced, Real* u) {
    Batches deviation;
    std::array<Batch, Shape::chunks> values;
    unroll<Shape::chunks>([&](int c) {
      values[c] = deviation[c][0] = load<Batch>(u + c * Shape::width);
      if (balanced != nullptr) {
        deviation[c][0] -= load<Batch>(balanced + c * Shape::width);
      }
    });
    std::array<Batch, Shape::chunks> lost{};
    unroll<Dim>([&](auto d) { take_mode<ModeMap<decltype(d)::value>>(loss, deviation, lost); });
    unroll<Shape::chunks>([&](int c) { store(Batch(values[c] - lost[c]), u + c * Shape::width); });
  }

  /// Moves a share of the mode from `u` to `lost`.
  template <class Map>
  ADERZ4_INLINE static void take_mode(Real loss, Batches& u,
                                      std::array<Batch, Shape::chunks>& lost) {
    std::array<Batch, Shape::chunks> found;
    unroll<Shape::chunks>(
        [&](auto c) { found[c] = mapped_chunk<Map, decltype(c)::value>(u.data()); });
    unroll<Shape::chunks>([&](int c) {
      u[c][0] -= loss * found[c];
      lost[c] += loss * found[c];
    });
  }

  /// What `u` loses, any `other` loses too.
  ADERZ4_INLINE static void damp(Real loss, Real* u, auto*... other) {
    unroll<Dim>([&](auto d) { damp_along<power(points, decltype(d)::value)>(loss, u, other...); });
  }

  /// The mode's amplitude is (2N + 1) ∫ P_N u. The innermost loops are contiguous, and so
  /// vectorise.
  template <int Stride>
  ADERZ4_INLINE static void damp_along(Real loss, Real* __restrict u, auto* __restrict... other) {
    for (int start = 0; start < Shape::nodes; start += Stride * points) {
      std::array<Real, Stride> amplitude{};
      unroll<points>([&](int j) {
        for (int line = 0; line < Stride; ++line) {
          amplitude[line] += Shape::basis.weights[j] * mode[j] * u[start + j * Stride + line];
        }
      });
      unroll<points>([&](int j) {
        for (int line = 0; line < Stride; ++line) {
          const Real lost = amplitude[line] * ((2 * points - 1) * loss) * mode[j];
          u[start + j * Stride + line] -= lost;
          ((other[start + j * Stride + line] -= lost), ...);
        }
      });
    }
  }
};

}  // namespace aderz4::detail
