// The variables of a perfect fluid.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>

#include <concepts>

namespace aderz4 {

template <class T>
struct Primitive {
  T rho{};        ///< the rest-mass density
  Vector<T> v{};  ///< v^i, as the Eulerian observer measures it
  T p{};          ///< the pressure
};

/// Without the factor √γ that a system's state carries.
template <class T>
struct Conserved {
  T D;          ///< ρW
  Vector<T> S;  ///< S_i = ρhW² v_i
  T E;          ///< ρhW² − p
};

namespace concepts {

/// It has `Primitive<Real> fluid(const Vector<Real>& x, Real t) const`.
template <class S, class Real = double>
concept FluidSolution = requires(const S solution, const Vector<Real> x, Real t) {
  { solution.fluid(x, t) } -> std::convertible_to<Primitive<Real>>;
};

/// It has `scalars(x, t)` too, which gives a std::array of what the fluid carries.
template <class S, class Real = double>
concept CarriesScalars = requires(const S solution, const Vector<Real> x, Real t) {
  solution.scalars(x, t);
};

}  // namespace concepts

namespace detail {

template <class To, class From>
Primitive<To> converted(const Primitive<From>& w) {
  return {static_cast<To>(w.rho), vector_of([&](int i) { return static_cast<To>(w.v[i]); }),
          static_cast<To>(w.p)};
}

inline void validate_primitive(double rho, double speed, double p) {
  require("rho", rho, rho >= 0, "at least 0");
  require("p", p, p >= 0, "at least 0");
  require("p", p, p == 0 || rho > 0, "0 where rho is 0");
  require("speed", speed, std::abs(speed) < 1, "below 1, the speed of light");
}

}  // namespace detail

/// Refuses a negative density or pressure, and a speed of 1 or more.
template <class Eos, class Real>
Conserved<Real> to_conserved(
    const Eos& eos, const Primitive<Real>& w,
    const SymmetricTensor<Real>& gamma = SymmetricTensor<Real>::identity()) {
  using detail::sqrt;
  const Vector<Real> v_d = detail::contract(gamma, w.v);
  const Real v_squared = detail::dot(v_d, w.v);
  detail::validate_primitive(static_cast<double>(w.rho), static_cast<double>(sqrt(v_squared)),
                             static_cast<double>(w.p));
  if (w.rho == 0) {
    return {};
  }
  const Real e = eos.energy_density(w.rho, w.p);
  const Real y = (e + w.p) / (1 - v_squared);
  return {w.rho / sqrt(1 - v_squared), detail::vector_of([&](int i) { return y * v_d[i]; }),
          e + y * v_squared};
}

}  // namespace aderz4
