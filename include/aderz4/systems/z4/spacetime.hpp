// From α, β^i and γ_ij to the Z4 state, with every derivative taken exactly by dual numbers.
#pragma once

#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/z4/curvature.hpp>
#include <aderz4/systems/z4/source.hpp>
#include <aderz4/systems/z4/variables.hpp>

#include <boost/math/differentiation/autodiff.hpp>
#include <concepts>
#include <utility>

namespace aderz4 {

/// ds² = −α² dt² + γ_ij (dx^i + β^i dt)(dx^j + β^j dt)
template <class T>
struct Metric {
  T lapse;
  Vector<T> shift;
  SymmetricTensor<T> spatial;
};

namespace detail {

template <class Real>
using Dual = boost::math::differentiation::autodiff_fvar<typename DualBase<Real>::type, 1>;

}  // namespace detail

namespace concepts {

/// A spacetime has `template <class T> Metric<T> metric(const Vector<T>& x, const T& t) const`.
template <class S, class Real = double>
concept Spacetime = requires(const S spacetime, const Vector<detail::Dual<Real>> x,
                             const detail::Dual<Real> t) {
  { spacetime.metric(x, t) } -> std::same_as<Metric<detail::Dual<Real>>>;
};

}  // namespace concepts

namespace detail {

/// The metric (first) and its derivative (second) along coordinate 0, 1, 2 or, for time, 3.
template <class Real, class Spacetime>
std::pair<Metric<Real>, Metric<Real>> differentiate(const Spacetime& spacetime,
                                                    const Vector<Real>& x, Real t, int along) {
  using Base = typename DualBase<Real>::type;
  const auto coordinate = [&](int k) {
    const auto value = static_cast<Base>(k < 3 ? x[k] : t);
    return k == along ? boost::math::differentiation::make_fvar<Base, 1>(value) : Dual<Real>(value);
  };
  const auto dual = spacetime.metric(vector_of(coordinate), coordinate(3));
  const auto part = [&](int order) {
    return Metric<Real>{
        static_cast<Real>(dual.lapse[order]),
        vector_of([&](int i) { return static_cast<Real>(dual.shift[i][order]); }),
        symmetric_of([&](int i, int j) { return static_cast<Real>(dual.spatial(i, j)[order]); })};
  };
  return {part(0), part(1)};
}

/// K_ij, K0 and b^i are those with which γ_ij, α and β^i change as they do in the spacetime.
template <class Slicing, class Real, class Spacetime>
Z4State<Real> z4_state(const Spacetime& spacetime, const Vector<Real>& x, Real t) {
  Z4State<Real> state{};
  const Z4View<Real> u = view(state);
  const Z4View<const Real> known = view(std::as_const(state));
  const auto in_time = differentiate(spacetime, x, t, 3);
  const Metric<Real>& metric = in_time.first;
  const Metric<Real>& dt = in_time.second;

  u.ln_alpha() = log(metric.lapse);
  for_each_pair([&](int i, int j) { u.gamma(i, j) = metric.spatial(i, j); });
  for (int k = 0; k < 3; ++k) {
    const Metric<Real> dk = differentiate(spacetime, x, t, k).second;
    u.beta(k) = metric.shift[k];
    u.b(k) = 4 * dt.shift[k] / 3;
    u.A(k) = dk.lapse / metric.lapse;
    for_each_index([&](int i) { u.B(k, i) = dk.shift[i]; });
    for_each_pair([&](int i, int j) { u.D(k, i, j) = dk.spatial(i, j) / 2; });
  }
  for_each_pair([&](int i, int j) {
    const Real lie = 2 * sum([&](int k) { return u.beta(k) * u.D(k, i, j); }) +
                     stretch(known, metric.spatial, i, j);
    u.K(i, j) = (lie - dt.spatial(i, j)) / (2 * metric.lapse);
  });
  u.K0() = contract(geometry(known).gamma_uu, u.K()) +
           (dt.lapse / metric.lapse - dot(metric.shift, u.A())) / Slicing::f(metric.lapse);
  return state;
}

}  // namespace detail
}  // namespace aderz4
