// The step from a run's parameters to the type of its solver. A build of an example has either
// every solver, or just the one that ADERZ4_ONLY_SOLVER describes. See examples/run.
#pragma once

#include <aderz4/aderz4.hpp>
#include <aderz4/driver.hpp>

#include <cstdlib>
#include <iostream>
#include <string_view>
#include <type_traits>

namespace examples {

using namespace aderz4;

inline constexpr int max_degree = ADERZ4_MAX_DEGREE;

/// What tells one solver of an example from another.
struct SolverChoice {
  int dimension;
  std::string_view number;
  int degree;
  std::string_view scheme;

  bool operator==(const SolverChoice&) const = default;
};

template <class Real>
inline constexpr std::string_view number_name = std::is_same_v<Real, double>
                                                    ? "double"
                                                    : (std::is_same_v<Real, float> ? "float"
                                                                                   : "quad");

template <class Scheme>
inline constexpr std::string_view scheme_name = "none";
template <>
inline constexpr std::string_view scheme_name<TVD<Minmod>> = "minmod";
template <>
inline constexpr std::string_view scheme_name<TVD<MC>> = "mc";
template <>
inline constexpr std::string_view scheme_name<AderWENO> = "weno";
template <>
inline constexpr std::string_view scheme_name<WENOZ> = "wenoz";
// The example `star` has one scheme, and tells its solvers apart by their matter.
template <>
inline constexpr std::string_view scheme_name<HybridEos> = "hybrid";
template <>
inline constexpr std::string_view scheme_name<PiecewisePolytrope> = "cold";
template <>
inline constexpr std::string_view scheme_name<HotTable> = "hot";

constexpr bool is_built([[maybe_unused]] const SolverChoice& choice) {
#if defined(ADERZ4_ONLY_SOLVER)
  return choice == SolverChoice{ADERZ4_ONLY_SOLVER};
#else
  return true;
#endif
}

/// Ends the program before it has written anything, with the line and the status that examples/run
/// looks for.
[[noreturn]] inline void ask_for(const SolverChoice& choice) {
  std::cout << "needs the solver " << choice.dimension << "d-" << choice.number << "-N"
            << choice.degree << "-" << choice.scheme << std::endl;
  std::_Exit(3);
}

/// Calls `body.template operator()<N>()` for the run's degree N, which is Lowest to Highest.
template <int Dim, class Real = double, class Scheme = void, int Lowest = 1,
          int Highest = max_degree>
void dispatch_degree(const Run& run, const auto& body) {
  dispatch<Lowest, Highest>(run.degree(), [&]<int N>() {
    constexpr SolverChoice choice{Dim, number_name<Real>, N, scheme_name<Scheme>};
    if constexpr (is_built(choice)) {
      if (std::getenv("ADERZ4_PROBE") == nullptr) {  // NOLINT(concurrency-mt-unsafe)
        return body.template operator()<N>();
      }
    }
    ask_for(choice);
  });
}

}  // namespace examples
