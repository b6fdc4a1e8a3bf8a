// Well-balancing of finite volumes. A step of no length on the equilibrium writes a patch's terms
// to a tape, in the order in which they arise. Every later step reads and subtracts them.
#pragma once

#include <aderz4/core/assert.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/lanes.hpp>

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace aderz4::detail {

/// The tapes of one patch per lane.
template <class Batch>
class Tapes {
  using Real = aderz4::RealOf<Batch>;

 public:
  /// No tapes, which change nothing: there is no equilibrium.
  Tapes() = default;

  /// Empty tapes are written, and others are read. Lanes past the last tape repeat it.
  explicit Tapes(std::span<std::vector<Real>* const> tapes)
      : tapes_(tapes), recording_(tapes.front()->empty()) {
    for (int lane = 0; lane < lanes<Batch>; ++lane) {
      values_[lane] = tapes[min<std::size_t>(lane, tapes.size() - 1)]->data();
    }
  }

  bool in_use() const { return !tapes_.empty(); }
  bool recording() const { return recording_; }

  /// What `value` was at this place on the equilibrium.
  ADERZ4_INLINE Batch of_equilibrium(const Batch& value) {
    if (recording_) {
      write(value);
      return value;
    }
    const std::size_t lane = place_++ % lanes<Batch>;
    ADERZ4_ASSERT(place_ <= tapes_.back()->size(), "a step reads term ", place_, " of a tape");
    if (lane == 0) {
      read_square();
    }
    return square_[lane];
  }

  template <std::size_t Size>
  ADERZ4_KERNEL void cancel(std::array<Batch, Size>& terms, std::span<const int> variables) {
    if (in_use()) {
      for (const int v : variables) {
        terms[v] -= of_equilibrium(terms[v]);
      }
    }
  }

  /// Ends a step, which must have read just what was recorded. Tapes are padded to whole squares.
  void finish() const {
    for (std::vector<Real>* tape : tapes_) {
      const std::size_t used = recording_ ? tape->size() : place_;
      const std::size_t padded = (used + lanes<Batch> - 1) / lanes<Batch> * lanes<Batch>;
      if (recording_) {
        tape->resize(padded);
        tape->shrink_to_fit();
      }
      ADERZ4_ASSERT(padded == tape->size(), "a step has read ", place_, " of ", tape->size(),
                    " terms of a tape");
    }
  }

 private:
  /// Takes the next terms, as many as there are lanes.
  ADERZ4_KERNEL void read_square() {
    unroll<lanes<Batch>>([&](int lane) {
      square_[lane] = load<Batch>(values_[lane]);
      __builtin_prefetch(values_[lane] + 8 * lanes<Batch>);
      values_[lane] += lanes<Batch>;
    });
    transpose(square_);
  }

  [[gnu::noinline]] void write(const Batch& value) {
    for (std::size_t lane = 0; lane < tapes_.size(); ++lane) {
      tapes_[lane]->push_back(lane_of(value, lane));
    }
  }

  std::span<std::vector<Real>* const> tapes_;
  bool recording_ = false;
  std::array<const Real*, lanes<Batch>> values_{};
  std::array<Batch, lanes<Batch>> square_{};
  std::size_t place_ = 0;
};

}  // namespace aderz4::detail
