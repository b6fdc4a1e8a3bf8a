// The modes of a field of spin weight −2 on a sphere.
#pragma once

#include <aderz4/basis/sphere.hpp>
#include <aderz4/basis/spin_harmonics.hpp>
#include <aderz4/core/errors.hpp>

#include <complex>
#include <vector>

namespace aderz4 {

/// The coefficients of ₋₂Y_lm, for l from 2 on.
class Multipoles {
 public:
  /// All zero.
  explicit Multipoles(int max_l) : max_l_(max_l) {
    detail::require("max_l", max_l, 2 <= max_l && max_l <= detail::max_spin_l, "from 2 to 20");
    values_.resize(detail::harmonic_count(max_l));
  }

  int max_l() const { return max_l_; }
  std::complex<double>& operator()(int l, int m) { return values_[index(l, m)]; }
  const std::complex<double>& operator()(int l, int m) const { return values_[index(l, m)]; }

  /// Calls visit(l, m), by rising l and then m.
  void for_each_mode(const auto& visit) const {
    for (int l = 2; l <= max_l_; ++l) {
      for (int m = -l; m <= l; ++m) {
        visit(l, m);
      }
    }
  }

  friend Multipoles operator-(Multipoles a, const Multipoles& b) {
    a.for_each_mode([&](int l, int m) { a(l, m) -= b(l, m); });
    return a;
  }

 private:
  int index(int l, int m) const {
    if (l < 2 || l > max_l_ || std::abs(m) > l) {
      throw InvalidInput(detail::message("l = ", l, ", m = ", m, ": l must be from 2 to ", max_l_,
                                         ", and m from -l to l"));
    }
    return detail::harmonic_index(l, m);
  }

  int max_l_;
  std::vector<std::complex<double>> values_;
};

namespace detail {

/// The modes of the values at the points of a `sphere_rule`.
inline Multipoles project(int max_l, const std::vector<SpherePoint>& points,
                          const std::vector<std::complex<double>>& values) {
  Multipoles modes(max_l);
  for (int m = -max_l; m <= max_l; ++m) {
    std::complex<double> ring = 0;
    for (std::size_t k = 0; k < points.size(); ++k) {
      const auto [theta, phi, solid_angle] = points[k];
      ring += values[k] * std::polar(solid_angle, -m * phi);
      if (k + 1 == points.size() || points[k + 1].theta != theta) {
        for (int l = std::max(2, std::abs(m)); l <= max_l; ++l) {
          modes(l, m) += ring * spin_harmonic(-2, l, m, theta, 0).real();
        }
        ring = 0;
      }
    }
  }
  return modes;
}

}  // namespace detail
}  // namespace aderz4
