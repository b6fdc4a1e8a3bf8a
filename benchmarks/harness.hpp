// Benchmarks of a solver's whole steps and of its kernels, for any system. A file that includes
// this defines `benchmarks::Suite` objects; own_system.cpp is the model. See docs/performance.md.
#pragma once

#include <aderz4/aderz4.hpp>

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "flop_count.hpp"
#include "kernels.hpp"
#include "registry.hpp"

namespace benchmarks {

/// What a solver is run on.
template <class System, class Solution, int Dim, class Boundary = aderz4::Periodic>
struct Problem {
  System system;
  Solution solution;
  aderz4::Mesh<Dim> mesh;
  Boundary boundary{};
  aderz4::SolverSettings settings{.threads = 1};

  auto state() const {
    using Equations = aderz4::detail::Unwrapped<System>;
    aderz4::Vector<double> x{};
    std::copy(mesh.lower.begin(), mesh.lower.end(), x.begin());
    return aderz4::sample<Equations, double>(system, solution, x, 0);
  }
};

template <class System, class Solution, int Dim>
Problem(System, Solution, aderz4::Mesh<Dim>) -> Problem<System, Solution, Dim>;

template <class System, class Solution, int Dim, class Boundary, class... Settings>
Problem(System, Solution, aderz4::Mesh<Dim>, Boundary, Settings...)
    -> Problem<System, Solution, Dim, Boundary>;

/// Finite volumes have no count of their arithmetic.
template <class Solver>
struct Arithmetic {
  static Counters of(const auto& /*problem*/) { return {}; }
};

template <class System, int N, int Dim, class Riemann, class Limiter, class Number, class Predictor>
struct Arithmetic<aderz4::AderDGSolver<System, N, Dim, Riemann, Limiter, Number, Predictor>> {
  using Equations = aderz4::detail::Unwrapped<System>;
  using Batch = aderz4::detail::BatchOf<Number>;
  using Bench = Kernels<Equations, N, Dim, Riemann, Batch, Predictor>;

  static auto flops(const auto& problem) {
    return StepFlops<Equations, N, Dim, Batch, Predictor>{
        count_physics<Dim, Riemann, Equations>(problem.system, problem.state())};
  }

  static Counters of(const auto& problem) {
    return {{"flops", flops(problem).total()}, {"useful_lanes", flops(problem).useful_lanes()}};
  }
};

/// Adds step/NAME. The solver is made when it is first needed, and lives through the repetitions.
template <class Solver>
void add_step(const std::string& name, const auto& problem) {
  add("step/" + name, [problem] {
    const double before = allocated_bytes();
    const auto solver =
        std::make_shared<Solver>(problem.system, problem.mesh, problem.boundary, problem.settings);
    solver->initialize(problem.solution);
    solver->step();
    Counters counters = Arithmetic<Solver>::of(problem);
    counters.insert(
        {{"nodes", solver->node_updates_per_step()},
         {"cores", solver->threads()},
         {"word", sizeof(typename Solver::Real)},
         {"bytes", (allocated_bytes() - before) / static_cast<double>(solver->node_count())}});
    return Work{[solver] { solver->step(); }, counters};
  });
}

/// Adds physics/NAME, predictor/NAME and so on, for a DG solver, on the problem's first cell.
template <class Solver>
void add_kernels(const std::string& name, auto problem) {
  using Bench = typename Arithmetic<Solver>::Bench;
  for (int d = 0; d < Solver::dimension; ++d) {
    auto& mesh = problem.mesh;
    mesh.upper[d] =
        mesh.lower[d] + (mesh.upper[d] - mesh.lower[d]) / std::exchange(mesh.cells[d], 1);
  }
  problem.mesh.excision.reset();
  problem.mesh.refinement = {};
  for (const auto& [kernel, work_of] : Bench::list()) {
    add(aderz4::detail::message(kernel, "/", name), [problem, work_of = work_of] {
      Solver solver{problem.system, problem.mesh, problem.boundary, problem.settings};
      solver.initialize(problem.solution);
      return work_of(std::make_shared<Bench>(solver, solver.stable_time_step(),
                                             Arithmetic<Solver>::flops(problem)));
    });
  }
}

/// Both.
template <class Solver>
void add_solver(const std::string& name, const auto& problem) {
  add_step<Solver>(name, problem);
  add_kernels<Solver>(name, problem);
}

}  // namespace benchmarks
