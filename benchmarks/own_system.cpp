// A system of one's own in the harness: benchmarks/run --source benchmarks/own_system.cpp
#include "harness.hpp"

using namespace aderz4;

namespace {

/// ∂_t u + ∇·(u²/2, u²/2, u²/2) = 0
struct Burgers {
  static constexpr std::array variables{"u"};

  template <class T>
  std::array<T, 1> flux(const std::array<T, 1>& u, int /*direction*/) const {
    return {u[0] * u[0] / 2};
  }

  template <class T>
  Speeds<T> speeds(const std::array<T, 1>& u, int /*direction*/) const {
    return {u[0], u[0]};
  }
};

const benchmarks::Suite own_system([] {
  const auto ripple = [](const Vector<double>& x, double /*t*/) {
    return std::array{1 + 1e-3 * std::sin(2 * pi<double>() * x[0])};
  };
  benchmarks::add_solver<AderDGSolver<Burgers, 3, 3>>(
      "burgers",
      benchmarks::Problem{Burgers{}, ripple, Mesh<3>{{0, 0, 0}, {1, 1, 1}, {16, 16, 16}}});
});

}  // namespace
