// Couples any matter to any spacetime system, through the 3+1 view. See docs/spacetimes.md.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/matter_members.hpp>
#include <aderz4/systems/solution.hpp>
#include <aderz4/systems/spacetime/adm_view.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_table.hpp>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

namespace aderz4 {
namespace detail {

/// The spacetime's tensors, and then the matter's. If the limiter bounds any of the matter's
/// variables, it leaves the spacetime's alone.
template <class Spacetime, class Matter>
inline constexpr auto coupled_table = [] {
  bool monitors_matter = false;
  for (int v = 0; v < variable_count<Matter>; ++v) {
    monitors_matter = monitors_matter || Matter::is_monitored(v);
  }
  return boost::hana::concat(with_traits(Spacetime::declared_table,
                                         [&](VariableTraits& traits) {
                                           traits.has_flux = false;
                                           traits.monitored = traits.monitored && !monitors_matter;
                                         }),
                             with_traits(Matter::declared_table, [](VariableTraits& traits) {
                               traits.has_flux = traits.has_flux && !OmitsFlux<Matter>;
                             }));
}();

template <class T, std::size_t First, std::size_t Second>
constexpr std::array<T, First + Second> concatenated(const std::array<T, First>& first,
                                                     const std::array<T, Second>& second) {
  std::array<T, First + Second> all{};
  std::copy(second.begin(), second.end(), std::copy(first.begin(), first.end(), all.begin()));
  return all;
}

}  // namespace detail

/// The system whose variables are a spacetime's and then a matter's. The matter sees the spacetime
/// through its 3+1 view, and sources it with its stress-energy. A spacetime without a `source` of
/// its own is a background, which the matter does not change.
template <class Spacetime, class Matter>
class WithMatter : public DeclaredVariables<detail::coupled_table<Spacetime, Matter>> {
  static constexpr int first = variable_count<Spacetime>;
  static constexpr int count = variable_count<Matter>;
  static constexpr bool evolves = !detail::OmitsSource<Spacetime>;
  using Has = detail::MatterMembers<Matter>;
  static_assert(!std::is_final_v<Spacetime> && !std::is_final_v<Matter>,
                "WithMatter cannot find the members of a final class");

 public:
  /// Tells the solver which of the members below do not exist for this spacetime and this matter.
  static constexpr bool lacks_member(std::string_view name) {
    return (name == "flux" && !Has::flux) || (name == "repair" && !Has::repair) ||
           (name == "flux_speeds" && !(evolves && Has::speeds)) ||
           (name == "nonconservative_product" && !evolves && !Has::product) ||
           (name == "source_minus_product" && !evolves) ||
           (name == "constraints" && (!evolves || constraint_names.empty())) ||
           (name.ends_with("slope_variables") && !Has::slopes) ||
           (name == "primitives" && !Has::primitives) ||
           (name == "contact_flux" && !Has::contact_flux) ||
           (name == "adm" && !concepts::HasSpacetime<Spacetime>);
  }

  template <class T>
  using State = std::array<T, first + count>;

  static constexpr auto constraint_names = detail::constraint_names_of<Spacetime>;
  static constexpr auto derived_names =
      detail::concatenated(detail::derived_names_of<Matter>, detail::derived_names_of<Spacetime>);

  WithMatter(Spacetime spacetime, Matter matter)
      : spacetime_(std::move(spacetime)), matter_(std::move(matter)) {
    static_assert(Has::template fit<decltype(adm(std::declval<State<double>>()))>());
  }

  const Spacetime& spacetime() const { return spacetime_; }
  const Matter& matter() const { return matter_; }

  /// The 3+1 view of a state.
  template <class T, std::size_t Size>
  ADERZ4_INLINE static auto adm(const std::array<T, Size>& u) {
    return Spacetime::adm(u);
  }

  /// Replaces γ_ij, its gradient and K_ij in a state, and keeps the rest.
  template <class Real, std::size_t Size>
  static void set_geometry(std::array<Real, Size>& u, const SliceGeometry<Real>& geometry) {
    Spacetime::set_geometry(u, geometry);
  }

  /// The matter's own variables in a state.
  template <class T>
  ADERZ4_INLINE static StateOf<Matter, T> matter_in(const State<T>& u) {
    StateOf<Matter, T> m;
    detail::unroll<count>([&](int v) { m[v] = u[first + v]; });
    return m;
  }

  /// A state with its view, derived from what the matter has prepared for its terms to share.
  template <class T>
  struct Point : detail::PreparedMatter<Matter, decltype(Spacetime::adm(State<T>{})), T> {
    const State<T>& u;
    decltype(Spacetime::adm(State<T>{})) view;
  };

  template <class T>
  ADERZ4_INLINE Point<T> prepare(const State<T>& u) const {
    const auto view = adm(u);
    return {detail::prepared_matter(matter_, view, matter_in(u)), u, view};
  }

  /// Lets every term take a state or a point.
  template <class T>
  ADERZ4_INLINE static const Point<T>& prepare(const Point<T>& at) {
    return at;
  }

