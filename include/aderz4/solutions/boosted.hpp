// A solution as an observer sees it who moves past it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/fluid/variables.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <cmath>
#include <utility>

namespace aderz4 {
namespace detail {

/// A solution's metric, or flat space if it has only a fluid.
template <class Solution, class T>
Metric<T> metric_or_flat(const Solution& solution, const Vector<T>& x, const T& t) {
  static_assert(concepts::HasMetric<Solution> || !concepts::HasSliceData<Solution>,
                "data that are known at one time only have no other slices");
  if constexpr (concepts::HasMetric<Solution>) {
    return solution.metric(x, t);
  } else {
    return {T(1), {T(0), T(0), T(0)}, SymmetricTensor<T>::identity()};
  }
}

/// The components of an event or of a 4-vector.
template <class T>
struct FourVector {
  T t;
  Vector<T> x;
};

/// g(a, b)
template <class T>
T four_product(const Metric<T>& g, const FourVector<T>& a, const FourVector<T>& b) {
  const auto across = [&](const FourVector<T>& u) {
    return vector_of([&](int i) -> T { return u.x[i] + g.shift[i] * u.t; });
  };
  return dot(across(a), contract(g.spatial, across(b))) - g.lapse * g.lapse * a.t * b.t;
}

template <class Solution>
class Boosted {
 public:
  Boosted(Solution solution, const Vector<double>& velocity)
      : solution_(std::move(solution)), velocity_(velocity) {
    const double speed = euclidean_length(velocity);
    require("the speed of a boost", speed, speed < 1, "below 1, the speed of light");
  }

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    const FourVector<T> event = lorentz<T>({t, x}, -1);
    const Metric<T> own = metric_or_flat(solution_, event.x, event.t);
    const FourVector<T> time = lorentz<T>({T(1), {T(0), T(0), T(0)}}, -1);
    const auto axes = vector_of([&](int i) {
      return lorentz<T>({T(0), vector_of([&](int j) { return T(i == j ? 1 : 0); })}, -1);
    });
    const auto gamma =
        symmetric_of([&](int i, int j) { return four_product(own, axes[i], axes[j]); });
    const auto lowered = vector_of([&](int i) { return four_product(own, time, axes[i]); });
    const T volume_squared = determinant(gamma);
    const auto shift = contract(
        symmetric_of([&](int i, int j) -> T { return cofactor(gamma, i, j) / volume_squared; }),
        lowered);
    return {sqrt(dot(shift, lowered) - four_product(own, time, time)), shift, gamma};
  }

  /// The fluid's world line has dx/dt = α v − β in both frames.
  template <class Real>
  requires concepts::FluidSolution<Solution, Real> Primitive<Real> fluid(const Vector<Real>& x,
                                                                         Real t)
  const {
    const FourVector<Real> event = lorentz<Real>({t, x}, -1);
    Primitive<Real> w = solution_.fluid(event.x, event.t);
    if (w.rho > 0) {
      const Metric<Real> own = metric_or_flat(solution_, event.x, event.t);
      const Metric<Real> seen = metric(x, t);
      const FourVector<Real> path = lorentz<Real>(
          {1, vector_of([&](int i) -> Real { return own.lapse * w.v[i] - own.shift[i]; })}, 1);
      w.v = vector_of(
          [&](int i) -> Real { return (path.x[i] / path.t + seen.shift[i]) / seen.lapse; });
    }
    return w;
  }

  template <class Real>
  auto scalars(const Vector<Real>& x,
               Real t) const requires concepts::CarriesScalars<Solution, Real> {
    const FourVector<Real> event = lorentz<Real>({t, x}, -1);
    return solution_.scalars(event.x, event.t);
  }

 private:
  /// From the solution's frame to the observer's, or with the `sign` −1 back.
  template <class T>
  FourVector<T> lorentz(const FourVector<T>& u, int sign) const {
    const auto v = vector_of([&](int i) { return constant<T>(sign * velocity_[i]); });
    const T W = 1 / sqrt(1 - dot(v, v));
    const T along = dot(v, u.x);
    const T moved = W * (u.t + W / (W + 1) * along);
    return {W * (u.t + along), vector_of([&](int i) -> T { return u.x[i] + moved * v[i]; })};
  }

  Solution solution_;
  Vector<double> velocity_;
};

}  // namespace detail

/// A solution in Cartesian coordinates that moves with this velocity, by a Lorentz transformation.
/// It is as exact as the solution, whose metric, fluid or both must be known at all times.
template <class Solution>
auto boosted(Solution solution, const Vector<double>& velocity) {
  return detail::Boosted<Solution>(std::move(solution), velocity);
}

}  // namespace aderz4
