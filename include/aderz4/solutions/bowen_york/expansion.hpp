// A function in all space, as spherical harmonics about one centre.
#pragma once

#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/solutions/radial_grid.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numeric>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// A function's value and its gradient.
struct Jet {
  double value = 0;
  Vector<double> gradient{};
};

/// f = Re Σ_lm c_lm(r) Q_lm(n_z) (n_x + i n_y)^m, with 0 ≤ m ≤ l. Q_lm is the normalised Legendre
/// function without its factor sin^m θ, so nothing is singular on the polar axis.
class HarmonicExpansion {
 public:
  using Complex = std::complex<double>;

  /// The factors of (n_x + i n_y)^m on one circle, with their derivatives in r and n_z.
  struct Ring {
    std::vector<Complex> value;
    std::vector<Complex> along_r{};
    std::vector<Complex> along_z{};

    double at(Complex w) const {
      const auto horner = [&](Complex sum, Complex term) { return times(sum, w) + term; };
      return std::accumulate(value.rbegin(), value.rend(), Complex(0), horner).real();
    }
  };

  HarmonicExpansion(RadialGrid grid, int max_l, int max_m)
      : grid_(std::move(grid)), max_l_(max_l), max_m_(max_m) {
    double sectoral = 1 / std::sqrt(4 * pi<double>());
    for (int m = 0; m <= max_m; ++m) {
      sectorals_.push_back(sectoral);
      sectoral *= std::sqrt((2 * m + 3) / (2 * m + 2.0));
      for (int l = m; l <= max_l; ++l) {
        const auto c = [m](int k) { return std::sqrt((k * k - m * m) / (4.0 * k * k - 1)); };
        modes_.push_back({l, m, 1 / c(l + 1), c(l) / c(l + 1)});
      }
    }
    coefficients_.resize(grid_.size() * modes_.size());
  }

  const RadialGrid& grid() const { return grid_; }
  int max_l() const { return max_l_; }
  int max_m() const { return max_m_; }

  Ring ring(double r, double n_z) const {
    const RadialGrid::Stencil stencil = grid_.at(r);
    const std::vector<Complex> zeros(max_m_ + 1);
    Ring found{zeros, zeros, zeros};
    for_each_mode(n_z, [&](std::size_t k, double Q, double dQ) {
      Complex c = 0;
      Complex dc = 0;
      for (int j = 0; j < RadialGrid::points; ++j) {
        const Complex& at_node = coefficients_[k * grid_.size() + stencil.first + j];
        c += stencil.value[j] * at_node;
        dc += stencil.slope[j] * at_node;
      }
      found.value[modes_[k].m] += Q * c;
      found.along_r[modes_[k].m] += Q * dc;
      found.along_z[modes_[k].m] += dQ * c;
    });
    return found;
  }

  /// The function at an offset from the centre, which is not zero.
  Jet at(const Vector<double>& x) const {
    const double r = euclidean_length(x);
    const auto n = vector_of([&](int d) { return x[d] / r; });
    const Complex w(n[0], n[1]);
    const Ring circle = ring(r, n[2]);
    Complex along_w = 0;
    for (int m = max_m_; m > 0; --m) {
      along_w = times(along_w, w) + 1.0 * m * circle.value[m];
    }
    const Vector<double> along_n{along_w.real(), -along_w.imag(), Ring{circle.along_z}.at(w)};
    const double radial = Ring{circle.along_r}.at(w) - dot(n, along_n) / r;
    return {circle.at(w), vector_of([&](int d) { return radial * n[d] + along_n[d] / r; })};
  }

  void clear() { std::fill(coefficients_.begin(), coefficients_.end(), 0); }

  /// Adds a circle at a radial node to the projection. `moments[m]` is ∮ f (n_x − i n_y)^m dΩ on
  /// it.
  void add_circle(int node, double n_z, const std::vector<Complex>& moments) {
    for_each_mode(n_z, [&](std::size_t k, double Q, double /*dQ*/) {
      coefficients_[k * grid_.size() + node] +=
          (modes_[k].m == 0 ? Q : 2 * Q) * moments[modes_[k].m];
    });
  }

  /// Moves a share of the way to the u with Δu = −source, and gives the largest gap that was left.
  double relax(double share, const HarmonicExpansion& source,
               const std::vector<std::vector<double>>& green_matrices) {
    const std::size_t size = grid_.size();
    double largest = 0;
    for (std::size_t k = 0; k < coefficients_.size(); ++k) {
      const double* row = &green_matrices[modes_[k / size].l][k % size * size];
      const Complex gap = std::inner_product(row, row + size, &source.coefficients_[k - k % size],
                                             -coefficients_[k]);
      coefficients_[k] += share * gap;
      largest = std::abs(gap) <= largest ? largest : std::abs(gap);  // keeps a NaN
    }
    return largest;
  }

  /// The product without std::complex's slow care for infinities.
  static Complex times(Complex a, Complex b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }

 private:
  /// Q_(l+1) = rise n_z Q_l − fall Q_(l−1)
  struct Mode {
    int l;
    int m;
    double rise;
    double fall;
  };

  /// Calls visit(number, Q_lm, its derivative).
  void for_each_mode(double n_z, const auto& visit) const {
    std::array<double, 2> Q{};  // of l − 1 and l
    std::array<double, 2> dQ{};
    for (std::size_t k = 0; k < modes_.size(); ++k) {
      const auto& [l, m, rise, fall] = modes_[k];
      if (l == m) {
        Q = {0, sectorals_[m]};
        dQ = {0, 0};
      }
      visit(k, Q[1], dQ[1]);
      dQ = {dQ[1], rise * (Q[1] + n_z * dQ[1]) - fall * dQ[0]};
      Q = {Q[1], rise * n_z * Q[1] - fall * Q[0]};
    }
  }

  RadialGrid grid_;
  int max_l_;
  int max_m_;
  std::vector<double> sectorals_;      // Q_mm
  std::vector<Mode> modes_;            // by m, and then l
  std::vector<Complex> coefficients_;  // by mode and radial node
};

}  // namespace aderz4::detail