  /// The speeds of an evolved spacetime, whose light cone holds the matter's, or else the matter's.
  template <class At, class T = detail::NumberIn<At>>
  ADERZ4_INLINE Speeds<T> speeds(const At& at, int direction) const {
    if constexpr (evolves) {
      return spacetime_.speeds(state_at(at), direction);
    } else {
      return matter_speeds<T>(prepare(at), direction);
    }
  }

  /// The matter's own speeds. To dissipate a star at the speed of light would smear it out.
  template <class At, class T = detail::NumberIn<At>>
  ADERZ4_INLINE Speeds<T> flux_speeds(const At& at, int direction) const
      requires(evolves&& Has::speeds) {
    return matter_speeds<T>(prepare(at), direction);
  }

  double fastest_rate() const {
    return std::max(detail::fastest_rate_of(spacetime_), detail::fastest_rate_of(matter_));
  }

  template <class At, class T = detail::NumberIn<At>>
  ADERZ4_INLINE State<T> flux(const At& at, int direction) const requires Has::flux {
    const Point<T>& point = prepare(at);
    State<T> f;
    detail::unroll<first>([&](int v) { f[v] = T(0); });
    set_matter(f, matter_.flux(point.view, of_matter(point), direction));
    return f;
  }

  template <class At, class T = detail::NumberIn<At>>
  ADERZ4_INLINE State<T> source(const At& at) const {
    const Point<T>& point = prepare(at);
    State<T> rate{};
    if constexpr (evolves) {
      rate = spacetime_.source(point.u, stress_energy(point));
    }
    set_matter(rate, matter_source(point));
    return rate;
  }

  template <class T>
  ADERZ4_INLINE State<T> nonconservative_product(const State<T>& u, const State<T>& du,
                                                 int direction) const
      requires(evolves || Has::product) {
    State<T> product{};
    if constexpr (evolves) {
      product = spacetime_.nonconservative_product(u, du, direction);
    }
    if constexpr (Has::product) {
      set_matter(product,
                 matter_.nonconservative_product(adm(u), matter_in(u), matter_in(du), direction));
    }
    return product;
  }

  template <class T, std::size_t Dim>
  ADERZ4_INLINE State<T> source_minus_product(
      const auto& at, const std::array<State<T>, Dim>& gradient) const requires evolves {
    const Point<T>& point = prepare(at);
    State<T> rate = spacetime_.source_minus_product(point.u, gradient, stress_energy(point));
    set_matter(rate, matter_source(point));
    if constexpr (Has::product) {
      detail::unroll<Dim>([&](int d) { subtract_matter_product(point, gradient[d], d, rate); });
    }
    return rate;
  }

  /// The spacetime's constraints, with the matter in them.
  template <class T, std::size_t Dim>
  std::array<T, constraint_names.size()> constraints(
      const State<T>& u, const std::array<State<T>, Dim>& gradient) const
      requires(evolves && !constraint_names.empty()) {
    return spacetime_.constraints(u, gradient, stress_energy(prepare(u)));
  }

  /// The values that `derived_names` names.
  template <class Real>
  std::array<Real, derived_names.size()> derived(const State<Real>& u) const {
    std::array<Real, derived_names.size()> values{};
    auto next = values.begin();
    if constexpr (Has::derived) {
      const Point<Real> point = prepare(u);
      const auto own = matter_.derived(point.view, of_matter(point));
      next = std::copy(own.begin(), own.end(), next);
    }
    if constexpr (!detail::derived_names_of<Spacetime>.empty()) {
      StateOf<Spacetime, Real> part;
      std::copy_n(u.begin(), first, part.begin());
      const auto others = spacetime_.derived(part);
      std::copy(others.begin(), others.end(), next);
    }
    return values;
  }

  /// Whether the metric is positive definite, and the matter admissible on it.
  template <class T>
  ADERZ4_INLINE auto is_admissible(const State<T>& u) const {
    const auto view = adm(u);
    if constexpr (Has::is_admissible) {
      return tensors::is_positive_definite(view.metric()) &&
             matter_.is_admissible(view, matter_in(u));
    } else {
      return tensors::is_positive_definite(view.metric());
    }
  }

  template <class Real>
  std::optional<std::string> why_inadmissible(const State<Real>& u) const {
    auto cause = detail::why_not_a_metric(adm(u).metric());
    if constexpr (Has::why_inadmissible) {
      return cause ? cause : matter_.why_inadmissible(adm(u), matter_in(u));
    }
    return cause;
  }

  /// Repairs the matter of an inadmissible state, and gives the cause to log, or null.
  template <class Real>
  const char* repair(State<Real>& u) const requires Has::repair {
    StateOf<Matter, Real> m = matter_in(u);
    const char* cause = matter_.repair(adm(u), m);
    set_matter(u, m);
    return cause;
  }

