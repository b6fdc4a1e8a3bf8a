// The angular momentum of a closed surface, from its approximate Killing vectors (Lovelace, Owen,
// Pfeiffer and Chu, Phys. Rev. D 78, 084017).
//
// Each potential ζ gives a rotation φ^A = −ε^AB ∂_B ζ that keeps areas, and so an angular momentum
// J = (1/8π) ∮ K_ij φ^i s^j dA that no boost changes. The three rotations with the least shear
// are the best that the surface has.
#pragma once

#include <aderz4/basis/sphere.hpp>
#include <aderz4/core/least_squares.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/spacetime/adm_view.hpp>

#include <array>
#include <cmath>
#include <vector>

namespace aderz4::detail {

/// A surface's own geometry at a point. Its indices are those of e_θ and e_φ on the unit sphere.
struct SurfacePatch {
  using Pair = std::array<double, 2>;

  std::array<Pair, 2> legs{};  ///< two orthonormal tangents
  /// What the surface's connection adds to the sphere's, for θθ, θφ and φφ, along each leg.
  std::array<Pair, 3> connection{};
  Pair twist{};             ///< K_ij s^j along the surface
  double area = 0;          ///< per solid angle
  Vector<double> offset{};  ///< from the centre

  /// The two components of the shear of a potential's rotation: its trace-free Hessian.
  Pair shear(const SphereJet& zeta) const {
    const Pair slope{along(legs[0], zeta.slope), along(legs[1], zeta.slope)};
    const auto hessian = [&](const Pair& a, const Pair& b) {
      const std::array weights{a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[1] * b[1]};
      return sum(
          [&](int k) { return weights[k] * (zeta.hessian[k] - along(connection[k], slope)); });
    };
    return {(hessian(legs[0], legs[0]) - hessian(legs[1], legs[1])) / 2, hessian(legs[0], legs[1])};
  }

  /// The angular momentum of a potential's rotation, per solid angle.
  double angular_momentum(const SphereJet& zeta) const {
    return (twist[0] * zeta.slope[1] - twist[1] * zeta.slope[0]) / (8 * pi<double>());
  }

  static double along(const Pair& a, const Pair& b) { return a[0] * b[0] + a[1] * b[1]; }
};

/// The patch of the surface r = h(θ, φ), in the frame `e` of the sphere. `K_s` is K_ij s^j.
template <class Adm>
SurfacePatch surface_patch(const Adm& adm, const SphereJet& h,
                           const std::array<Vector<double>, 3>& e, const Vector<double>& K_s) {
  const auto tangent = [&](int a) {
    return vector_of([&](int i) { return h.value * e[1 + a][i] + h.slope[a] * e[0][i]; });
  };
  const std::array t{tangent(0), tangent(1)};
  const auto q = [&](int a, int b) { return dot(t[a], adm.lower(t[b])); };
  const double first = std::sqrt(q(0, 0));
  const double area = std::sqrt(q(0, 0) * q(1, 1) - q(0, 1) * q(0, 1));
  SurfacePatch patch{.legs = {{{1 / first, 0}, {-q(0, 1) / (first * area), first / area}}},
                     .twist = {dot(K_s, t[0]), dot(K_s, t[1])},
                     .area = area,
                     .offset = vector_of([&](int i) { return h.value * e[0][i]; })};
  for (int k = 0; k < 3; ++k) {
    const int a = k / 2;
    const int b = (k + 1) / 2;
    const auto flat = adm.lower(vector_of([&](int i) {
      return (h.hessian[k] - (a == b ? h.value : 0)) * e[0][i] + h.slope[a] * e[1 + b][i] +
             h.slope[b] * e[1 + a][i];
    }));
    const auto bend = vector_of([&](int l) {
      return flat[l] +
             sum2([&](int i, int j) { return adm.christoffel(l, i, j) * t[a][i] * t[b][j]; });
    });
    const SurfacePatch::Pair lowered{dot(bend, t[0]), dot(bend, t[1])};
    patch.connection[k] = {patch.along(patch.legs[0], lowered),
                           patch.along(patch.legs[1], lowered)};
  }
  return patch;
}

/// Integrals over a surface, for the potentials Y_lm from l = 1 on, less their means.
struct RotationIntegrals {
  double area = 0;
  std::vector<ComplexColumn> shears;    ///< ∮ σ_a · σ_b dA
  std::vector<ComplexColumn> products;  ///< ∮ ζ_a ζ_b dA
  ComplexColumn angular_momenta;
  Vector<ComplexColumn> moments;  ///< ∮ ζ_a x^i dA

