// From the means of a level to those of the next finer one, at the order of a scheme.
#pragma once

#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/scheme/finite_volumes/reconstructions.hpp>

#include <algorithm>
#include <array>

namespace aderz4::detail {

/// The mean of each term of a cell's polynomial in each of its children.
template <class Real, int Dim, int Order, int Factor>
inline constexpr auto child_means = [] {
  using Terms = Expansion<Dim, Order>;
  std::array<std::array<Real, Terms::space_terms>, power(Factor, Dim)> rows{};
  for (int child = 0; child < std::ssize(rows); ++child) {
    std::array<double, Dim> centre{};
    for (int d = 0; d < Dim; ++d) {
      centre[d] = (2 * index_along(d, child, Factor) + 1 - Factor) / (2.0 * Factor);
    }
    const auto means = Terms::mean_in(centre, 1.0 / Factor);
    std::transform(means.begin(), means.begin() + Terms::space_terms, rows[child].begin(),
                   [](double mean) { return static_cast<Real>(mean); });
  }
  return rows;
}();

/// The `run` of a Splitter. Its lanes run over the variables, which are the conserved ones. At a
/// contact these are all linear in the density, and no scheme has a scale, so the contact stays
/// one.
template <class Scheme, int Dim, class Batch, class Real = aderz4::RealOf<Batch>>
ADERZ4_KERNEL void split_mean(const Real* const* around, int variables, int factor,
                              Real* children) {
  constexpr int order = Scheme::order;
  const auto* rows = factor == 2 ? child_means<Real, Dim, order, 2>.data()
                                 : child_means<Real, Dim, order, 3>.data();
  for (int first = 0; first < variables; first += lanes<Batch>) {
    std::array<Batch, power(5, Dim)> means;
    for (std::size_t k = 0; k < means.size(); ++k) {
      if (around[k] != nullptr) {
        means[k] =
            batch_of<Batch>([&](int lane) { return around[k][min(first + lane, variables - 1)]; });
      }
    }
    const auto mean = means_around<Dim>([&](const Index<Dim>& offset) {
      return means[number_in_cube(offset, 5) + means.size() / 2];
    });
    std::array<Batch, Expansion<Dim, order>::space_terms> terms;
    terms[0] = mean(0, 0);
    Scheme::template reconstruct<Dim>(mean, terms);
    for (int child = 0; child < power(factor, Dim); ++child) {
      Batch excess(0);
      for (std::size_t k = 1; k < terms.size(); ++k) {
        excess += rows[child][k] * terms[k];
      }
      std::copy_n(to_lanes(Batch(terms[0] + excess)).begin(),
                  min(int{lanes<Batch>}, variables - first), children + child * variables + first);
    }
  }
}

}  // namespace aderz4::detail
