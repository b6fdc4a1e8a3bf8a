// The relativistic Euler equations, as a matter for WithMatter.
//
// The vacuum filter's factor on the velocity, the mobility, also multiplies the forces and the
// speed of sound. Thin matter would otherwise gain energy for ever, in a fall that never moves it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/fluid/recovery.hpp>
#include <aderz4/systems/spacetime/stress_energy.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_table.hpp>

#include <array>
#include <optional>
#include <string>

namespace aderz4::detail {

inline constexpr auto fluid_table = variable_table(
    TensorVariable<>{
        "D", {.needs_gradient = false, .falloff = 2, .monitored = true, .is_density = true}},
    TensorVariable<TensorIndices::i>{"S", {.needs_gradient = false, .falloff = 2}},
    TensorVariable<>{"E", {.needs_gradient = false, .falloff = 2, .monitored = true}});

/// The variables are √γ D, √γ S_i and √γ E.
template <class Eos>
class PerfectFluid : public DeclaredVariables<fluid_table> {
 public:
  static constexpr std::array derived_names{"rho", "v1", "v2", "v3", "p"};

  static constexpr int density = 0;
  static constexpr int momentum(int i) { return 1 + i; }
  static constexpr int energy = 4;

  template <class T>
  using State = std::array<T, 5>;

  /// The variables with their primitives, so that several terms share one recovery.
  template <class T>
  struct Recovered {
    State<T> densities;
    Recovery<T> fluid;
  };

  PerfectFluid(const Eos& eos, const VacuumFilter& filter) : eos_(eos), filter_(filter) {
    eos.validate();
    filter.validate();
  }

  const Eos& eos() const { return eos_; }
  const VacuumFilter& filter() const { return filter_; }

  template <class T>
  ADERZ4_INLINE Recovered<T> prepare(const auto& adm, const State<T>& m) const {
    const Conserved<T> c = conserved(adm, m);
    return {m, recover_raised(eos_, filter_, c, adm.raise(c.S))};
  }

  template <class Real>
  static std::array<Real, 5> derived(const auto& /*adm*/, const Recovered<Real>& at) {
    const auto& [rho, v, p] = at.fluid.primitive;
    return {rho, v[0], v[1], v[2], p};
  }

  /// (α v^n − β^n) u + √γ α p (0, δ^n_j, v^n)
  template <class T>
  ADERZ4_INLINE static State<T> flux(const auto& adm, const Recovered<T>& at, int n) {
    const Primitive<T>& w = at.fluid.primitive;
    const T transport = adm.lapse() * w.v[n] - adm.shift(n);
    const T push = adm.volume() * adm.lapse() * w.p;
    State<T> f;
    unroll<5>([&](int v) { f[v] = transport * at.densities[v]; });
    f[momentum(n)] += at.fluid.mobility * push;
    f[energy] += push * w.v[n];
    return f;
  }

  /// α/(1 − v²c²) [v^n (1 − c²) ± c √((1 − v²)(γ^nn (1 − v²c²) − (v^n)² (1 − c²)))] − β^n
  template <class T>
  ADERZ4_INLINE Speeds<T> speeds(const auto& adm, const Recovered<T>& at, int n) const {
    const Primitive<T>& w = at.fluid.primitive;
    const T c2 = at.fluid.mobility * at.fluid.mobility *
                 eos_.sound_speed_squared(max(w.rho, constant<T>(filter_.floor)), w.p);
    const T v2 = dot(w.v, adm.lower(w.v));
    const T drift = w.v[n] * (1 - c2);
    const T squeeze = 1 - v2 * c2;
    const T spread =
        sqrt(max(T(c2 * (1 - v2) * (adm.inverse_metric()(n, n) * squeeze - w.v[n] * drift)), T(0)));
    const T scale = adm.lapse() / squeeze;
    return {scale * (drift - spread) - adm.shift(n), scale * (drift + spread) - adm.shift(n)};
  }

  /// S_ij = S_i v_j + p γ_ij
  template <class T>
  ADERZ4_INLINE static StressEnergy<T> stress_energy(const auto& adm, const Recovered<T>& at) {
    const Conserved<T>& c = at.fluid.repaired;
    const Vector<T> v_d = adm.lower(at.fluid.primitive.v);
    const SymmetricTensor<T> gamma = adm.metric();
    return {c.E, c.S, symmetric_of([&](int i, int j) {
              return c.S[i] * v_d[j] + at.fluid.primitive.p * gamma(i, j);
            })};
  }

