// A predictor's tableau, as the kernel follows it: without its zeros, and with as few stored rates
// as it needs at a time.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/lagrange.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/predictors.hpp>

#include <array>
#include <span>
#include <utility>

namespace aderz4::detail {

inline constexpr int max_rate_terms = 12;
inline constexpr int max_factor = 3;  ///< of refinement

/// u + Δt Σ_k weight[k] R(slot[k])
template <class Real>
struct RateSum {
  int terms = 0;
  std::array<int, max_rate_terms> slot{};
  std::array<Real, max_rate_terms> weight{};
};

template <class Real, int Stages, int Times>
struct StagePlan {
  static constexpr int times = Times;

  struct Stage {
    RateSum<Real> state{};
    int slot = 0;  ///< of its rate
    Real weight = 0;
  };

  std::array<Stage, Stages> stages{};
  /// The states at the nodes in time, and then the state at the end.
  std::array<RateSum<Real>, Times + 1> results{};
  /// The states at the nodes in time of each of a finer level's steps, by their count less one.
  std::array<std::array<RateSum<Real>, std::size_t{max_factor} * Times>, max_factor> finer{};
  bool is_continuous = false;
  int slots = Times;
  int most_terms = 0;  ///< of a stage
};

/// c_i = Σ_j a_ij
constexpr Wide time_of_stage(const Tableau& tableau, int i) {
  Wide time = 0;
  for (int j = 0; j < i; ++j) {
    time += tableau.a[i][j];
  }
  return time;
}

/// The weights of the rates in the state at a Gauss node in time. That state is the stages'
/// projection on polynomials: Σ_i b_i φ(c_i) q_i / w, with the node's φ and w. Its k-th moment is
/// right to order N + 1 − k, and is met by terms of order k, so means over the step keep N + 1.
constexpr StageWeights weights_at_node(const Tableau& tableau, int node) {
  const Quadrature& rule = gauss_legendre[tableau.times];
  StageWeights weights{};
  for (int i = 0; i < tableau.stages; ++i) {
    const Wide time = time_of_stage(tableau, i);
    const Wide share = tableau.b[i] * lagrange_values(rule.points, rule.nodes, time)[node];
    for (int j = 0; j < i; ++j) {
      weights[j] += share / rule.weights[node] * tableau.a[i][j];
    }
  }
  return weights;
}

/// The weights of the rates in the state at any time: the integral of the polynomial through those
/// that end the step. Stages at the same time share its value by their b.
constexpr StageWeights weights_at_time(const Tableau& tableau, Wide end) {
  Row<Wide> times{};
  Row<Wide> totals{};
  std::array<int, max_stages> place{};
  int count = 0;
  for (int i = 0; i < tableau.stages; ++i) {
    if (tableau.b[i] != 0) {
      const Wide time = time_of_stage(tableau, i);
      count += count == 0 || time != times[count - 1] ? 1 : 0;
      place[i] = count - 1;
      times[place[i]] = time;
      totals[place[i]] += tableau.b[i];
    }
  }
  const Row<Wide> integrals = lagrange_integrals(count, times, end);
  StageWeights weights{};
  for (int i = 0; i < tableau.stages; ++i) {
    weights[i] = tableau.b[i] / totals[place[i]] * integrals[place[i]];
  }
  return weights;
}

template <class Real, class Predictor, int N>
constexpr auto make_stage_plan() {
  constexpr Tableau tableau = Predictor::tableau(N);
  constexpr int count = tableau.stages;
  std::array<StageWeights, count + tableau.times + 1> rows{};
  for (int i = 0; i < count + tableau.times; ++i) {
    rows[i] = i < count ? tableau.a[i] : weights_at_node(tableau, i - count);
  }
  rows.back() = tableau.b;

  StagePlan<Real, count, tableau.times> plan{.is_continuous = tableau.is_continuous};
  const auto sum_of = [&](const StageWeights& row) {
    RateSum<Real> sum;
    for (int j = 0; j < count; ++j) {
      if (row[j] != 0) {
        sum.slot[sum.terms] = plan.stages[j].slot;
        sum.weight[sum.terms++] = static_cast<Real>(row[j]);
      }
    }
    return sum;
  };
  std::array<int, count> read_until{};  // by slot: the last row that reads it
  for (int i = 0; i < count; ++i) {
    auto& stage = plan.stages[i];
    stage = {.state = sum_of(rows[i]), .weight = static_cast<Real>(tableau.b[i])};
    while (read_until[stage.slot] > i) {
      ++stage.slot;
    }
    for (int k = 0; k < static_cast<int>(rows.size()); ++k) {
      read_until[stage.slot] = rows[k][i] != 0 ? k : read_until[stage.slot];
    }
    plan.slots = max(plan.slots, stage.slot + 1);
    plan.most_terms = max(plan.most_terms, stage.state.terms);
  }
  for (int k = 0; k <= tableau.times; ++k) {
    plan.results[k] = sum_of(rows[count + k]);
  }
  for (int steps = 1; steps <= max_factor && plan.is_continuous; ++steps) {
    for (int k = 0; k < steps * tableau.times; ++k) {
      const Wide node = gauss_legendre[tableau.times].nodes[k % tableau.times];
      const int before = k / tableau.times;
      plan.finer[steps - 1][k] = sum_of(weights_at_time(tableau, (before + node) / steps));
    }
  }
  return plan;
}

template <class Real, class Predictor, int N>
inline constexpr auto stage_plan = make_stage_plan<Real, Predictor, N>();

/// One chunk of a RateSum, with its weights in registers. The slots lie `stride` chunks apart.
template <int Terms, class Batch, std::size_t Size>
struct RateAdder {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = std::array<Batch, Size>;

  std::array<Batch, Terms> weight;
  std::array<const Batch*, Terms> rate;

  ADERZ4_INLINE RateAdder(const RateSum<Real>& sum, Real dt, const Chunk* rates, int stride) {
    unroll<Terms>([&](int k) {
      weight[k] = Batch(dt * sum.weight[k]);
      rate[k] = rates[sum.slot[k] * stride].data();
    });
  }

  ADERZ4_INLINE Batch operator()(const Chunk& u, int v) const {
    Batch change = weight[0] * rate[0][v];
    unroll<Terms - 1>([&](int k) { change = multiply_add(weight[k + 1], rate[k + 1][v], change); });
    return u[v] + change;  // rounded once at the size of u
  }

  ADERZ4_KERNEL static void run(const RateSum<Real>& sum, Real dt, const Chunk& u,
                                const Chunk* rates, int stride, std::span<const int> variables,
                                Chunk& __restrict out) {
    const RateAdder add(sum, dt, rates, stride);
    for (const int v : variables) {
      out[v] = add(u, v);
    }
  }
};

/// By the number of terms, less one.
template <class Batch, std::size_t Size, int... Less>
constexpr auto list_rate_adders(std::integer_sequence<int, Less...> /*counts*/) {
  return std::array{&RateAdder<Less + 1, Batch, Size>::run...};
}

}  // namespace aderz4::detail
