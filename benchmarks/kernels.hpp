// The parts of a DG step, each alone on one cell that stays in the cache.
#pragma once

#include <aderz4/scheme/cell_gradients.hpp>
#include <aderz4/scheme/cell_kernel.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/time_step.hpp>

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "flop_count.hpp"
#include "registry.hpp"

namespace benchmarks {

template <class System, int N, int Dim, class Riemann, class Batch, class Predictor>
class Kernels {
  using Kernel = aderz4::detail::CellKernel<System, N, Dim, Batch, Predictor>;
  using Real = typename Kernel::Real;
  using Chunk = typename Kernel::Chunk;
  using Shape = typename Kernel::Shape;
  using Faces = typename Kernel::Faces;
  using Physics = aderz4::detail::Pointwise<System, Dim, Batch>;
  using Sets = typename Faces::Sets;
  using Flops = StepFlops<System, N, Dim, Batch, Predictor>;
  using Access = aderz4::detail::FieldsAccess;
  using Self = std::shared_ptr<Kernels>;

 public:
  Kernels(const aderz4::Fields<System, Dim, Real>& fields, double dt, const Flops& flops)
      : system_(fields.system()),
        step_{system_,
              aderz4::detail::inverse_widths<Real>(Access::topology(fields), 0),
              static_cast<Real>(dt),
              {}},
        flops_(flops) {
    std::copy_n(Access::cell_values(fields, 0), cell_.size(), cell_.begin());
    predictor();
    faces();
    gradient_ = gradients_.at(0, kernel_.initial(), step_.inverse_width);
  }

  /// Each with its flops, and the numbers that it must read and write, per node.
  static auto list() {
    constexpr double all = Sets::count;
    constexpr double evolved = Sets::evolved.size();
    constexpr double slopes = Physics::has_product ? Dim * Sets::differentiated.size() : 0;
    std::vector<std::pair<const char*, std::function<Work(const Self&)>>> kernels{
        {"physics",
         [](const Self& s) {
           return work(s, &Kernels::physics, s->flops_.physics.volume, all + slopes + evolved);
         }},
        {"predictor",
         [](const Self& s) {
           return work(s, &Kernels::predictor, s->flops_.predictor(), all + evolved);
         }},
        {"faces",
         [](const Self& s) {
           return work(s, &Kernels::faces, s->flops_.faces(),
                       Shape::times * all + 2.0 * Dim * evolved / (N + 1));
         }},
        {"corrector",
         [](const Self& s) {
           return work(s, &Kernels::corrector, Flops::corrector,
                       2 * evolved * (1 + Dim / (N + 1.0)));
         }},
        {"limiter",
         [](const Self& s) { return work(s, &Kernels::limiter, 0, Sets::inspected.size()); }}};
    if constexpr (Physics::has_product) {
      kernels.emplace_back("derivatives", [](const Self& s) {
        return work(s, &Kernels::derivatives, Flops::derivatives, slopes / Dim + slopes);
      });
    }
    if constexpr (requires(const System system, Chunk u) { system.recover(u); }) {
      kernels.emplace_back("recovery",
                           [](const Self& s) { return work(s, &Kernels::recovery, 0, 0); });
    }
    return kernels;
  }

 private:
  /// 0 is not counted.
  static Work work(const Self& self, void (Kernels::*kernel)(), double flops, double numbers) {
    Counters counters{{"nodes", Shape::nodes},
                      {"word", sizeof(Real)},
                      {"flops", flops},
                      {"bytes", numbers * sizeof(Real)}};
    std::erase_if(counters, [](const auto& counter) { return counter.second == 0; });
    return {[self, kernel] { std::invoke(kernel, *self); }, counters};
  }

  void physics() {
    std::array<Chunk*, Dim> fluxes;
    fluxes.fill(&flux_);
    for (int c = 0; c < Shape::chunks; ++c) {
      Physics::volume_terms(system_, kernel_.initial()[c], gradient_, rate_, fluxes);
    }
  }

  void derivatives() {
    for (int c = 0; c < Shape::chunks; ++c) {
      gradients_.at(c, kernel_.initial(), step_.inverse_width);
    }
  }

  /// It changes its cell, so this includes a copy of that.
  void predictor() {
    updated_ = cell_;
    kernel_.predict(step_, updated_.data());
  }

  /// The cell is its own neighbour.
  void faces() {
    Faces::take_traces(
        kernel_.predicted(), [&](int side) -> auto& { return traces_[side]; });
    for (int side = 0; side < 2 * Dim; side += 2) {
      Faces::template solve<Riemann>(system_, side / 2, traces_[side + 1], traces_[side]);
      Faces::average(traces_[side], surface_[side]);
      Faces::average(traces_[side + 1], surface_[side + 1]);
    }
  }

  void corrector() {
    Kernel::add_face_terms(surface_, step_.inverse_width, step_.dt, updated_.data());
  }

  /// The detector's look at a cell that is not troubled.
  void limiter() { inspector_.inspect(system_, cell_.data(), ranges_); }

  ADERZ4_KERNEL void recovery() {
    for (int c = 0; c < Shape::chunks; ++c) {
      const auto recovered = system_.recover(kernel_.initial()[c]);
      benchmark::DoNotOptimize(&recovered);
    }
  }

  System system_;
  typename Kernel::Step step_;
  Flops flops_;
  Kernel kernel_{};
  alignas(64) std::array<Real, Sets::count * Shape::padded_nodes> cell_{};
  alignas(64) std::array<Real, Sets::count * Shape::padded_nodes> updated_{};
  std::array<typename Faces::Trace, std::size_t{2} * Dim> traces_{};
  typename Kernel::Surface surface_{};
  aderz4::detail::CellGradients<System, Dim, Batch, Shape> gradients_{};
  typename Physics::Gradient gradient_{};
  Chunk rate_{};
  Chunk flux_{};
  aderz4::detail::SubcellInspector<System, N, Dim, Batch> inspector_;
  aderz4::detail::Ranges<System, Real> ranges_;
};

}  // namespace benchmarks
