// A finite-volume cell's polynomial in space and time, and the points at which it is read.
#pragma once

#include <aderz4/core/index.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <array>
#include <span>

namespace aderz4::detail {

/// The terms of total degree below `Order` in ξ ∈ [−½, ½]^Dim and τ ∈ [0, 1], and at order 4 also
/// each ξ_d⁴. Those without τ come first. They are products of Legendre's polynomials, so only the
/// first has a mean. The others are monomials.
template <int Dim, int Order>
class Expansion {
 public:
  struct Term {
    Index<Dim> powers{};
    int tau = 0;

    constexpr int degree() const {
      int total = 0;
      for (const int power : powers) {
        total += power;
      }
      return total;
    }
    constexpr bool operator==(const Term&) const = default;
  };

 private:
  static constexpr int most_powers = power(5, Dim);

  struct Table {
    std::array<Term, std::size_t{Order} * most_powers> terms{};
    std::array<std::array<int, most_powers>, Order> places{};
    int count = 0;
  };

  static constexpr Table table = [] {
    Table all;
    for (int k = 0; k < Order * 5 * most_powers; ++k) {
      const int number = k % most_powers;
      Term term{.tau = k / (5 * most_powers)};
      bool is_quartic = false;
      for (int d = 0; d < Dim; ++d) {
        term.powers[d] = number / power(5, d) % 5;
        is_quartic = is_quartic || term.powers[d] == 4;
      }
      if (term.degree() == k / most_powers % 5 &&
          (term.degree() + term.tau < Order || (Order == 4 && term.tau == 0 && is_quartic))) {
        all.places[term.tau][number] = all.count;
        all.terms[all.count++] = term;
      }
    }
    return all;
  }();

 public:
  static constexpr int terms = table.count;
  static constexpr Term term(int k) { return table.terms[k]; }

  /// The place of ξ_d^p ξ_e^q τ^tau.
  static constexpr int place(int tau, int d = 0, int p = 0, int e = 0, int q = 0) {
    constexpr std::array stride{1, 5, 25};
    return table.places[tau][p * stride[d] + q * stride[e]];
  }
  static constexpr int slope(int d) { return place(0, d, 1); }
  static constexpr int curvature(int d) { return place(0, d, 2); }
  static constexpr int mixed(int d, int e) { return place(0, d, 1, e, 1); }
  /// The place of ξ_1 ξ_2 ξ_3.
  static constexpr int triple = Dim == 3 ? table.places[0][31 % most_powers] : 0;
  static constexpr int space_terms = table.places[1][0];
  static constexpr int rate = space_terms;

  using Weights = std::array<double, terms>;

  struct Point {
    std::array<double, Dim> xi{};
    double tau = 0;
  };

  static constexpr Point along(int d, double xi, double tau = 0) {
    Point point{.tau = tau};
    point.xi[d] = xi;
    return point;
  }

  /// The value of each term, or its derivative along a direction.
  static constexpr Weights value_at(Point p, int direction = -1) {
    Weights w{};
    for (int k = 0; k < terms; ++k) {
      w[k] = factor(term(k).tau, false, p.tau, false);
      for (int d = 0; d < Dim; ++d) {
        w[k] *= factor(term(k).powers[d], term(k).tau == 0, p.xi[d], d == direction);
      }
    }
    return w;
  }

  // The rule on a face. At order 2 it is the midpoint. At order 3 it is Radau's in time: the centre
  // at τ = 0, and at τ = ⅔ a pair of points along each of the face's directions. At order 4 it is a
  // pair along each of those and along τ.
  static constexpr int face_points = std::array{1, max(2, 2 * Dim - 1), 2 * Dim}[Order - 2];

  static constexpr double face_weight(int point) {
    if (Order != 3) {
      return 1.0 / face_points;
    }
    return point == 0 ? 0.25 : 0.75 / (face_points - 1);
  }

  /// The points of the lower face, and then those of the upper one.
  static constexpr auto traces_along(int d) {
    constexpr std::array radau{0.0, 1.0 / 3, 0.47140452079103168};  // √((Dim − 1)/9)
    constexpr std::array gauss{0.28867513459481288, 0.40824829046386302, 0.5};  // √(Dim/12)
    std::array<Weights, std::size_t{2} * face_points> rows{};
    for (int row = 0; row < 2 * face_points; ++row) {
      const int point = row % face_points;
      const int sign = point % 2 == 0 ? 1 : -1;
      Point p = along(d, row < face_points ? -0.5 : 0.5, Order == 3 ? 0 : 0.5);
      if (Order == 3 && point > 0) {
        p.tau = 2.0 / 3;
        p.xi[(d + (point + 1) / 2) % Dim] += sign * radau[Dim - 1];
      } else if (Order == 4) {
        (point < 2 ? p.tau : p.xi[(d + point / 2) % Dim]) += sign * gauss[Dim - 1];
      }
      rows[row] = value_at(p);
    }
    return rows;
  }

  /// The mean of each term at τ = 0 in a box, which Simpson's rule has but for the quartics.
  static constexpr Weights mean_in(const std::array<double, Dim>& centre, double width) {
    Weights w{};
    for (int k = 0; k < space_terms; ++k) {
      w[k] = 1;
      for (int d = 0; d < Dim; ++d) {
        const int p = term(k).powers[d];
        const auto at = [&](double offset) {
          return factor(p, true, centre[d] + offset * width, false);
        };
        w[k] *= (at(-0.5) + 4 * at(0) + at(0.5)) / 6 -
                (p == 4 ? width * width * width * width / 120 : 0);
      }
    }
    return w;
  }

 private:
  /// x^p or Legendre's polynomial that begins with it, or the derivative.
  static constexpr double factor(int p, bool is_legendre, double x, bool is_derivative) {
    constexpr std::array<std::array<double, 3>, 5> legendre{
        {{1}, {1}, {1, -1.0 / 12}, {1, -3.0 / 20}, {1, -3.0 / 14, 3.0 / 560}}};
    double total = 0;
    for (int n = p; n >= (is_legendre ? 0 : p); n -= 2) {
      double monomial = is_derivative ? n : 1;
      for (int i = is_derivative ? 1 : 0; i < n; ++i) {
        monomial *= x;
      }
      total += legendre[p][(p - n) / 2] * monomial;
    }
    return total;
  }
};

template <class Terms, int Direction>
inline constexpr auto trace_rows = Terms::traces_along(Direction);

/// out[r][v] = Σ_k Rows[r][k] · terms[k][v] for the listed variables, times factors[r] if they are
/// given. Zeros cost nothing. The table comes by reference: by value, g++ 12 mistakes some tables
/// for others.
template <const auto& Rows, class Chunk, class... Factors>
ADERZ4_KERNEL void evaluate_expansion(const Chunk* __restrict terms, std::span<const int> variables,
                                      Chunk* __restrict out, Factors... factors) {
  using Batch = typename Chunk::value_type;
  for (const int v : variables) {
    unroll<Rows.size()>([&](int r) {
      Batch total = constant<Batch>(-0.0);
      unroll<Rows[0].size()>([&](int k) {
        if (Rows[r][k] != 0) {
          total += constant<Batch>(Rows[r][k]) * terms[k][v];
        }
      });
      out[r][v] = (total * ... * factors[r]);
    });
  }
}

}  // namespace aderz4::detail
