// Where a finite-volume predictor samples the rate R of its polynomial, and how those samples give
// the terms in τ and the mean of the sources.
#pragma once

#include <aderz4/scheme/finite_volumes/expansion.hpp>

#include <array>

namespace aderz4::detail {

/// The terms in τ^n follow from samples that know those below τ^n. All differences are central, so
/// the plan has the symmetries of the cell.
template <int Dim, int Order>
struct SamplingPlan {
  using Terms = Expansion<Dim, Order>;
  using Point = typename Terms::Point;
  static constexpr int corners = Dim == 1 ? 0 : 1 << Dim;
  static constexpr int samples = std::array{2, 3 + 2 * Dim, 6 + 4 * Dim + corners}[Order - 2];
  using Weights = std::array<double, samples>;

  struct Sample {
    Point point{};
    int known = 0;  ///< the highest power of τ that it reads
  };

  /// A term is Δt times a weighted sum of rates.
  struct Rule {
    int term = 0;
    int after = 0;  ///< the sample after which it is set
    Weights weights{};
  };

  std::array<Sample, samples> points{};
  std::array<Rule, Terms::terms - Terms::space_terms + (Order == 4 ? 1 : 0)> rules{};
  Weights volume{};  ///< of the samples of S − B·∇u, for its mean over the cell and the step
  int rate_samples = 0;  ///< the first ones; the others serve only that mean

  constexpr SamplingPlan() {
    const int start = add({}, 0);
    if constexpr (Order == 2) {
      set(Terms::rate, {{start, 1}});
      rate_samples = count_;
      volume[add({.tau = 0.5}, 1)] = 1;
    } else if constexpr (Order == 3) {
      plan_third_order(start);
    } else {
      plan_fourth_order(start);
    }
  }

 private:
  struct Share {
    int sample;
    double weight;
  };

  constexpr int add(Point point, int known) {
    points[count_] = {point, known};
    return count_++;
  }

  /// Adds the samples at ξ_d = ∓¼, and gives the first.
  constexpr int add_pairs(double tau, int known) {
    for (int side = 0; side < 2 * Dim; ++side) {
      add(Terms::along(side / 2, side % 2 == 0 ? -0.25 : 0.25, tau), known);
    }
    return count_ - 2 * Dim;
  }

  constexpr Rule& set(int term, std::initializer_list<Share> shares) {
    Rule& rule = rules[rule_count_++];
    rule = {term, count_ - 1};
    for (const Share& share : shares) {
      rule.weights[share.sample] = share.weight;
    }
    return rule;
  }

  /// The mean over the cell exceeds the value at its centre by ⅔ of each second difference.
  constexpr void add_curvature(int centre, int pairs) {
    for (int side = 0; side < 2 * Dim; ++side) {
      volume[pairs + side] += 2.0 / 3;
      volume[centre] -= 2.0 / 3;
    }
  }

  constexpr void plan_third_order(int start) {
    const int pairs = add_pairs(0, 0);
    set(Terms::rate, {{start, 1}});
    for (int d = 0; d < Dim; ++d) {
      set(Terms::place(1, d, 1), {{pairs + 2 * d, -2}, {pairs + 2 * d + 1, 2}});
    }
    const int middle = add({.tau = 0.5}, 1);
    set(Terms::place(2), {{middle, 1}, {start, -1}});
    rate_samples = count_;
    volume[start] = 0.25;  // Radau's rule
    volume[add({.tau = 2.0 / 3}, 2)] = 0.75;
    add_curvature(start, pairs);
  }

  constexpr void plan_fourth_order(int start) {
    const int pairs = add_pairs(0, 0);
    const int first_corner = count_;
    for (int corner = 0; corner < corners; ++corner) {
      Point point;
      for (int d = 0; d < Dim; ++d) {
        point.xi[d] = (corner >> d) % 2 == 0 ? -0.25 : 0.25;
      }
      add(point, 0);
    }
    set(Terms::rate, {{start, 1}});
    for (int d = 0; d < Dim; ++d) {
      set(Terms::place(1, d, 1), {{pairs + 2 * d, -2}, {pairs + 2 * d + 1, 2}});
      set(Terms::place(1, d, 2), {{pairs + 2 * d, 8}, {start, -16}, {pairs + 2 * d + 1, 8}});
      for (int e = 0; e < d; ++e) {
        Rule& rule = set(Terms::place(1, d, 1, e, 1), {});
        for (int k = first_corner; k < count_; ++k) {
          rule.weights[k] = 256 * points[k].point.xi[d] * points[k].point.xi[e] / corners;
        }
      }
    }

    const int guess = add({.tau = 0.5}, 1);
    const int later = add_pairs(0.5, 1);
    set(Terms::place(2), {{guess, 1}, {start, -1}});
    for (int side = 0; side < 2 * Dim; side += 2) {
      set(Terms::place(2, side / 2, 1),
          {{later + side, -2}, {later + side + 1, 2}, {pairs + side, 2}, {pairs + side + 1, -2}});
    }

    const int middle = add({.tau = 0.5}, 2);
    const int end = add({.tau = 1}, 2);
    set(Terms::place(2), {{start, -1.5}, {middle, 2}, {end, -0.5}});
    set(Terms::place(3), {{start, 2.0 / 3}, {middle, -4.0 / 3}, {end, 2.0 / 3}});
    rate_samples = count_;
    for (const double offset : {-0.28867513459481288, 0.28867513459481288}) {  // Gauss's rule
      volume[add({.tau = 0.5 + offset}, 3)] = 0.5;
    }
    add_curvature(guess, later);
  }

  int count_ = 0;
  int rule_count_ = 0;
};

template <int Dim, int Order>
inline constexpr SamplingPlan<Dim, Order> sampling_plan{};

/// The terms that a sample reads, or their derivatives along a direction.
template <int Dim, int Order>
constexpr auto sample_row(int sample, int direction = -1) {
  using Terms = Expansion<Dim, Order>;
  const auto [point, known] = sampling_plan<Dim, Order>.points[sample];
  auto row = Terms::value_at(point, direction);
  for (int k = 0; k < Terms::terms; ++k) {
    row[k] = Terms::term(k).tau > known ? 0 : row[k];
  }
  return row;
}

template <int Dim, int Order, int Sample>
inline constexpr auto value_row = std::to_array({sample_row<Dim, Order>(Sample)});

template <int Dim, int Order, int Sample>
inline constexpr auto slope_rows = [] {
  std::array<typename Expansion<Dim, Order>::Weights, Dim> rows{};
  for (int d = 0; d < Dim; ++d) {
    rows[d] = sample_row<Dim, Order>(Sample, d);
  }
  return rows;
}();

/// A variable that no face reads is a parabola in space, and for the last samples linear in time.
template <int Dim, int Order, int Sample>
inline constexpr auto parabola_row = [] {
  using Terms = Expansion<Dim, Order>;
  auto rows = value_row<Dim, Order, Sample>;
  for (int k = 0; k < Terms::terms; ++k) {
    const bool is_read = k < Terms::space_terms
                             ? Terms::term(k).degree() <= 2
                             : k == Terms::rate && Sample >= sampling_plan<Dim, Order>.rate_samples;
    rows[0][k] = is_read ? rows[0][k] : 0;
  }
  return rows;
}();

template <int Dim, int Order, int Rule>
inline constexpr auto rule_row = std::to_array({sampling_plan<Dim, Order>.rules[Rule].weights});

template <int Dim, int Order>
inline constexpr auto volume_row = std::to_array({sampling_plan<Dim, Order>.volume});

}  // namespace aderz4::detail
