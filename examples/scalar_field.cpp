// Matter of one's own: a lump of a Klein–Gordon field, coupled to Z4, disperses or collapses.
#include "support/octant.hpp"
using namespace examples;
using namespace aderz4::tensors;

/// ψ = 1 + M/2ρ, with ρ² = r² + a², solves the constraints with φ = 0 and the Π of `state_of`.
struct Lump {
  double M, a;
  auto rho(const auto& x) const { return sqrt(dot(x, x) + a * a); }
  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& /*t*/) const {
    const T gamma = pow(1 + M / 2 / rho(x), 4);
    return {T(1), {}, SymmetricTensor<T>::diagonal(gamma, gamma, gamma)};
  }
};

constexpr auto slots = variable_table(TensorVariable{"phi"}, TensorVariable{"Pi"},
                                      TensorVariable<TensorIndices::i>{"Phi"});

/// □φ = m²φ in u = (φ, Π, Φ_i), with Π = −(∂_t φ − β^k ∂_k φ)/α and Φ_i = ∂_i φ.
struct KleinGordon : DeclaredVariables<slots> {
  double m_squared;
  template <class T>
  StressEnergy<T> stress_energy(const auto& adm, const std::array<T, 5>& u) const {
    const Vector<T> Phi{u[2], u[3], u[4]};
    const T p = (u[1] * u[1] - dot(Phi, adm.raise(Phi)) - m_squared * u[0] * u[0]) / 2;
    return {u[1] * u[1] - p, vector_of([&](int i) { return u[1] * Phi[i]; }),
            symmetric_of([&](int i, int j) { return Phi[i] * Phi[j] + p * adm.metric()(i, j); })};
  }
  template <class T>
  std::array<T, 5> source(const auto& adm, const std::array<T, 5>& u) const {
    const Vector<T> up = adm.raise({u[2], u[3], u[4]});
    std::array<T, 5> s{-adm.lapse() * u[1],
                       adm.lapse() * (adm.mean_curvature() * u[1] + m_squared * u[0])};
    for_each_index([&](int k) {
      s[0] += adm.shift(k) * u[2 + k];
      s[1] += adm.lapse() * up[k] * (adm.traced_christoffel(k) - adm.acceleration(k));
      s[2 + k] = sum([&](int j) { return u[2 + j] * adm.shift_gradient(k, j); }) -
                 adm.lapse() * adm.acceleration(k) * u[1];
    });
    return s;
  }
  template <class State>
  State nonconservative_product(const auto& adm, const State& /*u*/, const State& du, int d) const {
    State b{{{}, adm.lapse() * adm.raise({du[2], du[3], du[4]})[d] - adm.shift(d) * du[1]}};
    for_each_index([&](int k) { b[2 + k] = -adm.shift(d) * du[2 + k]; });
    b[2 + d] += adm.lapse() * du[1];
    return b;
  }
  std::array<double, 5> state_of(auto /*adm*/, const Lump& l, const auto& x, double /*t*/) const {
    return {0, l.a * std::sqrt(1.5 * l.M / pi<double>()) * std::pow(l.rho(x) + l.M / 2, -2.5)};
  }
};

void scalar_field(Run& run) {
  using System = WithMatter<Z4<>, KleinGordon>;
  Parameters& keys = run.parameters();
  const Lump lump{keys.get("problem.mass", 0.2, "ADM mass M", above(0.0)),
                  keys.get("problem.width", 1.0, "a; below M/7.35 there is a horizon", above(0.0))};
  const KleinGordon matter{{}, keys.get("problem.m_squared", 1.0, "of the field", at_least(0.0))};
  const System system{Z4<>{read_z4(keys, {.kappa1 = 0.1, .c = 1})}, matter};
  const auto mesh = read_mesh(keys, cube_mesh(8, 8, /*octant=*/true));
  run.finish_parameters<System>(mesh, {.end_time = 4, .output_every = 0.5, .variables = {"phi"}});
  dispatch_degree<3>(run, [&]<int N>() {
    const auto boundaries = with_mirrors<Boundaries<System, 3>>(Dirichlet{lump}, mesh);
    AderDGSolver<System, N, 3> solver{system, mesh, boundaries, run.settings()};
    solver.initialize(lump);
    WaveRecorder waves{run, solver, {.radii = {3}}};
    run.evolve(solver, [&] {
      record_constraints(run, solver, [](const Vector<double>& x) { return dot(x, x) < 9; });
      record_horizons(run, solver, {Surface::sphere({}, lump.M)});
      waves.record(solver);
    });
  });
}

int main(int argc, char** argv) {
  return run_and_plot("scalar_field", "A scalar field with gravity.", argc, argv, scalar_field);
}
