// The relativistic Euler equations, as a matter for WithMatter.
//
// The vacuum filter's factor on the velocity, the mobility, also multiplies the forces and the
// speed of sound. Thin matter would otherwise gain energy for ever, in a fall that never moves it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/fluid/contact.hpp>
#include <aderz4/systems/fluid/drain.hpp>
#include <aderz4/systems/fluid/fluid_table.hpp>
#include <aderz4/systems/fluid/primitive_rates.hpp>
#include <aderz4/systems/fluid/recovery.hpp>
#include <aderz4/systems/spacetime/stress_energy.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_table.hpp>

#include <array>
#include <optional>
#include <string>

namespace aderz4::detail {

/// The variables are √γ D, √γ S_i and √γ E, and √γ D X for each scalar X that the fluid carries.
template <class Eos, int Scalars = 0>
class PerfectFluid : public DeclaredVariables<fluid_table<Scalars>> {
  static constexpr int count = 5 + Scalars;

 public:
  static constexpr auto derived_names = primitive_names<Scalars>;

  static constexpr int density = 0;
  static constexpr int momentum(int i) { return 1 + i; }
  static constexpr int energy = 4;
  static constexpr int scalar(int k) { return 5 + k; }

  template <class T>
  using State = std::array<T, count>;

  /// The variables with their primitives, so that several terms share one recovery.
  template <class T>
  struct Recovered {
    State<T> densities;
    Recovery<T> fluid;
  };

  PerfectFluid(const Eos& eos, const VacuumFilter& filter, const HoleDrain& drain = {})
      : eos_(eos), filter_(filter), drain_(drain) {
    eos.validate();
    filter.validate();
    drain.validate();
  }

  const Eos& eos() const { return eos_; }
  const VacuumFilter& filter() const { return filter_; }
  const HoleDrain& drain() const { return drain_; }
  double fastest_rate() const { return drain_.rate; }

  template <class T>
  ADERZ4_INLINE Recovered<T> prepare(const auto& adm, const State<T>& m) const {
    const Conserved<T> c = conserved(adm, m);
    return {m, recover_raised(eos_for(with_scalars({}, m)), filter_, c, adm.raise(c.S))};
  }

  template <class Real>
  static State<Real> derived(const auto& /*adm*/, const Recovered<Real>& at) {
    const auto& [rho, v, p] = at.fluid.primitive;
    return with_scalars({rho, v[0], v[1], v[2], p}, at.densities);
  }

  /// (α v^n − β^n) u + √γ α p (0, δ^n_j, v^n)
  template <class T>
  ADERZ4_INLINE static State<T> flux(const auto& adm, const Recovered<T>& at, int n) {
    const Primitive<T>& w = at.fluid.primitive;
    const T transport = adm.lapse() * w.v[n] - adm.shift(n);
    const T push = adm.volume() * adm.lapse() * w.p;
    State<T> f;
    unroll<count>([&](int v) { f[v] = transport * at.densities[v]; });
    f[momentum(n)] += at.fluid.mobility * push;
    f[energy] += push * w.v[n];
    return f;
  }

  /// α/(1 − v²c²) [v^n (1 − c²) ± c √((1 − v²)(γ^nn (1 − v²c²) − (v^n)² (1 − c²)))] − β^n
  template <class T>
  ADERZ4_INLINE Speeds<T> speeds(const auto& adm, const Recovered<T>& at, int n) const {
    const Primitive<T>& w = at.fluid.primitive;
    const T c2 = sound_speed_squared(at);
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
  ADERZ4_INLINE State<T> source(const Adm& adm, const Recovered<T>& at) const {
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
      if (drain_.rate > 0) {
        const T decay = drain_.at(adm.lapse());
        unroll<count>([&](int v) { rate[v] -= decay * at.densities[v]; });
      }
    }
    return rate;
  }

