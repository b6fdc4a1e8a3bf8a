// Whether a class has a member of some name, whatever its signature. That tells a member with a
// wrong signature from an absent one, which would be skipped in silence.
#pragma once

#include <type_traits>

namespace aderz4::detail {

struct OptionalMembers {
  int flux, source, nonconservative_product, is_frozen, needs_gradient, source_minus_product,
      why_inadmissible, constraint_names, constraints, derived_names, derived, parity, falloff,
      has_flux, flux_speeds, prepare, is_admissible, repair, is_monitored, decides_admissibility,
      slope_variables, with_slope_variables, adm, set_geometry, speeds, state_of, fastest_rate,
      primitives, contact_flux;
};

/// A name that `Class` shares with OptionalMembers is ambiguous in here.
template <class Class>
struct WithOptionalMembers : std::conditional_t<std::is_final_v<Class>, std::true_type, Class>,
                             OptionalMembers {};

/// The class has no such member, or WithMatter has it only in name. A final class cannot be probed,
/// and so seems to omit every member.
#define ADERZ4_OMITS(System, member)                                                     \
  (                                                                                      \
      requires(::aderz4::detail::WithOptionalMembers<System> probe) { probe.member; } || \
      requires { requires System::lacks_member(#member); })

template <class System>
concept OmitsFlux = ADERZ4_OMITS(System, flux);

template <class System>
concept OmitsSource = ADERZ4_OMITS(System, source);

template <class System>
concept OmitsProduct = ADERZ4_OMITS(System, nonconservative_product);

template <class System>
concept OmitsIsFrozen = ADERZ4_OMITS(System, is_frozen);

/// Refuses a member that is there, but fails the requirements after `signature`.
#define ADERZ4_REQUIRE_FIT(Class, member, signature, ...)     \
  static_assert(ADERZ4_OMITS(Class, member) || (__VA_ARGS__), \
                "the member `" #member "` must be usable as `" signature "`")

}  // namespace aderz4::detail
