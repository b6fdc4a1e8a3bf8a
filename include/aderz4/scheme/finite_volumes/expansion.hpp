// A finite-volume cell's polynomial in space and time, and the points at which it is read.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <array>
#include <span>

namespace aderz4::detail {

/// The terms of total degree below `Order` in ξ ∈ [−½, ½]^Dim and τ ∈ [0, 1]. In their order, they
/// are 1, ξ_d, (ξ_d² − 1/12, ξ_d ξ_e), τ, (τ ξ_d, τ²), with those in brackets at order 3.
template <int Dim, int Order>
struct Expansion {
  static constexpr int slope(int d) { return 1 + d; }
  static constexpr int curvature(int d) { return 1 + Dim + d; }
  static constexpr int mixed(int d, int e) { return 2 * Dim + d + e; }
  static constexpr int space_terms = Order == 2 ? 1 + Dim : (Dim + 1) * (Dim + 2) / 2;
  static constexpr int rate = space_terms;
  static constexpr int rate_slope(int d) { return rate + 1 + d; }
  static constexpr int acceleration = rate + 1 + Dim;
  static constexpr int terms = Order == 2 ? rate + 1 : acceleration + 1;

  using Weights = std::array<double, terms>;

  struct Point {
    std::array<double, Dim> xi{};
    double tau = 0;
  };

  static constexpr Point along(int d, double xi, double tau = 0) {
    Point point{.tau = tau};
    point.xi[d] = xi;
    return point;
  }

  static constexpr Weights value_at(Point p) {
    Weights w{1};
    w[rate] = p.tau;
    for (int d = 0; d < Dim; ++d) {
      w[slope(d)] = p.xi[d];
      if constexpr (Order == 3) {
        w[curvature(d)] = p.xi[d] * p.xi[d] - 1.0 / 12;
        w[rate_slope(d)] = p.tau * p.xi[d];
        w[acceleration] = p.tau * p.tau;
        for (int e = 0; e < d; ++e) {
          w[mixed(d, e)] = p.xi[d] * p.xi[e];
        }
      }
    }
    return w;
  }

  /// Each ∂/∂ξ_d, for which a central difference is exact.
  static constexpr std::array<Weights, Dim> slopes_at(Point p) {
    std::array<Weights, Dim> rows{};
    for (int d = 0; d < Dim; ++d) {
      Point below = p;
      Point above = p;
      below.xi[d] -= 0.5;
      above.xi[d] += 0.5;
      for (int k = 0; k < terms; ++k) {
        rows[d][k] = value_at(above)[k] - value_at(below)[k];
      }
    }
    return rows;
  }

  // The rule on a face. At order 2 it is the midpoint. At order 3 it is Radau's in time: the centre
  // at τ = 0, and at τ = ⅔ a pair of points along each of the face's directions.
  static constexpr int face_points = Order == 2 ? 1 : max(2, 2 * Dim - 1);

  static constexpr double face_weight(int point) {
    if (Order == 2) {
      return 1;
    }
    return point == 0 ? 0.25 : 0.75 / (face_points - 1);
  }

  /// The points of the lower face, and then those of the upper one.
  static constexpr auto traces_along(int d) {
    constexpr std::array offset{0.0, 1.0 / 3, 0.47140452079103168};  // √((Dim − 1)/9)
    std::array<Weights, std::size_t{2} * face_points> rows{};
    for (int row = 0; row < 2 * face_points; ++row) {
      const int point = row % face_points;
      Point p = along(d, row < face_points ? -0.5 : 0.5, Order == 2 ? 0.5 : 0);
      if (point > 0) {
        p.tau = 2.0 / 3;
        p.xi[(d + (point + 1) / 2) % Dim] += point % 2 == 0 ? offset[Dim - 1] : -offset[Dim - 1];
      }
      rows[row] = value_at(p);
    }
    return rows;
  }
};

template <class Terms, int Direction>
inline constexpr auto trace_rows = Terms::traces_along(Direction);

/// At ξ_Direction = Quarters/4 and τ = Sixths/6.
template <class Terms, int Direction, int Quarters, int Sixths>
inline constexpr auto local_point = Terms::along(Direction, Quarters / 4.0, Sixths / 6.0);

template <class Terms, const auto& Point>
inline constexpr std::array<typename Terms::Weights, 1> value_row{Terms::value_at(Point)};

template <class Terms, const auto& Point>
inline constexpr auto slope_rows = Terms::slopes_at(Point);

/// out[r][v] = Σ_k Rows[r][k] · terms[k][v] for the listed variables, times factors[r] if they are
/// given. Zeros cost nothing. The table comes by reference: by value, g++ 12 mistakes some tables
/// for others.
template <const auto& Rows, class Chunk, class... Factors>
ADERZ4_KERNEL void evaluate_expansion(const Chunk* __restrict terms, std::span<const int> variables,
                                      Chunk* __restrict out, Factors... factors) {
  using Batch = typename Chunk::value_type;
  for (const int v : variables) {
    unroll<Rows.size()>([&](int r) {
      Batch total = constant<Batch>(-0.0);
      unroll<Rows[0].size()>([&](int k) {
        if (Rows[r][k] != 0) {
          total += constant<Batch>(Rows[r][k]) * terms[k][v];
        }
      });
      out[r][v] = (total * ... * factors[r]);
    });
  }
}

}  // namespace aderz4::detail