  /// HLLC's flux: F + λ (u* − u) on the side of the contact that holds the face. Next to vacuum,
  /// in dust and in thin matter there is no such contact.
  template <class T>
  ADERZ4_INLINE static ContactFlux<State<T>> contact_flux(const auto& left_adm,
                                                          const Recovered<T>& left,
                                                          const auto& right_adm,
                                                          const Recovered<T>& right,
                                                          const Speeds<T>& waves, int n) {
    const FluidAhead<T> below(left_adm, left.fluid, waves.min, n);
    const FluidAhead<T> above(right_adm, right.fluid, waves.max, n);
    const T contact = contact_speed(below, above);
    const T p = (below.pressure_behind(contact) + above.pressure_behind(contact)) / 2;
    const State<T> of_left =
        flux_behind(left_adm, left, below, min(waves.min, T(0)), contact, p, n);
    const State<T> of_right =
        flux_behind(right_adm, right, above, max(waves.max, T(0)), contact, p, n);
    const auto moves_right =
        (left_adm.lapse() / below.normal + right_adm.lapse() / above.normal) * contact >=
        left_adm.shift(n) + right_adm.shift(n);
    const auto exists = below.wave < contact && contact < above.wave && p >= T(0);
    ContactFlux<State<T>> result;
    unroll<count>([&](int v) {
      result.flux[v] = select(exists, select(moves_right, of_left[v], of_right[v]), T(0));
    });
    result.share = select(exists, min(left.fluid.mobility, right.fluid.mobility), T(0));
    return result;
  }

  /// ρ, u_i = W v_i, p and the scalars. Any such values with ρ, p ≥ 0 are a fluid, and only ρ and
  /// the scalars jump at a contact.
  template <class T>
  ADERZ4_INLINE State<T> primitives(const auto& adm, const State<T>& m) const {
    const Primitive<T> w = prepare(adm, m).fluid.primitive;
    const Vector<T> v_d = adm.lower(w.v);
    const T W = 1 / sqrt(max(T(1 - dot(w.v, v_d)), epsilons<T>(16)));
    return with_scalars({w.rho, W * v_d[0], W * v_d[1], W * v_d[2], w.p}, m);
  }

  /// What `prepare` gives, from primitives. Those below 0 count as 0.
  template <class T>
  ADERZ4_INLINE Recovered<T> prepare_primitives(const auto& adm, const State<T>& w) const {
    const T zero(0);
    const auto is_matter = w[density] > constant<T>(filter_.floor);
    const T rho = max(w[density], zero);
    const T safe_rho = select(is_matter, rho, T(1));
    T p = max(w[energy], zero);
    if constexpr (concepts::Barotropic<Eos, T>) {
      p = eos_.pressure(safe_rho);
    }
    const T e = select(
        is_matter, max(eos_for(w).energy_density(safe_rho, p), least_energy_of(eos_, rho)), rho);
    p = select(is_matter, p, zero);
    const Vector<T> u = vector_of([&](int i) { return select(is_matter, w[momentum(i)], zero); });
    const Vector<T> u_up = adm.raise(u);
    const T u_squared = dot(u, u_up);
    const T W = sqrt(1 + u_squared);
    const T inverse_W = 1 / W;
    const Conserved<T> c{rho * W, vector_of([&](int i) -> T { return (e + p) * W * u[i]; }),
                         e + (e + p) * u_squared};
    Recovered<T> at{{adm.volume() * c.D, adm.volume() * c.S[0], adm.volume() * c.S[1],
                     adm.volume() * c.S[2], adm.volume() * c.E},
                    {{rho, vector_of([&](int i) -> T { return inverse_W * u_up[i]; }), p},
                     c,
                     select(is_matter, filter_factor(filter_, T(c.E + p)), zero),
                     code_of<T>(RecoveryStatus::ok)}};
    unroll<Scalars>(
        [&](int k) { at.densities[scalar(k)] = at.densities[density] * bounded(w[scalar(k)]); });
    return at;
  }

  /// The variables of what has been prepared.
  template <class T>
  ADERZ4_INLINE static const State<T>& variables_of(const Recovered<T>& at) {
    return at.densities;
  }

