// The relativistic Euler equations on a slice: what the three systems with matter share.
//
// The vacuum filter's factor on the velocity, the mobility, also multiplies the forces and the
// speed of sound. Thin matter would otherwise gain energy for ever, in a fall that never moves it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/fluid/recovery.hpp>
#include <aderz4/systems/fluid/slices.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/z4/parameters.hpp>
#include <aderz4/systems/z4/spacetime.hpp>

#include <algorithm>
#include <array>
#include <optional>
#include <string>

namespace aderz4::detail {

template <std::size_t Count>
constexpr auto followed_by_fluid(const std::array<const char*, Count>& first) {
  constexpr std::array fluid{"D", "S1", "S2", "S3", "E"};
  std::array<const char*, Count + fluid.size()> names{};
  std::copy(fluid.begin(), fluid.end(), std::copy(first.begin(), first.end(), names.begin()));
  return names;
}

template <class Eos, template <class> class Slice>
class Fluid {
 public:
  static constexpr auto variables = followed_by_fluid(Slice<double>::variables);
  static constexpr auto derived_names = Slice<double>::derived_names;

  /// The places of √γ D, √γ S_i and √γ E in a state.
  static constexpr int density = Slice<double>::variables.size();
  static constexpr int momentum(int i) { return density + 1 + i; }
  static constexpr int energy = density + 4;

  template <class T>
  using State = std::array<T, variables.size()>;

  /// A state with its primitives, so that several terms share one recovery.
  template <class T>
  struct Point {
    const State<T>& u;
    Slice<T> slice;
    Recovery<T> fluid;
  };

  Fluid(const Eos& eos, const VacuumFilter& filter) : eos_(eos), filter_(filter) {
    eos.validate();
    filter.validate();
  }

  const Eos& eos() const { return eos_; }
  const VacuumFilter& filter() const { return filter_; }

  static constexpr bool has_flux(int v) { return v >= density; }
  static constexpr bool is_monitored(int v) { return v == density || v == energy; }
  static constexpr bool decides_admissibility(int v) { return v >= density || is_metric(v); }
  static constexpr int parity(int v, int direction) {
    return tensor_parity(variables[v], direction);
  }

  template <class T>
  ADERZ4_INLINE Point<T> prepare(const State<T>& u) const {
    const Slice<T> slice(u.data());
    const Conserved<T> c = conserved(u, slice);
    return {u, slice, recover_raised(eos_, filter_, c, slice.raise(c.S))};
  }

  template <class T>
  ADERZ4_INLINE static const Point<T>& prepare(const Point<T>& at) {
    return at;
  }

  template <class T>
  Recovery<T> recover(const State<T>& u) const {
    return prepare(u).fluid;
  }

  template <class T>
  Primitive<T> primitive(const State<T>& u) const {
    return recover(u).primitive;
  }

  template <class Real>
  auto derived(const State<Real>& u) const {
    const auto [rho, v, p] = primitive(u);
    const std::array all{rho, v[0], v[1], v[2], p, Slice<Real>(u.data()).alpha};
    std::array<Real, derived_names.size()> values;
    std::copy_n(all.begin(), values.size(), values.begin());
    return values;
  }

  /// Like all terms, it takes a state or a point.
  ADERZ4_INLINE auto flux(const auto& at, int n) const { return flux_at(prepare(at), n); }

  /// D, S and the heat √(E² − S²) − D. In a fast flow the heat is a small part of E, and a slope
  /// limited in E itself sends pressure waves of some percent behind a shock.
  template <class T>
  ADERZ4_INLINE static std::array<T, 5> slope_variables(const State<T>& u) {
    const T heat = sqrt(max(T(u[energy] * u[energy] - momentum_squared(u)), T(0))) - u[density];
    return {u[density], u[momentum(0)], u[momentum(1)], u[momentum(2)], heat};
  }

  /// The inverse, on the slice of `u`.
  template <class T>
  ADERZ4_INLINE static State<T> with_slope_variables(State<T> u, const std::array<T, 5>& w) {
    unroll<4>([&](int k) { u[density + k] = w[k]; });
    u[energy] = sqrt((w[0] + w[4]) * (w[0] + w[4]) + momentum_squared(u));
    return u;
  }

  /// D ≥ 0 and E² ≥ D² + S².
  template <class T>
  ADERZ4_INLINE auto is_admissible(const State<T>& u) const {
    const Slice<T> slice(u.data());
    const Conserved<T> c = conserved(u, slice);
    return is_positive_definite(slice.gamma()) &&
           is_physical<Eos>(c.D, dot(c.S, slice.raise(c.S)), c.E, constant<T>(filter_.floor));
  }

  /// Repairs an inadmissible state, and gives the cause. Below the filter's threshold the velocity
  /// means nothing, so a repair there is routine and gives none.
  template <class Real>
  const char* repair(State<Real>& u) const {
    const Slice<Real> slice(u.data());
    const Conserved<Real> given = conserved(u, slice);
    const Recovery<Real> result = recover(u);
    for_each_index([&](int i) { u[momentum(i)] = slice.sqrt_gamma * result.repaired.S[i]; });
    u[energy] = slice.sqrt_gamma * result.repaired.E;
    const bool is_thin = abs(given.D) < filter_.threshold && abs(given.E) < filter_.threshold;
    return is_thin ? nullptr : name_of(result.status());
  }

  template <class Real>
  std::optional<std::string> why_inadmissible(const State<Real>& u) const {
    if (is_admissible(u)) {
      return std::nullopt;
    }
    if (auto cause = why_not_a_metric(Slice<Real>(u.data()).gamma())) {
      return cause;
    }
    return message("no fluid has D = ", u[density],
                   ", S = ", vector_of([&](int i) { return u[momentum(i)]; }),
                   " and E = ", u[energy], " (", name_of(recover(u).status()), ")");
  }

