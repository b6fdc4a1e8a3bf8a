// The parts of a solver that a build may compile ahead. With the prefix `extern` a macro declares
// its part, and with none it defines it. cmake/aderz4-ahead.cmake writes the units that do so. See
// docs/embedding.md.
#pragma once

#include <aderz4/analysis/constraints.hpp>
#include <aderz4/analysis/deviation.hpp>
#include <aderz4/analysis/health.hpp>
#include <aderz4/analysis/image.hpp>
#include <aderz4/analysis/state_hash.hpp>
#include <aderz4/compiled_ahead/common_part.hpp>
#include <aderz4/solver/ader_dg_solver.hpp>
#include <aderz4/solver/ader_fv_solver.hpp>
#include <aderz4/systems/axisymmetric.hpp>
#include <aderz4/systems/einstein_euler.hpp>
#include <aderz4/systems/euler.hpp>
#include <aderz4/systems/fluid/hot_table.hpp>
#include <aderz4/systems/fluid/nuclear_matter.hpp>
#include <aderz4/systems/well_balanced.hpp>
#include <aderz4/systems/with_matter.hpp>
#include <aderz4/systems/z4.hpp>
#include <aderz4/systems/z4c.hpp>

// The target aderz4::io defines this.
#if defined(ADERZ4_WITH_IO)
#include <aderz4/io/checkpoint.hpp>
#define ADERZ4_IF_IO(...) __VA_ARGS__
#else
#define ADERZ4_IF_IO(...)
#endif

#if defined(ADERZ4_WITH_DRIVER)
#include <aderz4/driver/run/simulation.hpp>
#endif

namespace aderz4::detail {

/// The policies of a solver but for its degree and its scheme, by the names that the macros use.
template <class Wrapped, int Dimension, class Number, class RiemannSolver, class TimePredictor>
struct AheadKey {
  using System = Unwrapped<Wrapped>;
  static constexpr int Dim = Dimension;
  using Real = RealIn<Number>;
  using Batch = BatchOf<Number>;
  using Riemann = RiemannSolver;
  using Predictor = TimePredictor;
};

}  // namespace aderz4::detail

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and keywords
// clang-format off
/// The mesh, the store and the files of one dimension and precision.
#define ADERZ4_CELLS_PART(prefix, Dim, Real) \
  namespace aderz4::detail { \
  prefix template class CellStore<Dim, Real>; \
  ADERZ4_FUNCTION(prefix, counts_on_rank<Dim>) \
  ADERZ4_FUNCTION(prefix, first_topology<Dim>) \
  ADERZ4_FUNCTION(prefix, share_out<Dim>) \
  ADERZ4_FUNCTION(prefix, regridded<Dim>) \
  ADERZ4_FUNCTION(prefix, heirs_of<Dim>) \
  ADERZ4_FUNCTION(prefix, make_schedule<Dim>) \
  ADERZ4_FUNCTION(prefix, face_routes<Dim>) \
  ADERZ4_FUNCTION(prefix, seam_routes<Dim>) \
  ADERZ4_FUNCTION(prefix, link_routes<Dim>) \
  ADERZ4_FUNCTION(prefix, coarse_face_routes<Dim>) \
  ADERZ4_FUNCTION(prefix, arriving_cells<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, missing_cells<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, require_assignable<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, hash_of<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, difference_norms<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, largest_magnitudes<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, peak_in_mesh<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, check_state<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, plan_image<Dim, Real>) \
  ADERZ4_FUNCTION(prefix, build_image<Dim, Real>) \
  ADERZ4_IF_IO( \
      ADERZ4_FUNCTION(prefix, write_store<Dim, Real>) \
      ADERZ4_FUNCTION(prefix, read_store<Dim, Real>)) \
  }

/// The physics of one system, and all that steps or reads it at any degree.
#define ADERZ4_SYSTEM_PART(prefix, K) \
  namespace aderz4::detail { \
  prefix template class PolynomialStepper<K::System, K::Dim, K::Batch>; \
  ADERZ4_FUNCTION(prefix, Pointwise<K::System, K::Dim, K::Batch>::volume_terms) \
  ADERZ4_FUNCTION(prefix, Pointwise<K::System, K::Dim, K::Batch>::admissible) \
  ADERZ4_FUNCTION(prefix, solve_face<K::System, K::Dim, K::Batch, K::Riemann>) \
  ADERZ4_FUNCTION(prefix, add_flux<K::System, K::Dim, K::Batch>) \
  ADERZ4_FUNCTION(prefix, method_of<K::System, K::Dim, K::Batch>) \
  ADERZ4_FUNCTION(prefix, set_initial_data<K::System, K::Dim, K::Real>) \
  ADERZ4_FUNCTION(prefix, evaluate_at<K::System, K::Dim, K::Real>) \
  ADERZ4_FUNCTION(prefix, norms_of_constraints<K::System, K::Dim, K::Real>) \
  ADERZ4_IF_DRIVER(ADERZ4_FUNCTION(prefix, simulation_of<K::System, K::Dim, K::Real>)) \
  } \
  prefix template class aderz4::AnySolver<K::System, K::Dim, K::Real>;

/// The limiter and the finite volumes of one system, with any scheme.
#define ADERZ4_MEANS_PART(prefix, K) \
  namespace aderz4::detail { \
  ADERZ4_FUNCTION(prefix, limiter_kind<K::System, K::Dim, K::Batch>) \
  ADERZ4_FUNCTION(prefix, volume_kind<K::System, K::Dim, K::Batch>) \
  }

#define ADERZ4_DEGREE_PART(prefix, K, N) \
  namespace aderz4::detail { \
  ADERZ4_FUNCTION(prefix, dg_kernels<K::System, N, K::Dim, K::Batch, K::Riemann, K::Predictor>) \
  }

#define ADERZ4_SCHEME_PART(prefix, K, Scheme) \
  namespace aderz4::detail { \
  ADERZ4_FUNCTION(prefix, patch_kernels<K::System, K::Dim, K::Batch, Scheme, K::Riemann>) \
  }
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)