  /// ∂_t of the primitives `w`, from their gradient.
  template <class T, std::size_t Dim>
  ADERZ4_INLINE State<T> primitive_rates(const auto& adm, const Recovered<T>& at, const State<T>& w,
                                         const std::array<State<T>, Dim>& gradient) const {
    const Recovery<T>& fluid = at.fluid;
    const auto slope = [&](int k, int v) {
      return k < int{Dim} ? gradient[k % Dim][v] : constant<T>(-0.0);
    };
    const Conserved<T>& c = fluid.repaired;
    const T enthalpy = c.E + fluid.primitive.p - dot(c.S, fluid.primitive.v);
    const ComovingRates<T> comoving = comoving_rates(
        adm, FluidGradients<T>{fluid.primitive, momentum_in(w),
                               max(enthalpy, constant<T>(filter_.floor)), sound_speed_squared(at),
                               fluid.mobility,
                               matrix_of([&](int k, int j) { return slope(k, momentum(j)); }),
                               vector_of([&](int k) { return slope(k, energy); })});
    State<T> rate{comoving.rho, comoving.u[0], comoving.u[1], comoving.u[2], comoving.p};
    for (std::size_t k = 0; k < Dim; ++k) {
      const T transport = adm.lapse() * fluid.primitive.v[k] - adm.shift(k);
      unroll<count>([&](int v) { rate[v] -= transport * gradient[k][v]; });
    }
    return rate;
  }

  /// D, S and the heat √(E² − S²) − D, for a system that wraps this one without its primitives.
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

  /// D ≥ 0 and E² ≥ D² + S², and each scalar is from 0 to 1.
  template <class T>
  ADERZ4_INLINE auto is_admissible(const auto& adm, const State<T>& m) const {
    const Conserved<T> c = conserved(adm, m);
    auto holds = is_physical(eos_, c.D, dot(c.S, adm.raise(c.S)), c.E, constant<T>(filter_.floor));
    const T slack = max(constant<T>(1e-10), epsilons<T>(256)) * m[density] +
                    constant<T>(2 * filter_.floor) * adm.volume();
    unroll<Scalars>([&](int k) {
      holds = holds && m[scalar(k)] >= -slack && m[scalar(k)] <= m[density] + slack;
    });
    return holds;
  }

  /// Repairs an inadmissible state, and gives the cause. Below the filter's threshold and in a
  /// drain the velocity means nothing, so a repair there is routine and gives none.
  template <class Real>
  const char* repair(const auto& adm, State<Real>& m) const {
    const Conserved<Real> given = conserved(adm, m);
    const Recovery<Real> result = prepare(adm, m).fluid;
    for_each_index([&](int i) { m[momentum(i)] = adm.volume() * result.repaired.S[i]; });
    m[energy] = adm.volume() * result.repaired.E;
    const State<Real> fractions = with_scalars({}, m);
    unroll<Scalars>([&](int k) { m[scalar(k)] = m[density] * fractions[scalar(k)]; });
    const bool is_thin = abs(given.D) < filter_.threshold && abs(given.E) < filter_.threshold;
    return is_thin || drain_.at(Real(adm.lapse())) > 0 ? nullptr : cause_of(result);
  }

  template <class Real>
  std::optional<std::string> why_inadmissible(const auto& adm, const State<Real>& m) const {
    if (is_admissible(adm, m)) {
      return std::nullopt;
    }
    return message("no fluid has D = ", m[density], ", S = ", momentum_in(m),
                   " and E = ", m[energy], " (", cause_of(prepare(adm, m).fluid), ")");
  }

