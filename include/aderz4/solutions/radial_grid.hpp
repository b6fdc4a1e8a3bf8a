// Functions of the radius from 0 to infinity, as polynomials on panels, and the radial part of
// Poisson's equation for them.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/lagrange.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// The panels grow in proportion to the radius. The last one is in 1/r, and reaches infinity.
class RadialGrid {
 public:
  static constexpr int points = 8;  ///< on each panel

  /// The weights of one panel's nodes in a value and in its derivative.
  struct Stencil {
    int first;
    std::array<double, points> value{};
    std::array<double, points> slope{};
  };

  /// It resolves the lengths from `inner` to `outer`.
  RadialGrid(double inner, double outer) : RadialGrid(inner, outer, {0, inner / 8}) {}

  /// The first panels have these edges, from 0 on.
  RadialGrid(double inner, double outer, std::vector<double> edges)
      : inner_(inner), edges_(std::move(edges)) {
    while (edges_.back() < 8 * outer) {
      edges_.push_back(1.5 * edges_.back());
    }
  }

  int size() const { return points * panels(); }
  double radius(int node) const { return radius_at(node / points, nodes[node % points]); }

  Stencil at(double r) const {
    const auto panel =
        static_cast<int>(std::upper_bound(edges_.begin(), edges_.end(), r) - edges_.begin()) - 1;
    const double xi = panel + 1 == panels()
                          ? 1 - edges_[panel] / r
                          : (r - edges_[panel]) / (edges_[panel + 1] - edges_[panel]);
    const Row<double> values = lagrange_values(points, nodes, xi);
    Stencil stencil{panel * points};
    for (int j = 0; j < points; ++j) {
      stencil.value[j] = values[j];
      for (int i = 0; i < points; ++i) {
        stencil.slope[j] += values[i] * derivatives[i][j] / stretch_at(panel, xi);
      }
    }
    return stencil;
  }

  /// For l = 0, `step`, … `max_l`, the matrix from f to the u that is regular at 0, vanishes at
  /// infinity, and has Δ(u Y_l) = −f Y_l in d dimensions:
  /// u(r) = ∫ f(s) s^(d−1) min(r, s)^l/max(r, s)^(l+d−2) ds/(2l + d − 2).
  std::vector<std::vector<double>> green_matrices(int max_l, int step = 1, int d = 3) const {
    std::vector matrices(max_l / step + 1, std::vector<double>(std::size_t{1} * size() * size()));
    for (int row = 0; row < size(); ++row) {
      const double r = radius(row);
      for (int panel = 0; panel < panels(); ++panel) {
        // The kernel has a kink at s = r.
        const double kink = panel == row / points ? nodes[row % points] : 0.5;
        integrate(panel, kink, [&](double s, const Row<double>& weights) {
          const double decay = std::pow(std::min(r, s) / std::max(r, s), step);
          double kernel = s * s / std::max(r, s) * std::pow(s / std::max(r, s), d - 3);
          for (int l = 0; l <= max_l; l += step, kernel *= decay) {
            for (int j = 0; j < points; ++j) {
              matrices[l / step][row * size() + panel * points + j] +=
                  kernel / (2 * l + d - 2) * weights[j];
            }
          }
        });
      }
    }
    return matrices;
  }

  /// The weights of the nodes in ∫ f r² dr.
  std::vector<double> volumes() const {
    std::vector<double> all(size());
    for (int panel = 0; panel < panels(); ++panel) {
      integrate(panel, 0.5, [&](double s, const Row<double>& weights) {
        for (int j = 0; j < points; ++j) {
          all[panel * points + j] += s * s * weights[j];
        }
      });
    }
    return all;
  }

 private:
  static constexpr Row<double> nodes = rounded<double>(gauss_legendre[points].nodes);
  static constexpr Table<double> derivatives =
      rounded<double>(lagrange_derivatives(points, gauss_legendre[points].nodes));

  int panels() const { return static_cast<int>(edges_.size()); }

  double radius_at(int panel, double xi) const {
    return panel + 1 == panels() ? edges_[panel] / (1 - xi)
                                 : std::lerp(edges_[panel], edges_[panel + 1], xi);
  }

  /// dr/dξ
  double stretch_at(int panel, double xi) const {
    return panel + 1 == panels() ? edges_[panel] / ((1 - xi) * (1 - xi))
                                 : edges_[panel + 1] - edges_[panel];
  }

  /// Calls add(s, weights) for the points of a rule on each side of ξ = `kink`, with the weights of
  /// the nodes in f(s) ds. A source falls as 1/r⁴, so the polynomial is that of (r + inner)⁴ f.
  void integrate(int panel, double kink, const auto& add) const {
    static constexpr auto rule_nodes = rounded<double>(gauss_legendre[max_points].nodes);
    static constexpr auto rule_weights = rounded<double>(gauss_legendre[max_points].weights);
    for (int k = 0; k < 2 * max_points; ++k) {
      const double length = k < max_points ? kink : 1 - kink;
      const double xi = (k < max_points ? 0 : kink) + length * rule_nodes[k % max_points];
      const double s = radius_at(panel, xi);
      Row<double> weights = lagrange_values(points, nodes, xi);
      for (int j = 0; j < points; ++j) {
        const double ratio = (radius(panel * points + j) + inner_) / (s + inner_);
        weights[j] *= length * rule_weights[k % max_points] * stretch_at(panel, xi) *
                      (ratio * ratio) * (ratio * ratio);
      }
      add(s, weights);
    }
  }

  double inner_;
  std::vector<double> edges_;  // the lower one of each panel
};

}  // namespace aderz4::detail