  /// The matter's flux in a Riemann problem whose outer `waves` enclose a contact, for HLLC.
  template <class T>
  ADERZ4_INLINE ContactFlux<State<T>> contact_flux(const Point<T>& left, const Point<T>& right,
                                                   const Speeds<T>& waves,
                                                   int direction) const requires Has::contact_flux {
    const auto own = matter_.contact_flux(left.view, of_matter(left), right.view, of_matter(right),
                                          waves, direction);
    ContactFlux<State<T>> all{{}, own.share};
    set_matter(all.flux, own.flux);
    return all;
  }

  /// @cond
  // False for a derived system with a flux or a source of its own, which the matter's
  // `primitive_rates` would not know of.
  template <class Derived, class U = State<double>>
  static constexpr bool has_terms_of = requires {
    requires std::same_as<decltype(&Derived::template flux<U>), decltype(&WithMatter::flux<U>)>;
    requires std::same_as<decltype(&Derived::template source<U>), decltype(&WithMatter::source<U>)>;
  };
  /// @endcond

  /// A state with the matter's primitives in place of its variables.
  template <class T>
  ADERZ4_INLINE State<T> primitives(const State<T>& u) const requires Has::primitives {
    State<T> w;
    detail::unroll<first>([&](int v) { w[v] = u[v]; });
    set_matter(w, matter_.primitives(adm(u), matter_in(u)));
    return w;
  }

  /// Sets `u` to the state that has the primitives `w`, and gives its point.
  template <class T>
  ADERZ4_INLINE Point<T> prepare_primitives(const State<T>& w,
                                            State<T>& u) const requires Has::primitives {
    detail::unroll<first>([&](int v) { u[v] = w[v]; });
    Point<T> point{matter_.prepare_primitives(adm(u), matter_in(w)), u, adm(u)};
    set_matter(u, Matter::variables_of(of_matter(point)));
    return point;
  }

  /// ∂_t of the matter's primitives, at a point that has the primitives `w` with this gradient.
  template <class T, std::size_t Dim>
  ADERZ4_INLINE StateOf<Matter, T> primitive_rates(
      const Point<T>& at, const State<T>& w,
      const std::array<State<T>, Dim>& gradient) const requires Has::primitives {
    std::array<StateOf<Matter, T>, Dim> own;
    detail::unroll<Dim>([&](int d) { own[d] = matter_in(gradient[d]); });
    return matter_.primitive_rates(at.view, of_matter(at), matter_in(w), own);
  }

  /// What TVD limits in place of the matter's variables.
  template <class T>
  ADERZ4_INLINE static StateOf<Matter, T> slope_variables(const State<T>& u) requires Has::slopes {
    return Matter::slope_variables(adm(u), matter_in(u));
  }

  /// The inverse of `slope_variables`, on the spacetime of `u`.
  template <class T>
  ADERZ4_INLINE static State<T> with_slope_variables(
      State<T> u, const StateOf<Matter, T>& w) requires Has::slopes {
    set_matter(u, Matter::from_slope_variables(adm(u), w));
    return u;
  }

  /// The state of a spacetime, with the matter that the matter's `state_of` finds in it, or none.
  template <class Real, concepts::KnownToSystem<Spacetime, Real> Solution>
  State<Real> state_of(const Solution& solution, const Vector<Real>& x, Real t) const {
    State<Real> u =
        detail::concatenated(spacetime_.state_of(solution, x, t), StateOf<Matter, Real>{});
    if constexpr (Has::state_of) {
      set_matter(u, matter_.state_of(adm(u), solution, x, t));
    }
    return u;
  }

 private:
  template <class T>
  ADERZ4_INLINE static const State<T>& state_at(const State<T>& u) {
    return u;
  }

  template <class T>
  ADERZ4_INLINE static const State<T>& state_at(const Point<T>& at) {
    return at.u;
  }

  template <class T>
  ADERZ4_INLINE static const auto& of_matter(const Point<T>& at) {
    return static_cast<const detail::PreparedMatter<Matter, decltype(at.view), T>&>(at);
  }

  template <class T>
  ADERZ4_INLINE static void set_matter(State<T>& u, const StateOf<Matter, T>& m) {
    detail::unroll<count>([&](int v) { u[first + v] = m[v]; });
  }

  template <class T>
  ADERZ4_INLINE Speeds<T> matter_speeds(const Point<T>& at, int direction) const {
    return matter_.speeds(at.view, of_matter(at), direction);
  }

  template <class T>
  ADERZ4_INLINE StressEnergy<T> stress_energy(const Point<T>& at) const {
    return matter_.stress_energy(at.view, of_matter(at));
  }

  template <class T>
  ADERZ4_INLINE StateOf<Matter, T> matter_source(const Point<T>& at) const {
    if constexpr (Has::source) {
      return matter_.source(at.view, of_matter(at));
    } else {
      return {};
    }
  }

  template <class T>
  ADERZ4_INLINE void subtract_matter_product(const Point<T>& at, const State<T>& du, int direction,
                                             State<T>& rate) const {
    const StateOf<Matter, T> product =
        matter_.nonconservative_product(at.view, matter_in(at.u), matter_in(du), direction);
    detail::unroll<count>([&](int v) { rate[first + v] -= product[v]; });
  }

  Spacetime spacetime_;
  Matter matter_;
};

}  // namespace aderz4