  /// The variables of a solution's fluid. A solution without one gives vacuum.
  template <class Real, class Solution>
  State<Real> state_of([[maybe_unused]] const auto& adm, const Solution& solution,
                       const Vector<Real>& x, Real t) const {
    if constexpr (concepts::FluidSolution<Solution, Real>) {
      static_assert(!concepts::HasComposition<Eos> || concepts::CarriesScalars<Solution, Real>,
                    "this equation of state needs a solution whose `scalars` give its fraction");
      const Primitive<Real> w = solution.fluid(x, t);
      try {
        State<Real> m{};
        if constexpr (Scalars > 0 && concepts::CarriesScalars<Solution, Real>) {
          take_fractions(solution.scalars(x, t), m);
        }
        const Conserved<Real> c = to_conserved(eos_for(m), w, adm.metric());
        const Real volume = adm.volume();
        m[density] = volume * c.D;
        for_each_index([&](int i) { m[momentum(i)] = volume * c.S[i]; });
        m[energy] = volume * c.E;
        unroll<Scalars>([&](int k) { m[scalar(k)] *= m[density]; });
        if (!is_admissible(adm, m)) {
          throw InvalidInput("the equation of state gives that less energy than its rest mass");
        }
        return m;
      } catch (const InvalidInput& error) {
        throw InvalidInitialData(message("the fluid at x = ", x, " has rho = ", w.rho,
                                         ", v = ", w.v, " and p = ", w.p, ", but ", error.what()));
      }
    } else {
      return {};
    }
  }

 private:
  /// The equation of state of a fluid with these primitives.
  template <class T>
  ADERZ4_INLINE decltype(auto) eos_for([[maybe_unused]] const State<T>& w) const {
    if constexpr (concepts::HasComposition<Eos, T>) {
      return eos_.at_fraction(w[scalar(0)]);
    } else {
      return (eos_);
    }
  }

  template <class T>
  ADERZ4_INLINE T sound_speed_squared(const Recovered<T>& at) const {
    const Recovery<T>& fluid = at.fluid;
    if (concepts::HasComposition<Eos, T> && all(fluid.mobility == T(0))) {
      return T(0);
    }
    return fluid.mobility * fluid.mobility *
           eos_for(with_scalars({}, at.densities))
               .sound_speed_squared(max(fluid.primitive.rho, constant<T>(filter_.floor)),
                                    fluid.primitive.p);
  }

  /// The jump conditions give (λ − λ*)(u* − u) = (λ* − v) u + √γ (0, (p* − p) n_j, p* λ* − p v).
  template <class T>
  ADERZ4_INLINE static State<T> flux_behind(const auto& adm, const Recovered<T>& at,
                                            const FluidAhead<T>& ahead, const T& speed,
                                            const T& contact, const T& p, int n) {
    State<T> f = flux(adm, at, n);
    const T scale = speed / (ahead.wave - contact);
    unroll<count>([&](int v) { f[v] += scale * (contact - ahead.v) * at.densities[v]; });
    f[momentum(n)] += scale * adm.volume() * (p - ahead.p) * ahead.normal;
    f[energy] += scale * adm.volume() * (p * contact - ahead.p * ahead.v);
    return f;
  }

  template <class T>
  ADERZ4_INLINE static T bounded(const T& fraction) {
    return min(max(fraction, T(0)), T(1));
  }

  /// Five values, and then the scalars of the variables `m`.
  template <class T>
  ADERZ4_INLINE static State<T> with_scalars(State<T> values, const State<T>& m) {
    unroll<Scalars>([&](int k) {
      values[scalar(k)] = select(m[density] > T(0), bounded(T(m[scalar(k)] / m[density])), T(0));
    });
    return values;
  }

  template <class Real>
  static void take_fractions(const std::array<Real, Scalars>& fractions, State<Real>& m) {
    for (int k = 0; k < Scalars; ++k) {
      const auto value = static_cast<double>(fractions[k]);
      require(derived_names[scalar(k)], value, 0 <= value && value <= 1, "from 0 to 1");
      m[scalar(k)] = fractions[k];
    }
  }

  /// Why a state with this recovery is inadmissible.
  template <class Real>
  static const char* cause_of(const Recovery<Real>& fluid) {
    const bool is_sound = Scalars > 0 && fluid.status() <= RecoveryStatus::vacuum;
    return is_sound ? "scalar_out_of_range" : name_of(fluid.status());
  }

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
  HoleDrain drain_;
};

}  // namespace aderz4::detail
