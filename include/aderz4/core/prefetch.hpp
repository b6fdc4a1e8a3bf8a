#pragma once

#include <aderz4/core/inline.hpp>

#include <cstddef>
#include <span>

namespace aderz4::detail {

/// Brings memory into the second-level cache in portions, between bouts of arithmetic. All at once
/// would stall the core, as a load would.
class Prefetcher {
 public:
  Prefetcher() = default;
  Prefetcher(std::span<const std::byte> memory, std::size_t portions)
      : memory_(memory), lines_per_portion_(memory.size() / (line * portions) + 1) {}

  ADERZ4_INLINE void fetch_portion() {
    for (std::size_t k = 0; k < lines_per_portion_ && done_ < memory_.size(); ++k, done_ += line) {
      __builtin_prefetch(&memory_[done_], /*for writing=*/0, /*locality=*/2);
    }
  }

 private:
  static constexpr std::size_t line = 64;

  std::span<const std::byte> memory_;
  std::size_t lines_per_portion_ = 0;
  std::size_t done_ = 0;
};

}  // namespace aderz4::detail
