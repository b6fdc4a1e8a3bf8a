// Spacetimes that matter moves in, but does not change.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/solution.hpp>
#include <aderz4/systems/spacetime/adm_view.hpp>
#include <aderz4/systems/variable_table.hpp>

#include <array>

namespace aderz4 {
namespace detail {

inline constexpr auto no_variables = variable_table();

template <class Spacetime>
inline constexpr auto frozen_table = with_traits(Spacetime::declared_table,
                                                 [](VariableTraits& traits) {
                                                   traits.frozen = true;
                                                   traits.needs_gradient = false;
                                                 });

/// The view of flat space, without the derivatives. Compilers drop its factors of 1.
template <class T>
struct FlatView {
  static constexpr bool is_flat = true;

  ADERZ4_INLINE static T lapse() { return T(1); }
  ADERZ4_INLINE static T shift(int /*i*/) { return T(0); }
  ADERZ4_INLINE static SymmetricTensor<T> metric() { return SymmetricTensor<T>::identity(); }
  ADERZ4_INLINE static SymmetricTensor<T> inverse_metric() { return metric(); }
  ADERZ4_INLINE static T volume() { return T(1); }
  ADERZ4_INLINE static T inverse_volume() { return T(1); }
  ADERZ4_INLINE static Vector<T> raise(const Vector<T>& w) { return w; }
  ADERZ4_INLINE static Vector<T> lower(const Vector<T>& v) { return v; }
};

/// Flat space in Cartesian coordinates, which takes no variables.
struct FlatBackground : DeclaredVariables<no_variables> {
  template <class T, std::size_t Size>
  ADERZ4_INLINE static FlatView<T> adm(const std::array<T, Size>& /*u*/) {
    return {};
  }

  template <class Real>
  static std::array<Real, 0> state_of(const auto& /*solution*/, const Vector<Real>& /*x*/,
                                      Real /*t*/) {
    return {};
  }
};

}  // namespace detail

/// The variables of a spacetime system, all frozen: a stationary background for `WithMatter`.
template <class Spacetime>
class FrozenSpacetime : public DeclaredVariables<detail::frozen_table<Spacetime>> {
 public:
  static constexpr std::array derived_names{"alpha"};

  template <class T, std::size_t Size>
  ADERZ4_INLINE static auto adm(const std::array<T, Size>& u) {
    return Spacetime::adm(u);
  }

  template <class Real, std::size_t Size>
  static void set_geometry(std::array<Real, Size>& u, const SliceGeometry<Real>& geometry) {
    Spacetime::set_geometry(u, geometry);
  }

  template <class Real, std::size_t Size>
  static std::array<Real, 1> derived(const std::array<Real, Size>& u) {
    return {adm(u).lapse()};
  }

  template <class Real, concepts::KnownToSystem<Spacetime, Real> Solution>
  static StateOf<Spacetime, Real> state_of(const Solution& solution, const Vector<Real>& x,
                                           Real t) {
    return Spacetime{}.state_of(solution, x, t);
  }
};

}  // namespace aderz4
