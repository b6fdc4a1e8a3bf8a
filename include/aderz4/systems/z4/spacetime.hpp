// From α, β^i and γ_ij to the Z4 state. The derivatives of a formula are taken by dual numbers.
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

/// One point of a spacetime that is known at one time only.
template <class T>
struct SliceData {
  Metric<T> metric;
  Vector<Metric<T>> gradient;  ///< ∂_k of the metric
  SymmetricTensor<T> extrinsic_curvature;
  bool hold_lapse;  ///< whether K₀ is set so that the lapse starts at rest; otherwise K₀ = 0
};

namespace detail {

template <class Real>
using Dual = boost::math::differentiation::autodiff_fvar<typename DualBase<Real>::type, 1>;

}  // namespace detail

namespace concepts {

/// It has `template <class T> Metric<T> metric(const Vector<T>& x, const T& t) const`.
template <class S, class Real = double>
concept HasMetric = requires(const S spacetime, const Vector<detail::Dual<Real>> x,
                             const detail::Dual<Real> t) {
  { spacetime.metric(x, t) } -> std::same_as<Metric<detail::Dual<Real>>>;
};

template <class S, class Real = double>
concept HasSliceData = requires(const S spacetime, const Vector<Real> x) {
  { spacetime.slice_data(x) } -> std::same_as<SliceData<Real>>;
};

template <class S, class Real = double>
concept Spacetime = HasMetric<S, Real> || HasSliceData<S, Real>;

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

/// All but K_ij, K0 and b^i.
template <class Real>
Z4State<Real> state_of_metric(const Metric<Real>& metric, const Vector<Metric<Real>>& gradient) {
  Z4State<Real> state{};
  const Z4View<Real> u = view(state);
  u.ln_alpha() = log(metric.lapse);
  for_each_pair([&](int i, int j) { u.gamma(i, j) = metric.spatial(i, j); });
  for (int k = 0; k < 3; ++k) {
    u.beta(k) = metric.shift[k];
    u.A(k) = gradient[k].lapse / metric.lapse;
    for_each_index([&](int i) { u.B(k, i) = gradient[k].shift[i]; });
    for_each_pair([&](int i, int j) { u.D(k, i, j) = gradient[k].spatial(i, j) / 2; });
  }
  return state;
}

/// The K0 with which the lapse changes at the rate `dt_lapse`.
template <class Slicing, class Real>
Real K0_for(const Z4State<Real>& state, const Metric<Real>& metric, const Real& dt_lapse) {
  const Z4View<const Real> u = view(state);
  return contract(geometry(u).gamma_uu, u.K()) +
         (dt_lapse / metric.lapse - dot(metric.shift, u.A())) / Slicing::f(metric.lapse);
}

/// K_ij, K0 and b^i are those with which γ_ij, α and β^i change as they do in the spacetime.
template <class Slicing, class Real, concepts::HasMetric<Real> Spacetime>
Z4State<Real> z4_state(const Spacetime& spacetime, const Vector<Real>& x, Real t) {
  const auto in_time = differentiate(spacetime, x, t, 3);
  const Metric<Real>& metric = in_time.first;
  const Metric<Real>& dt = in_time.second;
  Z4State<Real> state = state_of_metric(
      metric, vector_of([&](int k) { return differentiate(spacetime, x, t, k).second; }));
  const Z4View<Real> u = view(state);
  for_each_index([&](int k) { u.b(k) = 4 * dt.shift[k] / 3; });
  for_each_pair([&](int i, int j) {
    const Real lie = 2 * sum([&](int k) { return u.beta(k) * u.D(k, i, j); }) +
                     stretch(view(std::as_const(state)), metric.spatial, i, j);
    u.K(i, j) = (lie - dt.spatial(i, j)) / (2 * metric.lapse);
  });
  u.K0() = K0_for<Slicing>(state, metric, dt.lapse);
  return state;
}

template <class Slicing, class Real, concepts::HasSliceData<Real> Spacetime>
Z4State<Real> z4_state(const Spacetime& spacetime, const Vector<Real>& x, Real /*t*/) {
  const SliceData<Real> given = spacetime.slice_data(x);
  Z4State<Real> state = state_of_metric(given.metric, given.gradient);
  for_each_pair([&](int i, int j) { view(state).K(i, j) = given.extrinsic_curvature(i, j); });
  view(state).K0() = given.hold_lapse ? K0_for<Slicing>(state, given.metric, Real(0)) : Real(0);
  return state;
}

}  // namespace detail
}  // namespace aderz4
