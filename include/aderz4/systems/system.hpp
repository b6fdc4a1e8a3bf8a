// What the solver asks of a system ∂_t u + ∂_k F^k(u) + B^k(u) ∂_k u = S(u).
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/member_names.hpp>

#include <array>
#include <concepts>
#include <string>
#include <string_view>
#include <type_traits>

namespace aderz4 {

/// The slowest and the fastest characteristic speed along one direction, with their signs.
template <class T>
struct Speeds {
  T min;
  T max;
};

/// The flux of a Riemann problem that has a contact between its outer waves.
template <class State>
struct ContactFlux {
  State flux;
  /// 1 where that flux holds, and down to 0 where HLL's must take its place.
  typename State::value_type share;
};

template <class System>
inline constexpr int variable_count = static_cast<int>(System::variables.size());

/// A system's variables at one point, or at a batch of points.
template <class System, class T>
using StateOf = std::array<T, System::variables.size()>;

/// ∂_k u for the first Dim directions. The others are zero.
template <class System, class T, int Dim>
using GradientOf = std::array<StateOf<System, T>, Dim>;

namespace concepts {

template <class S>
concept HasVariables = requires {
  { S::variables[0] } -> std::convertible_to<const char*>;
  std::integral_constant<std::size_t, S::variables.size()>{};
};

template <class S, class T>
concept HasSpeeds = requires(const S system, const StateOf<S, T> u, int direction) {
  { system.speeds(u, direction) } -> std::same_as<Speeds<T>>;
};

template <class S, class T>
concept HasFlux = requires(const S system, const StateOf<S, T> u, int direction) {
  { system.flux(u, direction) } -> std::same_as<StateOf<S, T>>;
};

template <class S, class T>
concept HasSource = requires(const S system, const StateOf<S, T> u) {
  { system.source(u) } -> std::same_as<StateOf<S, T>>;
};

template <class S, class T>
concept HasNonconservativeProduct = requires(const S system, const StateOf<S, T> u, int direction) {
  { system.nonconservative_product(u, u, direction) } -> std::same_as<StateOf<S, T>>;
};

template <class S, class T>
concept HasAdmissibleSet = requires(const S system, const StateOf<S, T> u) {
  system.is_admissible(u);
};

/// A system whose matter finite volumes reconstruct and predict in primitive variables.
template <class S, class T = double>
concept HasPrimitives = requires(const S system, const StateOf<S, T> u) {
  { system.primitives(u) } -> std::same_as<StateOf<S, T>>;
  requires S::template has_terms_of<S>;
};

template <class S>
concept HasParities = requires(int variable, int direction) {
  { S::parity(variable, direction) } -> std::same_as<int>;
};

template <class S>
concept HasFrozenVariables = requires {
  std::bool_constant<S::is_frozen(0)>{};
};

template <class S, class T>
concept FluxFitsIfPresent = HasFlux<S, T> || detail::OmitsFlux<S>;

template <class S, class T>
concept SourceFitsIfPresent = HasSource<S, T> || detail::OmitsSource<S>;

template <class S, class T>
concept ProductFitsIfPresent = HasNonconservativeProduct<S, T> || detail::OmitsProduct<S>;

template <class S>
concept IsFrozenFitsIfPresent = HasFrozenVariables<S> || detail::OmitsIsFrozen<S>;

template <class S, class T>
concept HasFluxSourceOrProduct =
    HasFlux<S, T> || HasSource<S, T> || HasNonconservativeProduct<S, T>;

/// A system that can be evaluated on numbers of type T. See docs/systems.md.
template <class S, class T = double>
concept System = HasVariables<S> && std::copy_constructible<S> && HasSpeeds<S, T> &&
    FluxFitsIfPresent<S, T> && SourceFitsIfPresent<S, T> && ProductFitsIfPresent<S, T> &&
    IsFrozenFitsIfPresent<S> && HasFluxSourceOrProduct<S, T>;

}  // namespace concepts

namespace detail {

/// What the kernels pass to a system's terms: the state, with any work that those terms share.
template <class System, class State>
ADERZ4_INLINE decltype(auto) prepared(const System& system, const State& u) {
  if constexpr (requires { system.prepare(u); }) {
    return system.prepare(u);
  } else {
    return u;
  }
}

/// What the kernels pass to `speeds`, which needs no shared work if there are `flux_speeds` too.
template <class System, class State>
ADERZ4_INLINE decltype(auto) prepared_for_speeds(const System& system, const State& u) {
  if constexpr (requires { system.flux_speeds(u, 0); }) {
    return u;
  } else {
    return prepared(system, u);
  }
}

template <class T, std::size_t Size>
T number_in(const std::array<T, Size>& state);

template <class Point>
auto number_in(const Point& at) -> decltype(number_in(at.u));

/// The type of the numbers in a state, or in a point that refers to one.
template <class At>
using NumberIn = decltype(number_in(std::declval<At>()));

/// S − B·∇u, where `at` is the state u as it is `prepared`.
template <class System, class T, std::size_t Size, std::size_t Dim>
ADERZ4_INLINE std::array<T, Size> source_minus_product_of(
    const System& system, const auto& at, const std::array<T, Size>& u,
    const std::array<std::array<T, Size>, Dim>& gradient) {
  if constexpr (requires { system.source_minus_product(at, gradient); }) {
    return system.source_minus_product(at, gradient);
  } else {
    std::array<T, Size> rate{};
    if constexpr (concepts::HasSource<System, T>) {
      rate = system.source(at);
    }
    if constexpr (concepts::HasNonconservativeProduct<System, T>) {
      unroll<Dim>([&](int d) {
        const auto product = system.nonconservative_product(u, gradient[d], d);
        unroll<Size>([&](int v) { rate[v] -= product[v]; });
      });
    }
    return rate;
  }
}

/// The fastest rate of a system's or a matter's sources, or 0 if it declares none.
template <class System>
double fastest_rate_of([[maybe_unused]] const System& system) {
  if constexpr (requires { system.fastest_rate(); }) {
    return system.fastest_rate();
  } else {
    return 0;
  }
}

/// A state, seen in a mirror across a direction.
template <class System, class Real, std::size_t Size>
std::array<Real, Size> mirror_image(std::array<Real, Size> u, int direction) {
  static constexpr auto signs = [] {
    std::array<std::array<int, Size>, 3> table{};
    for (int k = 0; k < 3 * int{Size}; ++k) {
      table[k % 3][k / 3] = System::parity(k / 3, k % 3);
    }
    return table;
  }();
  for (std::size_t v = 0; v < Size; ++v) {
    u[v] = signs[direction][v] < 0 ? Real(-u[v]) : u[v];
  }
  return u;
}

/// A system's `derived_names`, or none.
template <class System>
inline constexpr std::array<const char*, 0> derived_names_of{};

template <class System>
requires requires { System::derived_names; }
inline constexpr auto derived_names_of<System> = System::derived_names;

/// A system's `constraint_names`, or none.
template <class System>
inline constexpr std::array<const char*, 0> constraint_names_of{};

template <class System>
requires requires { System::constraint_names; }
inline constexpr auto constraint_names_of<System> = System::constraint_names;

/// The power of 1/r with which a variable nears its background.
template <class System>
constexpr int falloff(int variable) {
  if constexpr (requires { System::falloff(variable); }) {
    return System::falloff(variable);
  } else {
    return 1;
  }
}

}  // namespace detail

/// Whether a variable is constant in time. It is then neither updated nor dissipated.
template <class System>
constexpr bool is_frozen(int variable) {
  if constexpr (concepts::HasFrozenVariables<System>) {
    return System::is_frozen(variable);
  } else {
    return false;
  }
}

/// The index of the variable with this name.
template <class System>
int variable_index(std::string_view name) {
  std::string known;
  for (int v = 0; v < variable_count<System>; ++v) {
    if (name == System::variables[v]) {
      return v;
    }
    known += detail::message(" ", System::variables[v]);
  }
  throw InvalidInput(detail::message("no variable is named '", name, "'; the system has", known));
}

namespace detail {

/// The function of a state that gives the variable with this name.
template <class System>
auto variable_named(std::string_view name) {
  return [v = variable_index<System>(name)](const auto& u) { return u[v]; };
}

}  // namespace detail

}  // namespace aderz4
