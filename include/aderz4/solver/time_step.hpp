// The pass over the fields that bounds a step.
#pragma once

#include <aderz4/core/simd.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/solver/blow_up.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/peaks_in_mesh.hpp>

#include <algorithm>
#include <array>
#include <limits>
#include <mutex>
#include <span>
#include <utility>

namespace aderz4::detail {

template <class Real, int Dim>
std::array<Real, Dim> inverse_widths(const Topology<Dim>& topology, int level) {
  std::array<Real, Dim> result;
  for (int d = 0; d < Dim; ++d) {
    result[d] = 1 / topology.template level_width<Real>(level, d);
  }
  return result;
}

/// The largest Σ_d |λ_d|/h_d among the states that it is shown, or NaN.
template <class Batch, class System, int Dim>
class FastestCrossing {
  using Real = aderz4::RealOf<Batch>;
  using Physics = Pointwise<System, Dim, Batch>;
  static constexpr int width = lanes<Batch>;

 public:
  FastestCrossing(const System& system, std::array<Real, Dim> inverse_width)
      : system_(system), inverse_width_(std::move(inverse_width)) {}

  /// Adds at most one batch of nodes, whose variables lie `stride` apart.
  void add_nodes(const Real* values, int stride, int count) {
    add(Physics::crossing_rate(system_, values, stride, count, inverse_width_));
  }

  /// The means must last until the `result`.
  void add_means(std::span<const Real> means) {
    for (std::size_t first = 0; first < means.size(); first += variable_count<System>) {
      waiting_[waiting_count_] = &means[first];
      if (++waiting_count_ == width) {
        add_waiting();
      }
    }
  }

  /// A cell that has means is judged by them.
  void add_cell(const CellStore<Dim, Real>& store, int cell) {
    const int nodes = store.nodes_per_cell();
    const std::span<const Real> means = store.means(cell);
    add_means(means);
    for (int first = 0; first < nodes && means.empty(); first += width) {
      add_nodes(store.values(cell) + first, divide_rounding_up(nodes, width) * width,
                min(int{width}, nodes - first));
    }
  }

  Real result() {
    if (waiting_count_ > 0) {
      add_waiting();
    }
    const auto rates = to_lanes(fastest_);
    return check_.passed() ? *std::max_element(rates.begin(), rates.end())
                           : std::numeric_limits<Real>::quiet_NaN();
  }

 private:
  void add(const Batch& rate) {
    fastest_ = max(fastest_, rate);
    check_.add(rate);
  }

  void add_waiting() {
    std::fill(waiting_.begin() + std::exchange(waiting_count_, 0), waiting_.end(), waiting_[0]);
    add(Physics::crossing_rate(system_, waiting_, inverse_width_));
  }

  const System& system_;
  std::array<Real, Dim> inverse_width_;
  Batch fastest_ = Batch(0);
  FiniteCheck<Batch> check_;
  LanePointers<Batch> waiting_{};
  int waiting_count_ = 0;
};

/// The largest Σ_d |λ_d|/h_d in a rank's cells, with the widths of level 0: a finer level takes as
/// many more steps as it has cells.
template <class Batch, class System, int Dim, class Real>
Real own_crossing_rate(const Fields<System, Dim, Real>& fields) {
  const std::int64_t cells = fields.cell_count();
  auto inverse_width = inverse_widths<Real>(fields.topology(), 0);
  if constexpr (concepts::IsAxisymmetric<System>) {
    // The sources in 1/x at the nodes next to the axis need a shorter step. These keep noise
    // bounded.
    inverse_width[0] *= static_cast<Real>(std::array{3.4, 1.7, 1.25}[min(fields.degree(), 2)]);
  }
  std::mutex mutex;
  Real largest = 0;
  parallel_for(fields.threads(), fields.threads(), [&](int thread) {
    FastestCrossing<Batch, System, Dim> fastest(fields.system(), inverse_width);
    const auto end = static_cast<int>(cells * (thread + 1) / fields.threads());
    for (auto cell = static_cast<int>(cells * thread / fields.threads()); cell < end; ++cell) {
      fastest.add_cell(fields.store(), cell);
    }
    const Real rate = fastest.result();
    const std::lock_guard lock(mutex);
    largest = isfinite(largest) && !(rate <= largest) ? rate : largest;
  });
  if (!isfinite(largest)) {
    throw_non_finite_speed(fields, [&](const StateOf<System, Real>& u) {
      FastestCrossing<Batch, System, Dim> one(fields.system(), {});
      one.add_means(u);
      return isfinite(one.result());
    });
  }
  return largest;
}

/// The largest Σ_d |λ_d|/h_d of all ranks.
template <class Batch, class System, int Dim, class Real>
Real crossing_rate(const Fields<System, Dim, Real>& fields) {
  try {
    return fields.communicator().max(own_crossing_rate<Batch>(fields));
  } catch (...) {
    share_failure(fields.communicator().transport());
  }
}

template <class Batch, class System, int Dim, class Real>
Vector<double> fastest_point(const Fields<System, Dim, Real>& fields) {
  PeakInMesh peak;
  for (int cell = 0; cell < fields.cell_count(); ++cell) {
    FastestCrossing<Batch, System, Dim> one(fields.system(),
                                            inverse_widths<Real>(fields.topology(), 0));
    one.add_cell(fields.store(), cell);
    const Box<3> box = fields.bounds(cell);
    peak = std::max(peak, {static_cast<double>(one.result()),
                           vector_of([&](int d) { return (box.lower[d] + box.upper[d]) / 2; })});
  }
  return highest_of_ranks(fields.communicator(), peak).position;
}

}  // namespace aderz4::detail
