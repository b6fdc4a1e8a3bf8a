// The roll call: the reduction with which each collective operation begins. It asks whether a rank
// has failed. One that has thus meets the others wherever they are next, and all throw.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/core/ranks/shared_failure.hpp>
#include <aderz4/core/ranks/transport.hpp>

#include <array>
#include <cmath>
#include <cstdint>
#include <exception>
#include <limits>
#include <span>
#include <vector>

namespace aderz4::detail {

/// Holds the roll call, and gives the largest `value`, which saves most callers a second reduction.
/// Here and below, a null transport is one rank.
template <class = CompiledOnce>
double roll_call(Transport* ranks, double value = 0, const std::exception_ptr& failure = nullptr) {
  if (ranks == nullptr || ranks->size() == 1) {
    return value;
  }
  const bool is_nan = std::isnan(value);
  std::array<double, 3> answers{failure ? 1.0 * (ranks->size() - ranks->rank()) : 0,
                                is_nan ? 1.0 : 0, is_nan ? 0 : value};
  ranks->maximum(answers);
  if (answers[0] > 0) {
    const int origin = ranks->size() - static_cast<int>(answers[0]);
    Bytes bytes = ranks->rank() == origin ? pack_failure(failure) : "";
    std::vector<std::int64_t> sizes(ranks->size());
    sizes[ranks->rank()] = std::ssize(bytes);
    ranks->sum(sizes);
    bytes.resize(sizes[origin]);
    ranks->gather(bytes, sizes);
    throw_shared(bytes);
  }
  return answers[1] > 0 ? std::numeric_limits<double>::quiet_NaN() : answers[2];
}

/// Throws the exception that is being handled on every rank.
[[noreturn, gnu::noinline]] inline void share_failure(Transport* ranks) {
  try {
    throw;
  } catch (const SharedFailure&) {
    throw;
  } catch (...) {
    roll_call(ranks, 0, std::current_exception());
    throw;
  }
}

/// Replaces each value by its sum over the ranks.
inline void sum_each(Transport* ranks, std::span<std::int64_t> values) {
  if (ranks != nullptr && ranks->size() > 1) {
    roll_call(ranks);
    ranks->sum(values);
  }
}

}  // namespace aderz4::detail
