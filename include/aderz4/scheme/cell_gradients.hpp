// The gradient in a cell, chunk after chunk.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/stencil.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <array>
#include <span>
#include <utility>

namespace aderz4::detail {

/// A cell that outgrows the first-level cache is taken in blocks of chunks and of variables, so
/// that the chunks of a block find each other's inputs there.
template <class System, int Dim, class Batch, class Shape>
class CellGradients {
  using Chunk = StateOf<System, Batch>;
  using Gradient = GradientOf<System, Batch, Dim>;
  using Sets = VariableSets<System>;
  using PerDirection = std::array<typename Shape::Real, Dim>;

  static constexpr bool is_large = Shape::chunks * sizeof(Chunk) > 48 * 1024;
  static constexpr int block_chunks = is_large ? 9 : 1;
  static constexpr std::size_t block_variables = is_large ? 12 : Sets::count;

 public:
  /// The chunks must be asked for in their order. A system without a product gets no values.
  ADERZ4_INLINE const Gradient& at(int chunk, const Chunk* u, const PerDirection& inverse_width,
                                   PrefetchQueue& ahead) {
    if constexpr (concepts::HasNonconservativeProduct<System, Batch>) {
      if (chunk % block_chunks == 0) {
        fill(chunk, u, inverse_width, ahead, std::make_integer_sequence<int, Dim>{});
      }
    }
    return block_[chunk % block_chunks];
  }

 private:
  template <int... D>
  ADERZ4_INLINE void fill(int first, const Chunk* u, const PerDirection& inverse_width,
                          PrefetchQueue& ahead, std::integer_sequence<int, D...> /*directions*/) {
    using Derivatives =
        Stencils<Batch, Sets::count, Output::each, 1, DerivativeMap<Shape, D, Form::strong>...>;
    for (std::span<const int> rest = Sets::differentiated; !rest.empty();) {
      const auto variables = rest.first(min(block_variables, rest.size()));
      for (int k = 0; k < min(int{block_chunks}, Shape::chunks - first); ++k) {
        Derivatives::apply(first + k, {(void(D), u)...}, inverse_width, variables,
                           {target(block_[k][D])...}, ahead.take(variables.size()));
      }
      rest = rest.subspan(variables.size());
    }
  }

  std::array<Gradient, block_chunks> block_;
};

}  // namespace aderz4::detail
