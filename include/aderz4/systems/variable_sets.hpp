// The subsets of a system's variables that the kernels loop over.
#pragma once

#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_table.hpp>

#include <array>
#include <type_traits>

namespace aderz4::detail {

/// The indices below Count for which `Belongs` holds, in order.
template <int Count, auto Belongs>
constexpr auto indices_where() {
  constexpr int size = [] {
    int members = 0;
    for (int v = 0; v < Count; ++v) {
      members += Belongs(v) ? 1 : 0;
    }
    return members;
  }();
  std::array<int, size> indices{};
  for (int v = 0, filled = 0; v < Count; ++v) {
    if (Belongs(v)) {
      indices[filled++] = v;
    }
  }
  return indices;
}

/// A system whose variables are those of its table, and not a longer list that hides them.
template <class System>
concept DeclaresVariables = requires {
  requires components_in<System::declared_table>
  .size() == System::variables.size();
};

/// The second test serves a final class.
template <class System>
concept MayHaveFlux = !OmitsFlux<System> || concepts::HasFlux<System, double>;

template <class System>
struct VariableSets {
  static constexpr int count = variable_count<System>;

  static constexpr bool is_any(int /*variable*/) { return true; }
  static constexpr bool is_evolved(int variable) { return !is_frozen<System>(variable); }

  static constexpr bool is_differentiated(int variable) {
    if constexpr (requires { std::bool_constant<bool(System::needs_gradient(0))>{}; }) {
      return System::needs_gradient(variable);
    }
    return true;
  }

  static constexpr bool has_flux(int variable) {
    if constexpr (requires { std::bool_constant<bool(System::has_flux(0))>{}; }) {
      return is_evolved(variable) && MayHaveFlux<System> && System::has_flux(variable);
    }
    return is_evolved(variable) && MayHaveFlux<System>;
  }

  static constexpr bool lacks_flux(int variable) {
    return is_evolved(variable) && !has_flux(variable);
  }

  static constexpr bool is_flattened(int variable) {
    return with_flux.empty() ? is_evolved(variable) : has_flux(variable);
  }

  static constexpr bool is_monitored(int variable) {
    if constexpr (requires { std::bool_constant<bool(System::is_monitored(0))>{}; }) {
      return System::is_monitored(variable);
    }
    return is_evolved(variable);
  }

  static constexpr bool is_inspected(int variable) {
    if constexpr (requires { std::bool_constant<bool(System::decides_admissibility(0))>{}; }) {
      return is_monitored(variable) || System::decides_admissibility(variable);
    }
    return true;
  }

  static constexpr bool is_gauge([[maybe_unused]] int variable) {
    if constexpr (DeclaresVariables<System>) {
      return System::traits_of(variable).is_gauge;
    }
    return false;
  }

  static constexpr bool decides_flux([[maybe_unused]] int variable) {
    if constexpr (DeclaresVariables<System>) {
      return System::traits_of(variable).decides_flux;
    }
    return true;
  }

  static constexpr bool is_traced(int variable) {
    return is_evolved(variable) || decides_flux(variable) || !OmitsProduct<System> ||
           concepts::HasNonconservativeProduct<System, double>;
  }

  static constexpr bool is_extensive([[maybe_unused]] int variable) {
    if constexpr (DeclaresVariables<System>) {
      return System::traits_of(variable).is_extensive;
    }
    return false;
  }

  static constexpr auto all = indices_where<count, is_any>();
  static constexpr auto evolved = indices_where<count, is_evolved>();
  static constexpr auto frozen = indices_where<count, is_frozen<System>>();
  static constexpr auto differentiated = indices_where<count, is_differentiated>();
  static constexpr auto with_flux = indices_where<count, has_flux>();
  static constexpr auto without_flux = indices_where<count, lacks_flux>();
  /// The variables that a Riemann solver reads.
  static constexpr auto traced = indices_where<count, is_traced>();
  static constexpr auto extensive = indices_where<count, is_extensive>();
  /// The variables that give way where a state is inadmissible; a fluid's metric does not.
  static constexpr auto flattened = indices_where<count, is_flattened>();
  /// The variables that the limiter's maximum principle bounds, and all that the limiter reads.
  static constexpr auto monitored = indices_where<count, is_monitored>();
  static constexpr auto inspected = indices_where<count, is_inspected>();

  /// The variable by which finite volumes level an equilibrium's traces, or −1. A table marks it,
  /// and a system without one has `static constexpr int density`.
  static constexpr int density = [] {
    int found = -1;
    if constexpr (DeclaresVariables<System>) {
      for (int v = 0; v < count; ++v) {
        found = System::traits_of(v).is_density ? v : found;
      }
    } else if constexpr (requires { std::integral_constant<int, int{System::density}>{}; }) {
      found = System::density;
    }
    return found;
  }();
};

}  // namespace aderz4::detail
