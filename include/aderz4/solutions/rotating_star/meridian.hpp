// Functions of r and θ that are symmetric about an axis and its equator: their derivatives, their
// integrals, and Poisson's equation for them.
#pragma once

#include <aderz4/core/least_squares.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/solutions/radial_grid.hpp>

#include <array>
#include <boost/math/special_functions/gegenbauer.hpp>
#include <cmath>
#include <numeric>
#include <valarray>
#include <vector>

namespace aderz4::detail {

/// Shells from 0 to infinity, narrow up to r = 1. On each, a function is a series in cos 2mθ.
class Meridian {
 public:
  static constexpr int angles = 40;

  /// The values at all points, shell by shell.
  using Field = std::valarray<double>;
  /// From the values on a shell to other such values, row by row.
  using AngularMatrix = std::vector<double>;

  /// A function at one place, with its derivatives by r and by cos 2θ.
  struct Tangent {
    double value = 0;
    double along_r = 0;
    double along_cosine = 0;
  };

  Meridian() : shells_(1, 4, edges()) {}

  const RadialGrid& shells() const { return shells_; }
  int size() const { return shells_.size() * angles; }
  static double angle(int j) { return (j + 0.5) * pi<double>() / (2 * angles); }

  /// The field of f(r, θ).
  Field field_of(const auto& f) const {
    Field values(size());
    for (int k = 0; k < size(); ++k) {
      values[k] = f(shells_.radius(k / angles), angle(k % angles));
    }
    return values;
  }

  /// r ∂_r f
  Field radial_slope(const Field& f) const {
    Field slope(size());
    for (int shell = 0; shell < shells_.size(); ++shell) {
      const double r = shells_.radius(shell);
      const RadialGrid::Stencil stencil = shells_.at(r);
      for (int k = 0; k < RadialGrid::points * angles; ++k) {
        slope[shell * angles + k % angles] +=
            r * stencil.slope[k / angles] * f[stencil.first * angles + k];
      }
    }
    return slope;
  }

  /// ∂_θ f
  Field angular_slope(const Field& f) const { return on_shells(slope_, f); }
  /// ∂_θ² f
  Field angular_bend(const Field& f) const { return on_shells(bend_, f); }
  /// ∫ f dθ from the axis, for an f that is odd about the axis and the equator.
  Field angular_integral(const Field& f) const { return on_shells(integral_, f); }
  /// The coefficients of cos 2mθ, which `tangents` takes.
  Field series(const Field& f) const { return on_shells(series_, f); }

  /// ∫ f d³x, by Fejér's rule in the angle.
  double volume_integral(const Field& f) const {
    const Field terms = series(f);
    const std::vector<double> volumes = shells_.volumes();
    double total = 0;
    for (int k = 0; k < size(); ++k) {
      total += volumes[k / angles] * terms[k] / (1 - 4 * (k % angles) * (k % angles));
    }
    return 4 * pi<double>() * total;
  }

  /// Some functions at one place, from their series.
  template <std::size_t Count>
  std::array<Tangent, Count> tangents(const std::array<Field, Count>& all, double r,
                                      double cosine) const {
    std::array<double, angles> chebyshev{1, cosine};
    std::array<double, angles> slopes{0, 1};
    for (int m = 2; m < angles; ++m) {
      chebyshev[m] = 2 * cosine * chebyshev[m - 1] - chebyshev[m - 2];
      slopes[m] = 2 * chebyshev[m - 1] + 2 * cosine * slopes[m - 1] - slopes[m - 2];
    }
    const RadialGrid::Stencil stencil = shells_.at(r);
    std::array<Tangent, Count> result;
    for (std::size_t f = 0; f < Count; ++f) {
      for (int i = 0; i < RadialGrid::points; ++i) {
        const double* terms = &all[f][std::size_t{angles} * (stencil.first + i)];
        const double value = std::transform_reduce(chebyshev.begin(), chebyshev.end(), terms, 0.0);
        result[f].value += stencil.value[i] * value;
        result[f].along_r += stencil.slope[i] * value;
        result[f].along_cosine +=
            stencil.value[i] * std::transform_reduce(slopes.begin(), slopes.end(), terms, 0.0);
      }
    }
    return result;
  }

