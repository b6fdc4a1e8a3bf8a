// The Weyl scalar Ψ4, from the 3+1 view and its first derivatives.
#pragma once

#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/spacetime/adm_view.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <array>
#include <complex>

namespace aderz4::detail {

/// The derivative of a state's geometry where the state has the derivative `du`, by the chain rule.
template <class System, std::size_t Size>
SliceGeometry<double> geometry_derivative(const std::array<double, Size>& u,
                                          const std::array<double, Size>& du) {
  std::array<Dual<double>, Size> moved;
  for (std::size_t v = 0; v < Size; ++v) {
    moved[v] = u[v] + du[v] * boost::math::differentiation::make_fvar<double, 1>(0.0);
  }
  const auto dual = geometry_in<Dual<double>>(adm_view<System>(moved));
  const auto slope = [](const SymmetricTensor<Dual<double>>& tensor) {
    return symmetric_of([&](int i, int j) { return tensor(i, j)[1]; });
  };
  return {slope(dual.metric), vector_of([&](int k) { return slope(dual.half_metric_gradient[k]); }),
          slope(dual.extrinsic_curvature)};
}

/// Ψ4 in vacuum, for waves that go along `frame[0]`. The frame is orthonormal in the coordinates.
/// With the unit normal s of the plane of the other two, and m̄ = (e₁ − i e₂)/√2 in that plane,
///   Ψ4 = m̄^i m̄^j [s^k (D_k K_ij − D_i K_jk) − R_ij − K K_ij + K_ik K^k_j],
/// which is ḧ₊ − i ḧ× for a weak wave.
template <class = CompiledOnce>
std::complex<double> psi4_of(const SliceGeometry<double>& geometry,
                             const Vector<SliceGeometry<double>>& gradient,
                             const std::array<Vector<double>, 3>& frame) {
  const AdmView adm(GeometryReader{geometry});
  const auto inner = [&](const Vector<double>& a, const Vector<double>& b) {
    return dot(a, adm.lower(b));
  };
  const auto unit = [&](const Vector<double>& v) {
    return vector_of([&](int i) { return v[i] / sqrt(inner(v, v)); });
  };
  const auto s = unit(adm.raise(frame[0]));
  const auto e2 = unit(frame[2]);
  const auto e1 = unit(vector_of([&](int i) { return frame[1][i] - inner(frame[1], e2) * e2[i]; }));

  const auto christoffel = symmetric_of(
      [&](int i, int j) { return vector_of([&](int l) { return adm.christoffel(l, i, j); }); });
  // ½ ∂_a ∂_b γ_ij
  const auto hessian = [&](int a, int b, int i, int j) {
    return (gradient[a].half_metric_gradient[b](i, j) + gradient[b].half_metric_gradient[a](i, j)) /
           2;
  };
  const auto riemann = [&](int i, int k, int j, int l) {
    return hessian(k, j, i, l) + hessian(i, l, k, j) - hessian(i, j, k, l) - hessian(k, l, i, j) +
           dot(christoffel(k, j), adm.raise(christoffel(i, l))) -
           dot(christoffel(k, l), adm.raise(christoffel(i, j)));
  };
  const SymmetricTensor<double>& K = geometry.extrinsic_curvature;
  const Matrix<double> K_ud = product(adm.inverse_metric(), K);
  // D_k K_ij, less the term that is symmetric in k and i.
  const auto dK = [&](int k, int i, int j) {
    return gradient[k].extrinsic_curvature(i, j) -
           sum([&](int l) { return christoffel(k, j)[l] * K_ud(l, i); });
  };
  std::array<Vector<double>, 3> tidal{};
  for (int n = 0; n < 27; ++n) {
    const int i = n / 9;
    const int j = n / 3 % 3;
    const int k = n % 3;
    tidal[i][j] += s[k] * (dK(k, i, j) - dK(i, k, j)) + K(i, k) * K_ud(k, j) - K_ud(k, k) * K(i, j);
    for (int l = 0; l < 3; ++l) {
      tidal[i][j] -= adm.inverse_metric()(k, l) * riemann(i, k, j, l);
    }
  }
  const auto part = [&](const Vector<double>& a, const Vector<double>& b) {
    return sum2([&](int i, int j) { return a[i] * b[j] * tidal[i][j]; });
  };
  return {(part(e1, e1) - part(e2, e2)) / 2, -(part(e1, e2) + part(e2, e1)) / 2};
}

}  // namespace aderz4::detail
