// One table that declares a system's variables and their traits. See docs/systems.md.
#pragma once

#include <aderz4/core/tensor.hpp>

#include <algorithm>
#include <array>
#include <boost/hana/concat.hpp>
#include <boost/hana/for_each.hpp>
#include <boost/hana/transform.hpp>
#include <boost/hana/tuple.hpp>
#include <boost/hana/unpack.hpp>
#include <cstddef>

namespace aderz4 {

/// The indices of a tensor, which give the names of its components, their order and their parity.
enum class TensorIndices {
  none,           ///< a scalar
  i,              ///< 1, 2, 3
  symmetric_ij,   ///< 11, 12, 13, 22, 23, 33
  ij,             ///< 11, 21, 31, 12, …, 33
  k_symmetric_ij  ///< 111, 112, 113, 122, …, 333
};

/// How the scheme treats the components of a tensor.
struct VariableTraits {
  /// A frozen variable is neither updated nor dissipated.
  bool frozen = false;
  /// False skips a flux that is zero.
  bool has_flux = true;
  /// False skips a derivative that the non-conservative product does not read.
  bool needs_gradient = true;
  /// The power of 1/r with which the variable nears its background, for `Sommerfeld`.
  int falloff = 1;
  /// Whether the limiter's maximum principle bounds it; of two indices, only the diagonal.
  bool monitored = false;
  /// False skips a projection on subcells that `is_admissible` does not read.
  bool decides_admissibility = true;
  /// Marks the one scalar by which finite volumes level the traces of an equilibrium.
  bool is_density = false;
  /// An equilibrium need not solve the equation of a gauge variable: `WellBalanced` then holds it
  /// with a source, which is only another gauge.
  bool is_gauge = false;
  /// False marks a variable that no flux and no wave speed reads. Where it does not evolve, faces
  /// then do without it.
  bool decides_flux = true;
  /// Marks a variable whose primitive is positive and falls with the density, as a pressure does.
  bool is_extensive = false;
};

/// One row of a `variable_table`: a tensor, whose components are variables.
template <TensorIndices Indices = TensorIndices::none>
struct TensorVariable {
  static constexpr int components = std::array{1, 3, 6, 9, 18}[static_cast<int>(Indices)];

  const char* name;
  VariableTraits traits{};
};

TensorVariable(const char*, VariableTraits = {})->TensorVariable<>;

/// The table of these tensors, in the order of the state.
template <TensorIndices... Indices>
constexpr auto variable_table(const TensorVariable<Indices>&... rows) {
  return boost::hana::make_tuple(rows...);
}

namespace detail {

/// One variable of a table.
struct Component {
  std::array<char, 32> name{};
  std::array<int, 3> parity{1, 1, 1};  ///< by the direction of the mirror
  VariableTraits traits{};
  TensorIndices kind = TensorIndices::none;
  int number = 0;  ///< its place in its tensor
};

/// The indices of a tensor's component, and then −1.
constexpr std::array<int, 4> indices_of(TensorIndices indices, int component) {
  constexpr std::array first{0, 0, 0, 1, 1, 2};
  constexpr std::array second{0, 1, 2, 1, 2, 2};
  switch (indices) {
    case TensorIndices::none:
      return {-1};
    case TensorIndices::i:
      return {component, -1};
    case TensorIndices::symmetric_ij:
      return {first[component], second[component], -1};
    case TensorIndices::ij:
      return {component % 3, component / 3, -1};
    default:
      return {component / 6, first[component % 6], second[component % 6], -1};
  }
}

/// The inverse of `indices_of`.
constexpr int number_of(TensorIndices kind, const std::array<int, 4>& indices) {
  switch (kind) {
    case TensorIndices::none:
      return 0;
    case TensorIndices::i:
      return indices[0];
    case TensorIndices::symmetric_ij:
      return packed(indices[0], indices[1]);
    case TensorIndices::ij:
      return indices[0] + 3 * indices[1];
    default:
      return 6 * indices[0] + packed(indices[1], indices[2]);
  }
}

template <TensorIndices Indices>
constexpr Component component_of(const TensorVariable<Indices>& row, int number) {
  Component component{.traits = row.traits, .kind = Indices, .number = number};
  std::size_t length = 0;
  for (; row.name[length] != 0; ++length) {
    component.name.at(length) = row.name[length];
  }
  const std::array<int, 4> indices = indices_of(Indices, number);
  for (int k = 0; indices[k] >= 0; ++k) {
    component.name.at(length++) = static_cast<char>('1' + indices[k]);
    component.parity[indices[k]] *= -1;
    component.traits.monitored = component.traits.monitored && indices[k] == indices[0];
  }
  component.name.at(length) = 0;
  return component;
}

template <const auto& Table>
inline constexpr auto components_in = boost::hana::unpack(Table, []<class... Rows>(Rows... rows) {
  std::array<Component, (Rows::components + ... + 0)> all{};
  std::size_t filled = 0;
  boost::hana::for_each(boost::hana::make_tuple(rows...), [&](auto row) {
    for (int number = 0; number < row.components; ++number) {
      all[filled++] = component_of(row, number);
    }
  });
  return all;
});

/// A table whose traits have each passed through `change(traits)`.
constexpr auto with_traits(auto table, auto change) {
  return boost::hana::transform(table, [&](auto row) {
    change(row.traits);
    return row;
  });
}

}  // namespace detail

/// A base that gives a system its `variables`, and answers each question about them from a table.
template <const auto& Table>
struct DeclaredVariables {
 private:
  static constexpr const auto& components_ = detail::components_in<Table>;

 public:
  static constexpr const auto& declared_table = Table;

  static constexpr auto variables = [] {
    std::array<const char*, components_.size()> names{};
    for (std::size_t v = 0; v < names.size(); ++v) {
      names[v] = components_[v].name.data();
    }
    return names;
  }();

  /// A derived class may list further variables. They get the traits of the last, unmonitored.
  static constexpr VariableTraits traits_of(int v) {
    VariableTraits traits = components_[std::min<std::size_t>(v, components_.size() - 1)].traits;
    traits.monitored = traits.monitored && v < std::ssize(components_);
    return traits;
  }

  /// The sign that a mirror across this direction gives a variable.
  static constexpr int parity(int v, int direction) { return components_[v].parity[direction]; }
  static constexpr bool is_frozen(int v) { return traits_of(v).frozen; }
  static constexpr bool has_flux(int v) { return traits_of(v).has_flux; }
  static constexpr bool needs_gradient(int v) { return traits_of(v).needs_gradient; }
  static constexpr int falloff(int v) { return traits_of(v).falloff; }
  static constexpr bool is_monitored(int v) { return traits_of(v).monitored; }
  static constexpr bool decides_admissibility(int v) { return traits_of(v).decides_admissibility; }
};

}  // namespace aderz4
