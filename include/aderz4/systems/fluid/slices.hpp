// What a fluid sees of the spacetime at one point. A state begins with a slice's variables.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/z4/curvature.hpp>
#include <aderz4/systems/z4/variables.hpp>

#include <array>

namespace aderz4::detail {

/// Compilers drop these factors of 1 and differences with 0.
template <class T>
struct FlatSlice {
  static constexpr std::array<const char*, 0> variables{};
  static constexpr std::array derived_names{"rho", "v1", "v2", "v3", "p"};

  T alpha = T(1);
  T sqrt_gamma = T(1);
  T inverse_sqrt_gamma = T(1);

  ADERZ4_INLINE explicit FlatSlice(const T* /*state*/) {}

  ADERZ4_INLINE static T beta(int /*i*/) { return T(0); }
  ADERZ4_INLINE static T gamma_nn(int /*n*/) { return T(1); }
  ADERZ4_INLINE static Vector<T> raise(const Vector<T>& w) { return w; }
  ADERZ4_INLINE static Vector<T> lower(const Vector<T>& w) { return w; }
  ADERZ4_INLINE static SymmetricTensor<T> gamma() { return SymmetricTensor<T>::identity(); }
};

template <class T>
struct CurvedSlice {
  static constexpr auto variables = z4_variable_names;
  static constexpr std::array derived_names{"rho", "v1", "v2", "v3", "p", "alpha"};

  Z4View<const T> u;
  Geometry<T> g = geometry(u);
  T alpha = g.alpha;
  T inverse_sqrt_gamma = sqrt(g.inverse_determinant);
  T sqrt_gamma = determinant(u.gamma()) * inverse_sqrt_gamma;

  ADERZ4_INLINE explicit CurvedSlice(const T* state) : u{state} {}

  ADERZ4_INLINE T beta(int i) const { return u.beta(i); }
  ADERZ4_INLINE T gamma_nn(int n) const { return g.gamma_uu(n, n); }
  ADERZ4_INLINE Vector<T> raise(const Vector<T>& w) const { return contract(g.gamma_uu, w); }
  ADERZ4_INLINE Vector<T> lower(const Vector<T>& w) const { return contract(u.gamma(), w); }
  ADERZ4_INLINE SymmetricTensor<T> gamma() const { return u.gamma(); }
};

}  // namespace aderz4::detail
