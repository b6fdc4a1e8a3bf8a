// A hash of numbers that is the same on every machine.
#pragma once

#include <bit>
#include <cstdint>

namespace aderz4::detail {

/// Folds a word into a hash, with the finaliser of SplitMix64 (Steele, Lea and Flood 2014).
constexpr std::uint64_t hash_word(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) + 0x9e3779b97f4a7c15U;
  hash = (hash ^ (hash >> 30U)) * 0xbf58476d1ce4e5b9U;
  hash = (hash ^ (hash >> 27U)) * 0x94d049bb133111ebU;
  return hash ^ (hash >> 31U);
}

/// A wider type goes in as three doubles that add up to it, since its bytes may hold padding.
template <class Real>
std::uint64_t hash_number(std::uint64_t hash, Real value) {
  for (int part = 0; part < (sizeof(Real) > sizeof(double) ? 3 : 1); ++part) {
    const auto leading = static_cast<double>(value);
    hash = hash_word(hash, std::bit_cast<std::uint64_t>(leading));
    value -= static_cast<Real>(leading);
  }
  return hash;
}

}  // namespace aderz4::detail
