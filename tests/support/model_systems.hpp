// Small systems with exact solutions, written as a user would write them.
#pragma once

#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/mesh/mesh.hpp>
#include <aderz4/systems/system.hpp>

#include <array>
#include <cmath>

inline constexpr double two_pi = 6.283185307179586;

template <int Dim>
aderz4::Mesh<Dim> unit_box(int cells) {
  aderz4::Mesh<Dim> mesh{};
  mesh.upper.fill(1);
  mesh.cells.fill(cells);
  return mesh;
}

/// ∂_t p + ∇·v = 0 and ∂_t v + ∇p = 0: a flux alone.
struct Acoustics {
  static constexpr std::array variables{"p", "vx", "vy", "vz"};

  template <class T>
  std::array<T, 4> flux(const std::array<T, 4>& u, int direction) const {
    std::array<T, 4> f{};
    f[0] = u[1 + direction];
    f[1 + direction] = u[0];
    return f;
  }
  template <class T>
  aderz4::Speeds<T> speeds(const std::array<T, 4>& /*u*/, int /*direction*/) const {
    return {T(-1), T(1)};
  }
};

/// A sound wave along (1, −1, 1), cut to the first Dim directions.
template <int Dim>
struct SoundWave {
  template <class Real>
  std::array<Real, 4> operator()(const aderz4::Vector<Real>& x, Real t) const {
    const Real length = std::sqrt(Real(Dim));
    const Real p = std::sin(2 * aderz4::pi<Real>() * (x[0] - x[1] + x[2] - length * t));
    return {p, p / length, Dim > 1 ? -p / length : 0, Dim > 2 ? p / length : 0};
  }
};

/// ∂_t u + ∂_k (u²/2) = 0 in every direction: a nonlinear flux.
struct Burgers {
  static constexpr std::array variables{"u"};

  template <class T>
  std::array<T, 1> flux(const std::array<T, 1>& u, int /*direction*/) const {
    return {u[0] * u[0] / 2};
  }
  template <class T>
  aderz4::Speeds<T> speeds(const std::array<T, 1>& u, int /*direction*/) const {
    return {u[0], u[0]};
  }
};

/// ∂_t u + a ∂_x u = 0 with a frozen a(x): a non-conservative product alone.
struct Transport {
  static constexpr std::array variables{"u", "a"};
  static constexpr bool is_frozen(int variable) { return variable == 1; }

  template <class T>
  std::array<T, 2> nonconservative_product(const std::array<T, 2>& u, const std::array<T, 2>& du,
                                           int /*direction*/) const {
    return {u[1] * du[0], T(0)};
  }
  template <class T>
  aderz4::Speeds<T> speeds(const std::array<T, 2>& u, int /*direction*/) const {
    return {u[1], u[1]};
  }
};

/// Shallow water of depth h over a frozen bottom b, with g = 1: a flux and the product h ∇b.
struct ShallowWater {
  static constexpr std::array variables{"h", "hu", "hv", "b"};
  static constexpr bool is_frozen(int variable) { return variable == 3; }

  template <class T>
  std::array<T, 4> flux(const std::array<T, 4>& u, int direction) const {
    const T velocity = u[1 + direction] / u[0];
    std::array<T, 4> f{u[1 + direction], u[1] * velocity, u[2] * velocity, T(0)};
    f[1 + direction] += u[0] * u[0] / 2;
    return f;
  }
  template <class T>
  std::array<T, 4> nonconservative_product(const std::array<T, 4>& u, const std::array<T, 4>& du,
                                           int direction) const {
    std::array<T, 4> product{};
    product[1 + direction] = u[0] * du[3];
    return product;
  }
  template <class T>
  aderz4::Speeds<T> speeds(const std::array<T, 4>& u, int direction) const {
    using std::sqrt;
    const T velocity = u[1 + direction] / u[0];
    return {velocity - sqrt(u[0]), velocity + sqrt(u[0])};
  }
};

/// ∂_t u = u²: a source alone. Its solution 1/(1/u₀ − t) ends at t = 1/u₀.
struct Runaway {
  static constexpr std::array variables{"calm", "u"};

  template <class T>
  std::array<T, 2> source(const std::array<T, 2>& u) const {
    return {T(0), u[1] * u[1]};
  }
  template <class T>
  aderz4::Speeds<T> speeds(const std::array<T, 2>& /*u*/, int /*direction*/) const {
    return {T(0), T(0)};
  }
};
