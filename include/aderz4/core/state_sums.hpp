// Weighted sums of states, and of lists of them.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace aderz4::detail {

/// total += weight · term
template <class T, std::size_t Size>
void add_scaled(const std::type_identity_t<T>& weight, const std::array<T, Size>& term,
                std::array<T, Size>& total) {
  for (std::size_t v = 0; v < Size; ++v) {
    total[v] += weight * term[v];
  }
}

/// total[first + k] += weight · terms[k]
template <class T, std::size_t Size>
void add_scaled(const std::type_identity_t<T>& weight,
                const std::vector<std::array<T, Size>>& terms,
                std::vector<std::array<T, Size>>& total, std::size_t first = 0) {
  for (std::size_t k = 0; k < terms.size(); ++k) {
    add_scaled(weight, terms[k], total[first + k]);
  }
}

}  // namespace aderz4::detail
