// clang-tidy walks every instance of a template, and the tests make over a hundred solvers from the
// same lines. These overloads leave it the kernels and steppers of one system: the flat fluid in
// 2D, which the tests run with each limiter and scheme.
#pragma once

#include <aderz4/scheme/finite_volumes/patch_kernel.hpp>
#include <aderz4/solver/dg_stepper.hpp>
#include <aderz4/solver/level_stepper.hpp>
#include <aderz4/solver/limiter/limiter_stepper.hpp>
#include <aderz4/solver/volumes/volume_stepper.hpp>
#include <aderz4/systems/euler.hpp>

namespace aderz4::detail {

template <class System, int Dim>
concept Unlinted = !std::same_as<System, RelativisticEuler<>> || Dim != 2;

template <class System, int N, int Dim, class Batch, class RiemannSolver, class Predictor>
requires Unlinted<System, Dim> DGKernels<System, Dim, Batch> dg_kernels() { return {}; }

template <class System, int Dim, class Batch, class Scheme, class RiemannSolver>
requires Unlinted<System, Dim> PatchKernels<System, Dim, Batch> patch_kernels() { return {}; }

template <class System, int Dim, class Batch>
requires Unlinted<System, Dim> MeansKind<System, Dim, Batch> limiter_kind() { return {}; }

template <class System, int Dim, class Batch>
requires Unlinted<System, Dim> MeansKind<System, Dim, Batch> volume_kind() { return {}; }

template <class System, int Dim, class Batch>
requires Unlinted<System, Dim> std::shared_ptr<const Method<System, Dim, aderz4::RealOf<Batch>>>
method_of(const Kernels<System, Dim, Batch>& /*kernels*/) {
  return {};
}

}  // namespace aderz4::detail
