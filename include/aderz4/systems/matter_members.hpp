// The members that a matter may have for WithMatter, and their signatures.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/systems/member_names.hpp>
#include <aderz4/systems/spacetime/stress_energy.hpp>
#include <aderz4/systems/system.hpp>

#include <array>
#include <concepts>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

namespace aderz4::detail {

/// What a matter's terms get: its variables, or what its `prepare` makes of them.
template <class Matter, class Adm, class State>
ADERZ4_INLINE auto prepared_matter(const Matter& matter, const Adm& adm, const State& m) {
  if constexpr (requires { matter.prepare(adm, m); }) {
    return matter.prepare(adm, m);
  } else {
    return m;
  }
}

template <class Matter, class Adm, class T>
using PreparedMatter = decltype(prepared_matter(std::declval<Matter>(), std::declval<Adm>(),
                                                std::declval<StateOf<Matter, T>>()));

/// A member counts by its name, so that one with a wrong signature is never skipped.
template <class M>
struct MatterMembers {
  static constexpr bool flux = !OmitsFlux<M>;
  static constexpr bool source = !OmitsSource<M>;
  static constexpr bool product = !OmitsProduct<M>;
  static constexpr bool speeds = !ADERZ4_OMITS(M, speeds);
  static constexpr bool derived = !ADERZ4_OMITS(M, derived);
  static constexpr bool is_admissible = !ADERZ4_OMITS(M, is_admissible);
  static constexpr bool why_inadmissible = !ADERZ4_OMITS(M, why_inadmissible);
  static constexpr bool repair = !ADERZ4_OMITS(M, repair);
  static constexpr bool slopes = !ADERZ4_OMITS(M, slope_variables);
  static constexpr bool primitives = !ADERZ4_OMITS(M, primitives);
  static constexpr bool contact_flux = !ADERZ4_OMITS(M, contact_flux);
  static constexpr bool state_of = !ADERZ4_OMITS(M, state_of);

  /// Fails to compile, and names the member, if one has a wrong signature.
  template <class Adm>
  static constexpr bool fit() {
    using State = StateOf<M, double>;
    using At = PreparedMatter<M, Adm, double>;
    // clang-format off
    ADERZ4_REQUIRE_FIT(M, prepare, "auto prepare(adm, m) const",
        requires(const M matter, const Adm adm, const State m) { matter.prepare(adm, m); });
    ADERZ4_REQUIRE_FIT(M, flux, "State<T> flux(adm, m, int direction) const",
        requires(const M matter, const Adm adm, const At m) {
          { matter.flux(adm, m, 0) } -> std::same_as<State>;
        });
    ADERZ4_REQUIRE_FIT(M, source, "State<T> source(adm, m) const",
        requires(const M matter, const Adm adm, const At m) {
          { matter.source(adm, m) } -> std::same_as<State>;
        });
    ADERZ4_REQUIRE_FIT(M, nonconservative_product,
        "State<T> nonconservative_product(adm, m, dm, int direction) const",
        requires(const M matter, const Adm adm, const State m) {
          { matter.nonconservative_product(adm, m, m, 0) } -> std::same_as<State>;
        });
    ADERZ4_REQUIRE_FIT(M, speeds, "Speeds<T> speeds(adm, m, int direction) const",
        requires(const M matter, const Adm adm, const At m) {
          { matter.speeds(adm, m, 0) } -> std::same_as<Speeds<double>>;
        });
    ADERZ4_REQUIRE_FIT(M, fastest_rate, "double fastest_rate() const, as of a system",
        requires(const M matter) { { matter.fastest_rate() } -> std::convertible_to<double>; });
    ADERZ4_REQUIRE_FIT(M, derived, "auto derived(adm, m) const, beside derived_names",
        requires(const M matter, const Adm adm, const At m) {
          M::derived_names;
          matter.derived(adm, m)[0];
        });
    ADERZ4_REQUIRE_FIT(M, is_admissible, "auto is_admissible(adm, m) const",
        requires(const M matter, const Adm adm, const State m) { matter.is_admissible(adm, m); });
    ADERZ4_REQUIRE_FIT(M, why_inadmissible,
        "std::optional<std::string> why_inadmissible(adm, m) const",
        requires(const M matter, const Adm adm, const State m) {
          { matter.why_inadmissible(adm, m) } -> std::same_as<std::optional<std::string>>;
        });
    ADERZ4_REQUIRE_FIT(M, repair, "const char* repair(adm, State<Real>& m) const",
        requires(const M matter, const Adm adm, State m) {
          { matter.repair(adm, m) } -> std::convertible_to<const char*>;
        });
    ADERZ4_REQUIRE_FIT(M, slope_variables,
        "static State<T> slope_variables(adm, m), beside from_slope_variables(adm, w)",
        requires(const Adm adm, const State m) {
          { M::from_slope_variables(adm, M::slope_variables(adm, m)) } -> std::same_as<State>;
        });
    ADERZ4_REQUIRE_FIT(M, primitives,
        "State<T> primitives(adm, m) const, beside prepare_primitives, variables_of and primitive_rates",
        requires(const M matter, const Adm adm, const State m, const At at,
                 const std::array<State, 3> gradient) {
          { matter.prepare_primitives(adm, matter.primitives(adm, m)) } -> std::same_as<At>;
          { M::variables_of(at) } -> std::convertible_to<State>;
          { matter.primitive_rates(adm, at, m, gradient) } -> std::same_as<State>;
        });
    ADERZ4_REQUIRE_FIT(M, contact_flux,
        "ContactFlux<State<T>> contact_flux(adm, left, adm, right, speeds, int direction) const",
        requires(const M matter, const Adm adm, const At m, const Speeds<double> waves) {
          { matter.contact_flux(adm, m, adm, m, waves, 0) } -> std::same_as<ContactFlux<State>>;
        });
    // clang-format on
    return true;
  }
};

}  // namespace aderz4::detail
