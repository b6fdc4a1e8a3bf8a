#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/basis/subcells.hpp>
#include <aderz4/core/unroll.hpp>

#include <numeric>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace aderz4::detail;

TEST_CASE("Subcell means of a polynomial are exact and give it back, and any fit conserves") {
  Random random(2);
  unroll<max_degree>([&](auto k) {
    constexpr int N = decltype(k)::value + 1;
    constexpr int parts = subcell_count(N);
    CAPTURE(N);
    const auto& [P, R] = subcell_operators<double, N>;
    const auto& basis = nodal_basis<double, N>;
    const auto rough = random.array<parts>(1);
    std::array<double, parts> means{};
    double excess = 0;
    for (int i = 0; i < parts; ++i) {
      for (int j = 0; j <= N; ++j) {
        means[i] += P[i][j] * std::pow(basis.nodes[j], N);
        excess += basis.weights[j] * R[j][i] * rough[i];
      }
      excess -= rough[i] / parts;
      CHECK_NEAR(means[i],
                 (std::pow(i + 1, N + 1) - std::pow(i, N + 1)) / (N + 1) / std::pow(parts, N),
                 1e-14);
    }
    CHECK_NEAR(excess, 0, 1e-14);
    for (int j = 0; j <= N; ++j) {
      CHECK_NEAR(std::inner_product(means.begin(), means.end(), R[j].begin(), 0.0),
                 std::pow(basis.nodes[j], N), 1e-14);
    }
  });
}
