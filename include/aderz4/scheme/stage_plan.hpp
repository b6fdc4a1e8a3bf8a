// A predictor's tableau, as the kernel follows it: without its zeros, and with as few stored rates
// as it needs at a time.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/predictors.hpp>

#include <array>
#include <span>
#include <utility>

namespace aderz4::detail {

inline constexpr int max_rate_terms = 12;

/// u + Δt Σ_k weight[k] R(slot[k])
template <class Real>
struct RateSum {
  int terms = 0;
  std::array<int, max_rate_terms> slot{};
  std::array<Real, max_rate_terms> weight{};
};

template <class Real, int Stages>
struct StagePlan {
  struct Stage {
    int slot = 0;  ///< of its rate
    /// Its place among the stages with b ≠ 0, which are the nodes in time; or −1.
    int node = -1;
    /// The state of the next stage. After the last, the mean state Σ b_i q_i.
    RateSum<Real> next{};
  };

  std::array<Stage, Stages> stages{};
  RateSum<Real> update{};
  int slots = 0;
  int most_terms = 0;
  int times = 0;
  Row<Real> time_nodes{};
  Row<Real> time_weights{};
};

/// a, followed by the weights of the mean state and those of the update.
constexpr auto rate_weights(const Tableau& tableau, bool with_mean) {
  std::array<StageWeights, max_stages + 2> rows{};
  for (int i = 0; i < tableau.stages; ++i) {
    rows[i] = tableau.a[i];
    for (int j = 0; j < i && with_mean; ++j) {
      rows[tableau.stages][j] += tableau.b[i] * tableau.a[i][j];
    }
  }
  rows[tableau.stages + 1] = tableau.b;
  return rows;
}

template <class Real, class Predictor, int N>
constexpr auto make_stage_plan() {
  constexpr Tableau tableau = Predictor::tableau(N);
  constexpr int count = tableau.stages;
  const auto rows = rate_weights(tableau, !Predictor::solves_faces_at_each_stage);
  StagePlan<Real, count> plan;
  const auto sum_of = [&](int row) {
    RateSum<Real> sum;
    for (int j = 0; j < count; ++j) {
      if (rows[row][j] != 0) {
        sum.slot[sum.terms] = plan.stages[j].slot;
        sum.weight[sum.terms++] = static_cast<Real>(rows[row][j]);
      }
    }
    plan.most_terms = max(plan.most_terms, sum.terms);
    return sum;
  };
  std::array<int, count> read_until{};  // by slot: the last row that reads it
  for (int i = 0; i < count; ++i) {
    auto& stage = plan.stages[i];
    while (read_until[stage.slot] > i) {
      ++stage.slot;
    }
    plan.slots = max(plan.slots, stage.slot + 1);
    Wide time = 0;
    for (int k = 0; k < count + 2; ++k) {
      read_until[stage.slot] = rows[k][i] != 0 ? k : read_until[stage.slot];
      time += k < i ? rows[i][k] : 0;
    }
    stage.next = sum_of(i + 1);
    if (tableau.b[i] != 0) {
      stage.node = plan.times++;
      plan.time_nodes[stage.node] = static_cast<Real>(time);
      plan.time_weights[stage.node] = static_cast<Real>(tableau.b[i]);
    }
  }
  plan.update = sum_of(count + 1);
  return plan;
}

template <class Real, class Predictor, int N>
inline constexpr auto stage_plan = make_stage_plan<Real, Predictor, N>();

/// One chunk of a RateSum, for the listed variables. The slots lie `stride` chunks apart.
template <int Terms, class Batch, std::size_t Size, class Real>
ADERZ4_KERNEL void add_rates(const RateSum<Real>& sum, Real dt, const std::array<Batch, Size>& u,
                             const std::array<Batch, Size>* rates, int stride,
                             std::span<const int> variables,
                             std::array<Batch, Size>& __restrict out) {
  std::array<Batch, Terms> weight;
  std::array<const Batch*, Terms> rate;
  unroll<Terms>([&](int k) {
    weight[k] = Batch(dt * sum.weight[k]);
    rate[k] = rates[sum.slot[k] * stride].data();
  });
  for (const int v : variables) {
    Batch change = weight[0] * rate[0][v];
    unroll<Terms - 1>([&](int k) { change = multiply_add(weight[k + 1], rate[k + 1][v], change); });
    out[v] = u[v] + change;  // rounded once at the size of u
  }
}

/// By the number of terms, less one.
template <class Batch, std::size_t Size, int... Less>
constexpr auto list_rate_adders(std::integer_sequence<int, Less...> /*counts*/) {
  return std::array{&add_rates<Less + 1, Batch, Size, aderz4::RealOf<Batch>>...};
}

}  // namespace aderz4::detail
