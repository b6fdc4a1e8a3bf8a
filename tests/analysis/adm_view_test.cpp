#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/slice.hpp"

using namespace aderz4;

namespace {

constexpr auto reordered_table =
    variable_table(TensorVariable<TensorIndices::symmetric_ij>{"twice_K"},
                   TensorVariable<TensorIndices::k_symmetric_ij>{"dgamma"},
                   TensorVariable<TensorIndices::symmetric_ij>{"gamma"}, TensorVariable{"alpha"});

/// A slice in other variables than Z4's, and in another order.
struct Reordered : DeclaredVariables<reordered_table> {
  template <class T>
  struct Reader {
    const std::array<T, 31>& u;

    SymmetricTensor<T> at(int first, double factor) const {
      SymmetricTensor<T> tensor;
      for (int k = 0; k < 6; ++k) {
        tensor.components[k] = factor * u[first + k];
      }
      return tensor;
    }
    T lapse() const { return u[30]; }
    SymmetricTensor<T> metric() const { return at(24, 1); }
    SymmetricTensor<T> extrinsic_curvature() const { return at(0, 0.5); }
    SymmetricTensor<T> half_metric_gradient(int k) const { return at(6 + 6 * k, 0.5); }
  };

  template <class T>
  static auto adm(const std::array<T, 31>& u) {
    return AdmView(Reader<T>{u});
  }

  template <concepts::Spacetime Spacetime>
  std::array<double, 31> state_of(const Spacetime& given, const Vector<double>& x, double t) const {
    const MovingSlice<double> slice = moving_slice(given, x, t);
    std::array<double, 31> u{};
    for (int n = 0; n < 6; ++n) {
      u[n] = 2 * slice.extrinsic_curvature.components[n];
      u[24 + n] = slice.metric.spatial.components[n];
      for (int k = 0; k < 3; ++k) {
        u[6 + 6 * k + n] = slice.gradient[k].spatial.components[n];
      }
    }
    u[30] = slice.metric.lapse;
    return u;
  }
};

}  // namespace

static_assert(concepts::HasSpacetime<Reordered> && concepts::HasSpacetime<CowlingEuler<>>);
static_assert(!concepts::HasSpacetime<RelativisticEuler<>>);

TEST_CASE("A table gives each component its name and its parity") {
  CHECK(std::string(Reordered::variables[1]) == "twice_K12");
  CHECK(std::string(Reordered::variables[6 + 6 + 2]) == "dgamma213");
  CHECK(std::array{Reordered::parity(1, 0), Reordered::parity(1, 1), Reordered::parity(1, 2)} ==
        std::array{-1, -1, 1});
  CHECK(Reordered::parity(6, 0) == -1);
  CHECK(Reordered::parity(30, 0) == 1);
}

TEST_CASE("Horizons, Psi4 and the lapse's minima read any layout through the 3+1 view") {
  const Mesh<3> octant{{0, 0, 0}, {4, 4, 4}, {8, 8, 8}, Box<3>{{-1, -1, -1}, {1, 1, 1}}};
  const Slice<5, Reordered> hole(octant, KerrSchild{.mass = 1.25});
  const auto horizon = find_horizon(hole, Surface::sphere({}, 3));
  REQUIRE(horizon);
  CHECK_NEAR(horizon->mass(), 1.25, 1e-5);

  const Mesh<3> cube{{0, 0, 0}, {4, 4, 4}, {4, 4, 4}};
  const TeukolskyWave wave{1e-3, 3, 1.5, SymmetricTensor<double>::diagonal(1, -1, 0)};
  const Vector<double> x{1.3, 2.2, 0.7};
  const std::complex<double> expected = psi4(Slice<5>(cube, wave), x);
  REQUIRE(std::abs(expected) > 1e-6);
  CHECK(std::abs(psi4(Slice<5, Reordered>(cube, wave), x) / expected - 1.0) < 1e-9);

  const BrillLindquist puncture{.punctures = {{1, {2.1, 1.9, 2.3}}}, .lapse_power = 2};
  const auto minima = lapse_minima(Slice<5, Reordered>(cube, puncture), 0.5);
  REQUIRE(minima.size() == 1);
  CHECK(std::hypot(minima[0][0] - 2.1, minima[0][1] - 1.9, minima[0][2] - 2.3) < 0.3);
}
