// The faces between two levels, under local time stepping.
//
// A coarse cell is predicted through each of the finer level's steps, and leaves its traces here.
// Each fine cell solves its own face against them, and leaves the coarse cell's terms. That cell
// takes their mean once the finer level has caught up, so both see the same fluxes.
#pragma once

#include <aderz4/basis/children.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <array>
#include <functional>
#include <span>
#include <vector>

namespace aderz4::detail {

/// Resizes scratch memory, and keeps its first entries. A size of 0 gives the memory back.
template <class T>
void hold(std::vector<T>& memory, std::size_t size) {
  memory.resize(size);
  if (size == 0) {
    memory = std::vector<T>();
  }
}

/// A linear map between the points of chunks, known only at run time.
template <class Batch, std::size_t Size>
class ChunkMatrix {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = std::array<Batch, Size>;
  static constexpr int width = lanes<Batch>;

 public:
  /// Lanes past the last point repeat it.
  ChunkMatrix(int points, const std::function<Real(int row, int column)>& weight)
      : rows_(divide_rounding_up(points, width)) {
    for (int c = 0; c * width < points; ++c) {
      for (int column = 0; column < points; ++column) {
        const auto weights = batch_of<Batch>(
            [&](int lane) { return weight(min(c * width + lane, points - 1), column); });
        if (any(weights != Batch(0))) {
          rows_[c].push_back({weights, column / width * int{Size} * width + column % width});
        }
      }
    }
  }

  ADERZ4_KERNEL void add_product(const Chunk* __restrict in, std::span<const int> variables,
                                 Chunk* __restrict out) const {
    const auto* values = reinterpret_cast<const Real*>(in);
    for (std::size_t first = 0; first < variables.size(); first += block) {
      std::array<int, block> v;  // the last block repeats its last variable
      unroll<block>([&](int k) { v[k] = variables[min(first + k, variables.size() - 1)]; });
      for (std::size_t c = 0; c < rows_.size(); ++c) {
        std::array<Batch, block> sums;
        unroll<block>([&](int k) { sums[k] = out[c][v[k]]; });
        for (const Entry& entry : rows_[c]) {
          const Real* column = values + entry.offset;
          unroll<block>([&](int k) {
            sums[k] = multiply_add(entry.weights, Batch(column[v[k] * width]), sums[k]);
          });
        }
        unroll<block>([&](int k) { out[c][v[k]] = sums[k]; });
      }
    }
  }

 private:
  static constexpr int block = 8;  // variables whose sums stay in registers

  struct Entry {
    Batch weights;
    int offset;  ///< where the column's first variable lies
  };

  std::vector<std::vector<Entry>> rows_;  // by chunk
};

/// Keeps the traces and the terms that cross between levels.
template <class System, int Dim, class Batch>
class LevelFaces {
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using Chunk = StateOf<System, Batch>;
  using Matrix = ChunkMatrix<Batch, Sets::count>;

 public:
  using FluxChunk = std::array<Batch, Sets::with_flux.size()>;

  /// A limiter reads the terms of each fine step, and not only their sum: it `keeps_steps`.
  LevelFaces(const Topology<Dim>& topology, int points, int times, bool keeps_steps)
      : factor_(topology.factor()),
        children_(topology.links_per_face()),
        trace_chunks_(divide_rounding_up(power(points, Dim - 1) * times, lanes<Batch>)),
        face_chunks_(divide_rounding_up(power(points, Dim - 1), lanes<Batch>)),
        links_(topology.links().size()),
        keeps_steps_(keeps_steps) {
    for (int child = 0; child < children_ && links_ > 0; ++child) {
      add_matrices(points, times, child);
    }
  }

  /// Completes the memory for the links, or gives it back.
  void hold_memory(bool holds) {
    const std::size_t links = holds ? links_ : 0;
    hold(traces_, links / children_ * factor_ * trace_chunks_);
    hold(terms_, links * face_chunks_);
    hold(step_terms_, keeps_steps_ ? terms_.size() : 0);
  }

  /// The links that have kept their numbers also keep their traces and their terms.
  void take_memory(LevelFaces& former) {
    traces_ = std::move(former.traces_);
    terms_ = std::move(former.terms_);
    step_terms_ = std::move(former.step_terms_);
  }

  /// The coarse cell's trace in one of the fine steps, for any link of its face. They follow each
  /// other.
  Chunk* coarse_trace(int link, int substep) {
    return &traces_[(link / children_ * factor_ + substep) * trace_chunks_];
  }

  /// The coarse trace at the points of the link's fine face.
  void fine_trace(int link, int substep, Chunk* trace) {
    std::fill_n(trace, trace_chunks_, Chunk{});
    to_child_[link % children_].add_product(coarse_trace(link, substep), Sets::all, trace);
  }

  /// What leaves the coarse cell at the nodes of the fine face, summed over the fine steps.
  Chunk* summed_terms(int link) { return &terms_[link * face_chunks_]; }

  /// The terms of the latest fine step alone, for the variables with a flux.
  const FluxChunk* step_terms(int link) const { return &step_terms_[link * face_chunks_]; }

  /// A step that the levels share is the only one, and has the `weight` of all.
  ADERZ4_KERNEL void add_terms(int link, int substep, Real weight, const Chunk* terms) {
    Chunk* total = summed_terms(link);
    for (std::size_t c = 0; c < face_chunks_; ++c) {
      for (std::size_t k = 0; k < Sets::with_flux.size() && !step_terms_.empty(); ++k) {
        step_terms_[link * face_chunks_ + c][k] = terms[c][Sets::with_flux[k]];
      }
      for (const int v : Sets::evolved) {
        total[c][v] = substep == 0 ? Batch(weight * terms[c][v]) : Batch(total[c][v] + terms[c][v]);
      }
    }
  }

  /// The terms of a whole coarse face, as a mean over its step.
  void coarse_terms(const Face& face, Chunk* terms) {
    std::fill_n(terms, face_chunks_, Chunk{});
    for (int child = 0; child < children_; ++child) {
      to_parent_[child].add_product(summed_terms(face.link + child), Sets::evolved, terms);
    }
  }

 private:
  void add_matrices(int points, int times, int child) {
    std::array<ChildOperators<Real>, Dim - 1> along;
    for (int d = 0; d < Dim - 1; ++d) {
      along[d] = child_operators<Real>(points, factor_, index_along(d, child, factor_));
    }
    const auto product = [&](auto table, int row, int column) {
      Real weight = 1;
      for (int d = 0; d < Dim - 1; ++d) {
        weight *= (along[d].*table)[index_along(d, row, points)][index_along(d, column, points)];
      }
      return weight;
    };
    const int nodes = power(points, Dim - 1);
    to_child_.emplace_back(nodes * times, [&](int row, int column) {
      return row / nodes == column / nodes ? product(&ChildOperators<Real>::to_child, row, column)
                                           : Real(0);
    });
    to_parent_.emplace_back(nodes, [&](int row, int column) {
      return Real(product(&ChildOperators<Real>::to_parent, row, column) / Real(factor_));
    });
  }

  int factor_;
  int children_;
  std::size_t trace_chunks_;
  std::size_t face_chunks_;
  std::size_t links_;
  bool keeps_steps_;
  std::vector<Chunk> traces_;          // by coarse face and fine step
  std::vector<Chunk> terms_;           // by link
  std::vector<FluxChunk> step_terms_;  // by link
  std::vector<Matrix> to_child_;
  std::vector<Matrix> to_parent_;
};

}  // namespace aderz4::detail