  /// √γ (0, α S^ik D_jik + S_i ∂_j β^i − α E A_j, α S^ij K_ij − α S^j A_j)
  template <class Adm, class T>
  ADERZ4_INLINE static State<T> source(const Adm& adm, const Recovered<T>& at) {
    State<T> rate{};
    if constexpr (!Adm::is_flat) {
      const Primitive<T>& w = at.fluid.primitive;
      const Conserved<T>& c = at.fluid.repaired;
      const Vector<T> S_u = adm.raise(c.S);
      const Vector<T> A = vector_of([&](int k) -> T { return adm.acceleration(k); });
      const auto stress_uu = symmetric_of(
          [&](int i, int j) { return S_u[i] * w.v[j] + w.p * adm.inverse_metric()(i, j); });
      const T volume = at.fluid.mobility * adm.volume();
      for_each_index([&](int j) {
        rate[momentum(j)] =
            volume *
            (adm.lapse() * (contract(stress_uu, adm.half_metric_gradient(j)) - c.E * A[j]) +
             sum([&](int i) { return c.S[i] * adm.shift_gradient(j, i); }));
      });
      rate[energy] =
          volume * adm.lapse() * (contract(stress_uu, adm.extrinsic_curvature()) - dot(S_u, A));
    }
    return rate;
  }

  /// D, S and the heat √(E² − S²) − D. In a fast flow the heat is a small part of E, and a slope
  /// limited in E itself sends pressure waves of some percent behind a shock.
  template <class T>
  ADERZ4_INLINE static State<T> slope_variables(const auto& adm, State<T> m) {
    m[energy] = sqrt(max(T(m[energy] * m[energy] - momentum_squared(adm, m)), T(0))) - m[density];
    return m;
  }

  template <class T>
  ADERZ4_INLINE static State<T> from_slope_variables(const auto& adm, State<T> w) {
    w[energy] =
        sqrt((w[density] + w[energy]) * (w[density] + w[energy]) + momentum_squared(adm, w));
    return w;
  }

  /// D ≥ 0 and E² ≥ D² + S².
  template <class T>
  ADERZ4_INLINE auto is_admissible(const auto& adm, const State<T>& m) const {
    const Conserved<T> c = conserved(adm, m);
    return is_physical<Eos>(c.D, dot(c.S, adm.raise(c.S)), c.E, constant<T>(filter_.floor));
  }

  /// Repairs an inadmissible state, and gives the cause. Below the filter's threshold the velocity
  /// means nothing, so a repair there is routine and gives none.
  template <class Real>
  const char* repair(const auto& adm, State<Real>& m) const {
    const Conserved<Real> given = conserved(adm, m);
    const Recovery<Real> result = prepare(adm, m).fluid;
    for_each_index([&](int i) { m[momentum(i)] = adm.volume() * result.repaired.S[i]; });
    m[energy] = adm.volume() * result.repaired.E;
    const bool is_thin = abs(given.D) < filter_.threshold && abs(given.E) < filter_.threshold;
    return is_thin ? nullptr : name_of(result.status());
  }

  template <class Real>
  std::optional<std::string> why_inadmissible(const auto& adm, const State<Real>& m) const {
    if (is_admissible(adm, m)) {
      return std::nullopt;
    }
    return message("no fluid has D = ", m[density], ", S = ", momentum_in(m),
                   " and E = ", m[energy], " (", name_of(prepare(adm, m).fluid.status()), ")");
  }

  /// The variables of a solution's fluid. A solution without one gives vacuum.
  template <class Real, class Solution>
  State<Real> state_of([[maybe_unused]] const auto& adm, const Solution& solution,
                       const Vector<Real>& x, Real t) const {
    if constexpr (concepts::FluidSolution<Solution, Real>) {
      const Primitive<Real> w = solution.fluid(x, t);
      try {
        const Conserved<Real> c = to_conserved(eos_, w, adm.metric());
        const Real volume = adm.volume();
        return {volume * c.D, volume * c.S[0], volume * c.S[1], volume * c.S[2], volume * c.E};
      } catch (const InvalidInput& error) {
        throw InvalidInitialData(message("the fluid at x = ", x, " has ", error.what()));
      }
    } else {
      return {};
    }
  }

 private:
  template <class T>
  ADERZ4_INLINE static Vector<T> momentum_in(const State<T>& m) {
    return vector_of([&](int i) { return m[momentum(i)]; });
  }

  template <class T>
  ADERZ4_INLINE static T momentum_squared(const auto& adm, const State<T>& m) {
    return dot(momentum_in(m), adm.raise(momentum_in(m)));
  }

  template <class T>
  ADERZ4_INLINE static Conserved<T> conserved(const auto& adm, const State<T>& m) {
    const T scale = adm.inverse_volume();
    return {scale * m[density], vector_of([&](int i) { return scale * m[momentum(i)]; }),
            scale * m[energy]};
  }

  Eos eos_;
  VacuumFilter filter_;
};

}  // namespace aderz4::detail
