// The names and the traits of a fluid's variables.
#pragma once

#include <aderz4/systems/variable_table.hpp>

#include <array>
#include <utility>

namespace aderz4::detail {

inline constexpr std::array scalar_variables{"DX1", "DX2", "DX3", "DX4",
                                             "DX5", "DX6", "DX7", "DX8"};

template <int Scalars>
inline constexpr auto fluid_table = []<int... K>(std::integer_sequence<int, K...> /*scalars*/) {
  static_assert(Scalars <= std::ssize(scalar_variables), "a fluid carries at most 8 scalars");
  constexpr VariableTraits plain{.needs_gradient = false, .falloff = 2};
  VariableTraits energy = plain;
  energy.monitored = energy.is_extensive = true;
  VariableTraits density = energy;
  density.is_density = true;
  return variable_table(TensorVariable<>{"D", density},
                        TensorVariable<TensorIndices::i>{"S", plain}, TensorVariable<>{"E", energy},
                        TensorVariable<>{scalar_variables[K], plain}...);
}
(std::make_integer_sequence<int, Scalars>{});

/// "rho", "v1", "v2", "v3" and "p", and then "X1" and so on.
template <int Scalars>
inline constexpr auto primitive_names = [] {
  std::array<const char*, 5 + Scalars> names{"rho", "v1", "v2", "v3", "p"};
  for (int k = 0; k < Scalars; ++k) {
    names[5 + k] = scalar_variables[k] + 1;
  }
  return names;
}();

}  // namespace aderz4::detail
