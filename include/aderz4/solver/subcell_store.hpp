// The one home of the subcell means of DG cells.
#pragma once

#include <aderz4/core/assert.hpp>
#include <aderz4/scheme/finite_volumes/means.hpp>

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// A cell has up to two blocks of means: its solution, if it is limited, and those at the start of
/// its latest step, which patches read. A ghost has neither. Calls for different cells may
/// run at once.
template <class Real>
class SubcellStore {
 public:
  /// Without a limiter there are no cells.
  explicit SubcellStore(std::size_t cells) : cells_(cells), at_start_(cells) {}

  /// A copy has the solution alone.
  SubcellStore(const SubcellStore& other) : SubcellStore(other.cells_.size()) {
    is_watched_ = other.is_watched_;
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      if (const Entry& entry = other.cells_[cell]; entry.is_limited) {
        cells_[cell] = {.is_limited = true, .means = entry.means, .fit = entry.fit};
      }
    }
  }

  SubcellStore(SubcellStore&&) noexcept = default;
  SubcellStore& operator=(SubcellStore&&) noexcept = default;
  SubcellStore& operator=(const SubcellStore&) = delete;
  ~SubcellStore() = default;

  /// The means that are a cell's solution, or none. `polynomial` is the cell's, as it stands.
  std::span<const Real> means(int cell, const Real* polynomial) const {
    if (cells_.empty() || !cells_[cell].is_limited) {
      return {};
    }
    const Entry& entry = cells_[cell];
    const bool is_written = !std::equal(entry.fit.begin(), entry.fit.end(), polynomial);
    return is_written ? std::span<const Real>() : entry.means;
  }

  /// Makes these means a cell's solution, or with none its polynomial, which is `fit`.
  void set(int cell, std::span<const Real> means, std::span<const Real> fit) {
    ADERZ4_ASSERT(means.empty() || !cells_.empty(), "cell ", cell, " has no limiter");
    if (!cells_.empty()) {
      cells_[cell].means.assign(means.begin(), means.end());
      note_fit(cells_[cell], fit);
    }
  }

  /// The same without a copy: `means` get other values in exchange.
  void take(int cell, std::vector<Real>& means, std::span<const Real> fit) {
    Entry& entry = cells_[cell];
    entry.means.resize(means.size());
    entry.means.swap(means);
    note_fit(entry, fit);
  }

  /// A host that holds a view may write to a polynomial at any time, which ends the cell's means.
  /// So from now on each limited cell keeps its fit, to tell. `values` has all cells' polynomials.
  void watch(const Real* values, std::size_t cell_size) {
    for (std::size_t cell = 0; cell < cells_.size() && !is_watched_; ++cell) {
      if (cells_[cell].is_limited) {
        cells_[cell].fit.assign(values + cell * cell_size, values + (cell + 1) * cell_size);
      }
    }
    is_watched_ = true;
  }

  bool is_watched() const { return is_watched_; }

  void clear() {
    cells_.assign(cells_.size(), {});
    at_start_.assign(cells_.size(), nullptr);
  }

  /// Begins a cell's step. Its means, if it `is_limited`, become those at the start.
  void start_step(int cell, bool is_limited) {
    Entry& entry = cells_[cell];
    if (entry.is_limited && is_limited) {
      entry.means.swap(entry.start);
    }
    at_start_[cell] = entry.is_limited && is_limited ? entry.start.data() : nullptr;
    entry.is_limited = false;
    entry.was_limited = is_limited;
  }

  /// Whether the cell was limited at the start of its latest step.
  bool was_limited(int cell) const { return cells_[cell].was_limited; }

  /// The means at the start of each cell's latest step; null until they have been provided.
  const MeansByCell<Real>& at_start() const { return at_start_; }

  /// The memory for means at the start that the caller then provides.
  Real* provide_start(int cell, std::size_t size) {
    cells_[cell].start.resize(size);
    at_start_[cell] = cells_[cell].start.data();
    return cells_[cell].start.data();
  }

  /// Gives back the memory of a cell that is not limited, unless a patch has just read it.
  void release(int cell) {
    Entry& entry = cells_[cell];
    ADERZ4_ASSERT(!entry.is_limited, "cell ", cell, " would lose its solution");
    if (at_start_[cell] == nullptr && entry.start.capacity() + entry.means.capacity() > 0) {
      entry = {.was_limited = entry.was_limited};
    }
  }

 private:
  struct Entry {
    bool is_limited = false;
    bool was_limited = false;
    std::vector<Real> means{};
    std::vector<Real> start{};
    std::vector<Real> fit{};  ///< empty unless the store is watched
  };

  /// Completes an entry whose means have been replaced.
  void note_fit(Entry& entry, std::span<const Real> fit) const {
    entry.is_limited = !entry.means.empty();
    entry.fit.assign(fit.begin(), is_watched_ && entry.is_limited ? fit.end() : fit.begin());
  }

  std::vector<Entry> cells_;
  MeansByCell<Real> at_start_;
  bool is_watched_ = false;
};

}  // namespace aderz4::detail