  RotationIntegrals(int count, const std::vector<SpherePoint>& points,
                    const std::vector<std::vector<SphereJet>>& harmonics,
                    const std::vector<SurfacePatch>& patches)
      : shears(count, ComplexColumn(count)), products(shears), angular_momenta(count) {
    moments.fill(angular_momenta);
    std::vector<double> means(count);
    for (std::size_t k = 0; k < points.size(); ++k) {
      area += points[k].solid_angle * patches[k].area;
      for (int a = 0; a < count; ++a) {
        means[a] += points[k].solid_angle * patches[k].area * harmonics[k][a + 1].value;
      }
    }
    std::vector<SurfacePatch::Pair> shear(count);
    std::vector<double> zeta(count);
    for (std::size_t k = 0; k < points.size(); ++k) {
      const double weight = points[k].solid_angle * patches[k].area;
      for (int a = 0; a < count; ++a) {
        shear[a] = patches[k].shear(harmonics[k][a + 1]);
        zeta[a] = harmonics[k][a + 1].value - means[a] / area;
        angular_momenta[a] +=
            points[k].solid_angle * patches[k].angular_momentum(harmonics[k][a + 1]);
        for_each_index([&](int i) { moments[i][a] += weight * zeta[a] * patches[k].offset[i]; });
        for (int b = 0; b <= a; ++b) {
          shears[a][b] += weight * SurfacePatch::along(shear[a], shear[b]);
          products[a][b] += weight * zeta[a] * zeta[b];
        }
      }
    }
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b < a; ++b) {
        shears[b][a] = shears[a][b];
        products[b][a] = products[a][b];
      }
    }
  }

  /// ∮ ζ_a ζ dA for each a, where ζ has these coefficients.
  ComplexColumn products_with(const ComplexColumn& potential) const {
    ComplexColumn result(potential.size());
    for (std::size_t a = 0; a < result.size(); ++a) {
      result[a] = inner_product(products[a], potential);
    }
    return result;
  }

  /// The three orthonormal potentials of least shear, by inverse iteration from those of l = 1.
  Vector<ComplexColumn> best_potentials() const {
    const double shift = 0.1 * std::pow(4 * pi<double>() / area, 2);  // l = 2 has 60 times that
    ColumnSpace shifted;
    for (std::size_t a = 0; a < shears.size(); ++a) {
      ComplexColumn column = shears[a];
      add_multiple(shift, products[a], column);
      shifted.add(column);
    }
    Vector<ComplexColumn> best;
    for (int k = 0; k < 3; ++k) {
      best[k].resize(shears.size());
      best[k][k] = 1;
    }
    for (int pass = 0; pass < 3 * 12; ++pass) {
      ComplexColumn next = shifted.coefficients(products_with(best[pass % 3]));
      for (int earlier = 0; earlier < pass % 3; ++earlier) {
        add_multiple(-inner_product(best[earlier], products_with(next)), best[earlier], next);
      }
      best[pass % 3].assign(next.size(), 0);
      add_multiple(1.0 / std::sqrt(inner_product(next, products_with(next))), next, best[pass % 3]);
    }
    return best;
  }

  /// J about the best rotations, whose potentials have ∮ ζ² dA = A³/48π², as a true symmetry's has.
  /// It points along the dipole of the potential that has all of it.
  Vector<double> angular_momentum() const {
    double squares = 0;
    Vector<double> dipole{};
    for (const ComplexColumn& potential : best_potentials()) {
      const double J = inner_product(potential, angular_momenta).real();
      squares += J * J;
      for_each_index([&](int i) { dipole[i] += J * inner_product(potential, moments[i]).real(); });
    }
    const double size = std::sqrt(squares * std::pow(area, 3) / 48) / pi<double>();
    const double length = euclidean_length(dipole);
    return vector_of([&](int i) { return length > 0 ? size * dipole[i] / length : 0; });
  }
};

}  // namespace aderz4::detail