 protected:
  template <class T>
  ADERZ4_INLINE static const State<T>& state_at(const State<T>& u) {
    return u;
  }

  template <class T>
  ADERZ4_INLINE static const State<T>& state_at(const Point<T>& at) {
    return at.u;
  }

  /// α/(1 − v²c²) [v^n (1 − c²) ± c √((1 − v²)(γ^nn (1 − v²c²) − (v^n)² (1 − c²)))] − β^n
  template <class T>
  ADERZ4_INLINE Speeds<T> sound_cone(const Point<T>& at, int n) const {
    const Primitive<T>& w = at.fluid.primitive;
    const T c2 = at.fluid.mobility * at.fluid.mobility *
                 eos_.sound_speed_squared(max(w.rho, constant<T>(filter_.floor)), w.p);
    const T v2 = dot(w.v, at.slice.lower(w.v));
    const T drift = w.v[n] * (1 - c2);
    const T squeeze = 1 - v2 * c2;
    const T spread =
        sqrt(max(T(c2 * (1 - v2) * (at.slice.gamma_nn(n) * squeeze - w.v[n] * drift)), T(0)));
    const T scale = at.slice.alpha / squeeze;
    return {scale * (drift - spread) - at.slice.beta(n),
            scale * (drift + spread) - at.slice.beta(n)};
  }

  /// S_ij = S_i v_j + p γ_ij
  template <class T>
  ADERZ4_INLINE static StressEnergy<T> stress_energy(const Point<T>& at) {
    const Conserved<T>& c = at.fluid.repaired;
    const Vector<T> v_d = at.slice.lower(at.fluid.primitive.v);
    return {c.E, c.S, symmetric_of([&](int i, int j) {
              return c.S[i] * v_d[j] + at.fluid.primitive.p * at.slice.u.gamma(i, j);
            })};
  }

  /// √γ (0, α S^ik D_jik + S_i B_j^i − α E A_j, α S^ij K_ij − α S^j A_j)
  template <class T>
  ADERZ4_INLINE static void set_gravity(const Point<T>& at, State<T>& rate) {
    const Slice<T>& slice = at.slice;
    const Primitive<T>& w = at.fluid.primitive;
    const Conserved<T>& c = at.fluid.repaired;
    const Z4View<const T> u = slice.u;
    const Vector<T> S_u = slice.raise(c.S);
    const auto stress_uu =
        symmetric_of([&](int i, int j) { return S_u[i] * w.v[j] + w.p * slice.g.gamma_uu(i, j); });
    const T volume = at.fluid.mobility * slice.sqrt_gamma;
    rate[density] = T(0);
    for_each_index([&](int j) {
      rate[momentum(j)] = volume * (slice.alpha * (contract(stress_uu, u.D(j)) - c.E * u.A(j)) +
                                    sum([&](int i) { return c.S[i] * u.B(j, i); }));
    });
    rate[energy] = volume * slice.alpha * (contract(stress_uu, u.K()) - dot(S_u, u.A()));
  }

  /// Completes a state that has its slice. A solution without a fluid gives vacuum.
  template <class Real, class Solution>
  State<Real> with_fluid(State<Real> u, const Solution& solution, const Vector<Real>& x,
                         Real t) const {
    if constexpr (concepts::FluidSolution<Solution, Real>) {
      const Slice<Real> slice(u.data());
      const Primitive<Real> w = solution.fluid(x, t);
      try {
        const Conserved<Real> c = to_conserved(eos_, w, slice.gamma());
        u[density] = slice.sqrt_gamma * c.D;
        for_each_index([&](int i) { u[momentum(i)] = slice.sqrt_gamma * c.S[i]; });
        u[energy] = slice.sqrt_gamma * c.E;
      } catch (const InvalidInput& error) {
        throw InvalidInitialData(message("the fluid at x = ", x, " has ", error.what()));
      }
    }
    return u;
  }

  /// The state of a spacetime and its fluid.
  template <class Slicing, class Real, class Solution>
  State<Real> curved_state(const Solution& solution, const Vector<Real>& x, Real t) const {
    const auto spacetime = z4_state<Slicing>(solution, x, t);
    State<Real> u{};
    std::copy(spacetime.begin(), spacetime.end(), u.begin());
    return with_fluid(u, solution, x, t);
  }

 private:
  /// (α v^n − β^n) u + √γ α p (0, δ^n_j, v^n)
  template <class T>
  ADERZ4_INLINE static State<T> flux_at(const Point<T>& at, int n) {
    const Primitive<T>& w = at.fluid.primitive;
    const T transport = at.slice.alpha * w.v[n] - at.slice.beta(n);
    const T push = at.slice.sqrt_gamma * at.slice.alpha * w.p;
    State<T> f;
    unroll<variables.size()>([&](int v) { f[v] = has_flux(v) ? T(transport * at.u[v]) : T(0); });
    f[momentum(n)] += at.fluid.mobility * push;
    f[energy] += push * w.v[n];
    return f;
  }

  template <class T>
  ADERZ4_INLINE static T momentum_squared(const State<T>& u) {
    const Vector<T> S = vector_of([&](int i) { return u[momentum(i)]; });
    return dot(S, Slice<T>(u.data()).raise(S));
  }

  template <class T>
  ADERZ4_INLINE static Conserved<T> conserved(const State<T>& u, const Slice<T>& slice) {
    const T& scale = slice.inverse_sqrt_gamma;
    return {scale * u[density], vector_of([&](int i) { return scale * u[momentum(i)]; }),
            scale * u[energy]};
  }

  Eos eos_;
  VacuumFilter filter_;
};

}  // namespace aderz4::detail
