// Kerr black holes in Kerr–Schild form, ds² = η + 2H (dt + l_i dx^i)², which is regular across the
// horizon. The spin is a = J/M, along z, with |a| ≤ M.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/solutions/minkowski.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

namespace aderz4 {
namespace detail {

inline void validate_hole(double mass, double spin) {
  require("mass", mass, mass > 0, "positive");
  if (!(std::abs(spin) <= mass)) {
    throw InvalidInput(message("spin = ", spin, ": must be at most the mass, ", mass,
                               ", in size, or the singularity has no horizon"));
  }
}

/// α = (1 + 2H)^(−½), β^i = 2H l^i/(1 + 2H) and γ_ij = flat_ij + 2H l_i l_j.
template <class T>
Metric<T> kerr_schild_metric(const SymmetricTensor<T>& flat, const T& twice_H, const Vector<T>& l_d,
                             const Vector<T>& l_u) {
  const T drag = twice_H / (1 + twice_H);
  return {1 / sqrt(1 + twice_H), vector_of([&](int i) -> T { return drag * l_u[i]; }),
          symmetric_of([&](int i, int j) -> T { return flat(i, j) + twice_H * l_d[i] * l_d[j]; })};
}

template <class T>
struct NullField {
  T twice_H;
  Vector<T> l;
};

/// In Cartesian components. The spheroidal radius r solves (x² + y²)/(r² + a²) + z²/r² = 1.
template <class T>
NullField<T> cartesian_null_field(double mass, double spin, const Vector<T>& x) {
  validate_hole(mass, spin);
  const T a = constant<T>(spin);
  const T half = (dot(x, x) - a * a) / 2;
  const T az_squared = a * a * x[2] * x[2];
  const T root = sqrt(half * half + az_squared);
  const T r_squared =
      half >= 0 ? T(root + half) : T(az_squared / (root - half));  // no cancellation
  const T r = sqrt(r_squared);
  const T width = r_squared + a * a;
  return {constant<T>(mass) * r / root,
          {(r * x[0] + a * x[1]) / width, (r * x[1] - a * x[0]) / width, x[2] / r}};
}

inline std::string singularity_of(double spin) {
  return spin == 0 ? "it holds the singularity at the origin; excise it"
                   : message("it touches the ring singularity of radius ", std::abs(spin),
                             " in the plane z = 0, or the disc inside it; excise both");
}

}  // namespace detail

/// In Cartesian coordinates.
struct KerrSchild {
  double mass = 1;
  double spin = 0;

  static constexpr bool is_stationary = true;

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& /*t*/) const {
    const auto field = detail::cartesian_null_field(mass, spin, x);
    return detail::kerr_schild_metric(SymmetricTensor<T>::identity(), field.twice_H, field.l,
                                      field.l);
  }

  std::optional<std::string> why_singular(const Box<3>& region) const {
    detail::validate_hole(mass, spin);
    const auto nearest =
        detail::vector_of([&](int d) { return std::clamp(0.0, region.lower[d], region.upper[d]); });
    const double slack = 1e-12 * mass;  // a face that should touch may be off by round-off
    if (std::abs(nearest[2]) <= slack &&
        std::hypot(nearest[0], nearest[1]) <= std::abs(spin) + slack) {
      return detail::singularity_of(spin);
    }
    return std::nullopt;
  }
};

/// In the spherical coordinates (R, θ, φ) of the Cartesian ones.
struct SphericalKerrSchild {
  double mass = 1;
  double spin = 0;

  static constexpr bool is_stationary = true;

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    using std::cos, std::sin;
    const T s = sin(x[1]);
    const T c = cos(x[1]);
    // Nothing depends on φ, so take φ = 0.
    const auto field = detail::cartesian_null_field<T>(mass, spin, {x[0] * s, T(0), x[0] * c});
    const Vector<T> unit{s * field.l[0] + c * field.l[2], c * field.l[0] - s * field.l[2],
                         field.l[1]};
    const Vector<T> scale{T(1), x[0], x[0] * s};
    return detail::kerr_schild_metric(
        SphericalMinkowski{}.metric(x, t).spatial, field.twice_H,
        detail::vector_of([&](int i) -> T { return unit[i] * scale[i]; }),
        detail::vector_of([&](int i) -> T { return unit[i] / scale[i]; }));
  }

  std::optional<std::string> why_singular(const Box<3>& region) const {
    detail::validate_hole(mass, spin);
    const double off_equator =
        std::clamp(pi<double>() / 2, region.lower[1], region.upper[1]) - pi<double>() / 2;
    if (spin != 0 && region.lower[0] <= std::abs(spin) && std::abs(off_equator) < 1e-12) {
      return detail::singularity_of(spin);
    }
    return detail::why_not_polar(region);
  }
};

/// In spheroidal coordinates (r, θ, φ), where the horizon is r = M + √(M² − a²). Without spin they
/// are the spherical ones.
struct SpheroidalKerrSchild {
  double mass = 1;
  double spin = 0;

  static constexpr bool is_stationary = true;

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& /*t*/) const {
    using std::sin;
    detail::validate_hole(mass, spin);
    const T& r = x[0];
    const T a = constant<T>(spin);
    const T s = sin(x[1]);
    const T twist = -a * s * s;
    const T rho_squared = r * r + a * (a + twist);
    const SymmetricTensor<T> flat{{T(1), T(0), twist, rho_squared, T(0), (r * r + a * a) * s * s}};
    return detail::kerr_schild_metric<T>(flat, 2 * constant<T>(mass) * r / rho_squared,
                                         {T(1), T(0), twist}, {T(1), T(0), T(0)});
  }

  std::optional<std::string> why_singular(const Box<3>& region) const {
    detail::validate_hole(mass, spin);
    return detail::why_not_polar(region);
  }
};

}  // namespace aderz4
