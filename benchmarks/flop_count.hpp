// The arithmetic of a step. A system's own is counted by running its source on a number type that
// counts; the scheme's follows from the sizes of its operators.
#pragma once

#include <aderz4/scheme/cell_group.hpp>

#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

namespace benchmarks {

/// Each of + − × / and each function is one operation. What a compiler folds is none: arithmetic
/// on constants, adding 0, and multiplying by 1.
struct Counted {
  static inline std::int64_t operations = 0;

  double value = 0;
  bool is_constant = true;

  constexpr Counted() = default;
  template <class Number>
  requires std::is_arithmetic_v<Number> || std::is_same_v<Number, aderz4::detail::Wide>
  constexpr Counted(Number number) : value(static_cast<double>(number)) {}

  static Counted variable(double value) {
    Counted x(value);
    x.is_constant = false;
    return x;
  }

  /// Either operand may be `neutral` at no cost.
  [[gnu::noinline]] static Counted result(double value, Counted a, Counted b = 0,
                                          double neutral = NAN) {
    const auto is_neutral = [&](Counted x) { return x.is_constant && x.value == neutral; };
    if (a.is_constant && b.is_constant) {
      return value;
    }
    operations += is_neutral(a) || is_neutral(b) ? 0 : 1;
    return variable(value);
  }

  friend Counted operator+(Counted a, Counted b) { return result(a.value + b.value, a, b, 0); }
  friend Counted operator-(Counted a, Counted b) { return result(a.value - b.value, a, b, 0); }
  friend Counted operator*(Counted a, Counted b) { return result(a.value * b.value, a, b, 1); }
  friend Counted operator/(Counted a, Counted b) { return result(a.value / b.value, a, b); }
  friend Counted operator-(Counted a) {
    return a.is_constant ? Counted(-a.value) : variable(-a.value);
  }
  Counted& operator+=(Counted b) { return *this = *this + b; }
  Counted& operator-=(Counted b) { return *this = *this - b; }
  Counted& operator*=(Counted b) { return *this = *this * b; }
  Counted& operator/=(Counted b) { return *this = *this / b; }
  friend bool operator==(Counted a, Counted b) { return a.value == b.value; }
  friend auto operator<=>(Counted a, Counted b) { return a.value <=> b.value; }
  friend Counted abs(Counted a) { return a.value < 0 ? -a : a; }
  friend Counted sqrt(Counted a) { return result(std::sqrt(a.value), a); }
  friend Counted exp(Counted a) { return result(std::exp(a.value), a); }
  friend Counted log(Counted a) { return result(std::log(a.value), a); }
  friend Counted sin(Counted a) { return result(std::sin(a.value), a); }
  friend Counted cos(Counted a) { return result(std::cos(a.value), a); }
  friend Counted pow(Counted a, Counted b) { return result(std::pow(a.value, b.value), a, b); }
};

}  // namespace benchmarks

template <>
struct std::numeric_limits<benchmarks::Counted> : std::numeric_limits<double> {};

template <>
inline benchmarks::Counted aderz4::pi<benchmarks::Counted>() {
  return boost::math::constants::pi<double>();
}

namespace benchmarks {

/// The flops of one call, at one point.
struct PhysicsFlops {
  double volume = 0;
  double face = 0;
};

template <int Dim, class RiemannSolver, class System>
PhysicsFlops count_physics(const System& system, const aderz4::StateOf<System, double>& state) {
  using Physics = aderz4::detail::Pointwise<System, Dim, Counted>;
  typename Physics::Chunk u;
  std::transform(state.begin(), state.end(), u.begin(), Counted::variable);
  typename Physics::Gradient gradient;
  gradient.fill(u);
  auto rate = u;
  auto other = u;
  std::array<typename Physics::Chunk*, Dim> fluxes;
  fluxes.fill(&other);
  const auto taken = [] { return static_cast<double>(std::exchange(Counted::operations, 0)); };
  PhysicsFlops flops;
  taken();
  Physics::volume_terms(system, u, gradient, rate, fluxes);
  flops.volume = taken();
  RiemannSolver::solve(system, u, u, 0);
  flops.face = taken();
  return flops;
}

/// Per node and step. Padding does not count.
template <class System, int N, int Dim, class Batch, class Predictor>
struct StepFlops {
  using Group = aderz4::detail::CellGroup<System, N, Dim, Batch, Predictor>;
  using Kernel = typename Group::Kernel;
  using Shape = typename Group::Shape;
  using Sets = aderz4::detail::VariableSets<System>;

  static constexpr double stages = Kernel::plan.stages.size();
  static constexpr double line = 2 * N + 1;  ///< a sum of N + 1 products
  static constexpr double face_points = 1.0 * Dim * Shape::times / (N + 1);
  /// The flops of the derivatives in one stage.
  static constexpr double derivatives = aderz4::concepts::HasNonconservativeProduct<System, Batch>
                                            ? Dim * line * Sets::differentiated.size()
                                            : 0;
  static constexpr double corrector = 4.0 * Dim * Sets::evolved.size();

  PhysicsFlops physics;

  double predictor() const {
    double terms = 0;
    double divergences = (stages + 1) * (line + 1);
    for (const auto& stage : Kernel::plan.stages) {
      terms += stage.state.terms;
      divergences += stage.weight != 0 ? 2 : 0;
    }
    for (const auto& result : Kernel::plan.results) {
      terms += result.terms;
    }
    return stages * (physics.volume + derivatives) + 2 * terms * Sets::evolved.size() +
           Dim * divergences * Sets::with_flux.size();
  }

  double faces() const {
    const double means = (4 - 2.0 / Shape::times) * Sets::evolved.size();
    return face_points * (2 * line * Sets::count + physics.face + means);
  }

  double total() const { return predictor() + faces() + corrector; }

  /// The share of all the arithmetic that falls in lanes which hold a point.
  double useful_lanes() const {
    const double in_group = 1.0 * Group::Packed::padded_nodes / Group::Packed::nodes;
    const double on_faces = 1.0 * Shape::trace_chunks * Shape::width / Shape::face_points;
    const double in_cell = 1.0 * Shape::padded_nodes / Shape::nodes;
    return total() / (predictor() * in_group + faces() * on_faces + corrector * in_cell);
  }
};

}  // namespace benchmarks
