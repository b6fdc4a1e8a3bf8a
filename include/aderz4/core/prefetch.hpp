#pragma once

#include <aderz4/core/inline.hpp>

#include <array>
#include <cstddef>
#include <span>

namespace aderz4::detail {

inline constexpr std::size_t cache_line = 64;

/// Brings a line into the second-level cache.
ADERZ4_INLINE void prefetch(const std::byte* line) {
  __builtin_prefetch(line, /*for writing=*/0, /*locality=*/2);
}

/// The memory that a thread will need next. A loop takes a portion of it, and fetches one line in
/// each turn: a burst would stall the core, as loads do.
class PrefetchQueue {
 public:
  /// What finds no room is left to the hardware.
  void add(std::span<const std::byte> memory) {
    if (count_ < spans_.size() && !memory.empty()) {
      spans_[count_++] = memory;
    }
  }

  /// The start of the next portion of so many lines, or null. A portion may overlap the one before.
  ADERZ4_INLINE const std::byte* take(std::size_t lines) {
    const std::size_t bytes = lines * cache_line;
    for (; first_ < count_; ++first_, taken_ = 0) {
      const std::span<const std::byte> memory = spans_[first_];
      if (taken_ < memory.size() && bytes <= memory.size()) {
        taken_ = taken_ + bytes < memory.size() ? taken_ + bytes : memory.size();
        return &memory[taken_ - bytes];
      }
    }
    return nullptr;
  }

 private:
  std::array<std::span<const std::byte>, 8> spans_{};
  std::size_t count_ = 0;
  std::size_t first_ = 0;
  std::size_t taken_ = 0;  // of the first span
};

}  // namespace aderz4::detail