  static Field on_shells(const AngularMatrix& matrix, const Field& f) {
    Field result(f.size());
    for (std::size_t k = 0; k < f.size(); ++k) {
      const double* row = &matrix[k % angles * angles];
      result[k] = std::transform_reduce(row, row + angles, &f[k - k % angles], 0.0);
    }
    return result;
  }

  static AngularMatrix angular_matrix(const auto& entry) {
    AngularMatrix matrix(std::size_t{angles} * angles);
    for (int k = 0; k < angles * angles; ++k) {
      matrix[k] = entry(k / angles, k % angles);
    }
    return matrix;
  }

 private:
  /// A star's surface is not smooth, and lies below r = 1.
  static std::vector<double> edges() {
    std::vector<double> all{0};
    for (int k = 1; k <= 24; ++k) {
      all.push_back(std::sin(pi<double>() / 3 * k / 24) / std::sin(pi<double>() / 3));
    }
    all.insert(all.end(), {1.05, 1.15, 1.35});
    return all;
  }

  /// The matrix that puts image(2m, θ) in the place of each cos(2mθ − phase).
  static AngularMatrix replacing(double phase, const auto& image) {
    return angular_matrix([&](int i, int j) {
      double total = 0;
      for (int n = 2; n < 2 * angles; n += 2) {
        total += image(n, angle(i)) * 2 * std::cos(n * angle(j) - phase) / angles;
      }
      return total;
    });
  }

  RadialGrid shells_;
  AngularMatrix series_ = angular_matrix(
      [](int m, int j) { return (m == 0 ? 1 : 2) * std::cos(2 * m * angle(j)) / angles; });
  AngularMatrix slope_ = replacing(0, [](int n, double at) { return -n * std::sin(n * at); });
  AngularMatrix bend_ = replacing(0, [](int n, double at) { return -n * n * std::cos(n * at); });
  AngularMatrix integral_ =
      replacing(pi<double>() / 2, [](int n, double at) { return (1 - std::cos(n * at)) / n; });
};

/// Solves ∂_r² u + (d − 1)/r ∂_r u + (∂_θ² u + (d − 2) cot θ ∂_θ u)/r² = f, which is Poisson's
/// equation in d dimensions. Its angular modes are Gegenbauer's polynomials of cos θ.
class MeridianPoisson {
  static constexpr int angles = Meridian::angles;

 public:
  MeridianPoisson(const Meridian& grid, int d)
      : green_(grid.shells().green_matrices(2 * (angles - 1), 2, d)),
        from_modes_(Meridian::angular_matrix([d](int j, int m) {
          return boost::math::gegenbauer(2U * m, d / 2.0 - 1, std::cos(Meridian::angle(j)));
        })),
        to_modes_(inverse(from_modes_)) {}

  /// The u that vanishes at infinity.
  Meridian::Field operator()(const Meridian::Field& f) const {
    const Meridian::Field sources = Meridian::on_shells(to_modes_, f);
    const std::size_t shells = f.size() / angles;
    Meridian::Field modes(f.size());
    for (std::size_t m = 0; m < angles; ++m) {
      const Meridian::Field source = sources[std::slice(m, shells, angles)];
      for (std::size_t shell = 0; shell < shells; ++shell) {
        const double* row = &green_[m][shell * shells];
        modes[shell * angles + m] = -std::transform_reduce(row, row + shells, &source[0], 0.0);
      }
    }
    return Meridian::on_shells(from_modes_, modes);
  }

 private:
  static Meridian::AngularMatrix inverse(const Meridian::AngularMatrix& matrix) {
    ColumnSpace space;
    for (int m = 0; m < angles; ++m) {
      ComplexColumn column(angles);
      for (int j = 0; j < angles; ++j) {
        column[j] = matrix[j * angles + m];
      }
      space.add(column);
    }
    return Meridian::angular_matrix([&](int m, int j) {
      ComplexColumn unit(angles);
      unit[j] = 1;
      return space.coefficients(unit)[m].real();
    });
  }

  std::vector<std::vector<double>> green_;
  Meridian::AngularMatrix from_modes_;
  Meridian::AngularMatrix to_modes_;
};

}  // namespace aderz4::detail
