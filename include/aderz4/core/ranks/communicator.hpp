// The ranks that share a solver. See docs/mpi.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/core/ranks/roll_call.hpp>
#include <aderz4/core/ranks/transport.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace aderz4 {

/// One rank, or those of `from_mpi`. All of them must call each function after `is_root`.
class Communicator {
 public:
  Communicator() = default;
  /// The ranks of a transport. A host calls `from_mpi` instead.
  explicit Communicator(std::shared_ptr<detail::Transport> transport)
      : transport_(std::move(transport)) {}

  int rank() const { return transport_ ? transport_->rank() : 0; }
  int size() const { return transport_ ? transport_->size() : 1; }
  bool is_root() const { return rank() == 0; }

  /// Calls `work`. If that throws on some ranks, all throw the exception of the lowest.
  void together(const auto& work) const {
    try {
      work();
    } catch (...) {
      detail::share_failure(transport());
    }
    detail::roll_call(transport());
  }

  /// The largest value of all ranks. A NaN on any of them gives NaN.
  template <class Real>
  Real max(Real value) const {
    if constexpr (sizeof(Real) <= sizeof(double)) {
      return static_cast<Real>(detail::roll_call(transport(), static_cast<double>(value)));
    } else {
      for (const Real& other : size() > 1 ? gather(std::vector{value}) : std::vector<Real>()) {
        using std::isnan;
        value = isnan(other) || other > value ? other : value;
      }
      return value;
    }
  }

  template <class Real>
  Real min(Real value) const {
    return Real(0) - max<Real>(-value);
  }

  bool any(bool holds) const { return detail::roll_call(transport(), holds ? 1 : 0) > 0; }

  std::int64_t sum(std::int64_t value) const {
    detail::sum_each(transport(), {&value, 1});
    return value;
  }

  /// The lists of all ranks, one after the other: a vector of plain data, or a string.
  template <class List>
  List gather(List own) const {
    if (size() == 1) {
      return own;
    }
    constexpr std::int64_t width = sizeof(own[0]);
    std::vector<std::int64_t> sizes(size());
    sizes[rank()] = std::ssize(own) * width;
    detail::sum_each(transport(), sizes);
    const auto before = [&](int end) {
      return std::accumulate(sizes.begin(), sizes.begin() + end, std::int64_t{0});
    };
    const std::int64_t bytes = before(size());
    List all;
    together([&] {
      detail::require("the bytes that all ranks gather", static_cast<double>(bytes),
                      bytes <= std::numeric_limits<int>::max(), "below 2^31");
      all.resize(bytes / width);
      std::copy(own.begin(), own.end(), all.begin() + before(rank()) / width);
    });
    transport_->gather({reinterpret_cast<char*>(all.data()), all.size() * width}, sizes);
    return all;
  }

  /// The library's own way to the ranks, which is null without MPI. It may change in any release.
  detail::Transport* transport() const { return transport_.get(); }

 private:
  std::shared_ptr<detail::Transport> transport_;
};

namespace detail {

/// The ranks that share this one's memory.
inline int ranks_on_machine(const Communicator& ranks) {
  return ranks.transport() != nullptr ? ranks.transport()->ranks_on_machine() : 1;
}

/// Replaces each of some finite values by its largest over the ranks.
template <class Real>
void max_each(const Communicator& ranks, std::span<Real> values) {
  if constexpr (sizeof(Real) > sizeof(double)) {
    std::transform(values.begin(), values.end(), values.begin(),
                   [&](const Real& value) { return ranks.max(value); });
  } else if (ranks.size() > 1) {
    std::vector<double> wide(values.begin(), values.end());
    roll_call(ranks.transport());
    ranks.transport()->maximum(wide);
    std::copy(wide.begin(), wide.end(), values.begin());
  }
}

/// Only the root does the work, and all ranks learn of its failure.
void on_root(const Communicator& ranks, const auto& work) {
  ranks.together([&] {
    if (ranks.is_root()) {
      work();
    }
  });
}

/// Each row that one rank has filled reaches the others.
template <class T>
void share_rows(const Communicator& ranks, std::vector<std::vector<T>>& rows) {
  Bytes own;
  for (std::size_t k = 0; k < rows.size() && ranks.size() > 1; ++k) {
    if (!rows[k].empty()) {
      pack(own, k);
      pack_list(own, rows[k]);
    }
  }
  const Bytes all = ranks.gather(std::move(own));
  for (Unpacker rest(all); !rest.empty();) {
    const auto k = rest.take<std::size_t>();
    rows.at(k) = rest.take_list<std::vector<T>>();
  }
}

}  // namespace detail
}  // namespace aderz4
