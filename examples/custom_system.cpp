// A system and a boundary condition of one's own: sound that rings in a box with rigid walls.
#include "support/example.hpp"

using namespace examples;

namespace {

/// ∂_t p + c² ∇·v = 0 and ∂_t v + ∇p = 0. T is a number, or a SIMD batch of them.
struct Acoustics {
  static constexpr std::array variables{"p", "vx", "vy"};
  double sound_speed = 1;

  template <class T>
  std::array<T, 3> flux(const std::array<T, 3>& u, int direction) const {
    std::array<T, 3> f{};
    f[0] = sound_speed * sound_speed * u[1 + direction];
    f[1 + direction] = u[0];
    return f;
  }

  template <class T>
  Speeds<T> speeds(const std::array<T, 3>& /*u*/, int /*direction*/) const {
    return {T(-sound_speed), T(sound_speed)};
  }
};

using AcousticState = StateOf<Acoustics, double>;

/// Outside is the mirror image of inside.
AcousticState rigid_wall(const BoundaryPoint<Acoustics>& point) {
  AcousticState outside = point.inside;
  outside[1 + direction_of(point.side)] *= -1;
  return outside;
}

/// The mode of the box with one wavelength each way.
struct StandingWave {
  Mesh<2> box;
  double sound_speed;

  AcousticState operator()(const Vector<double>& x, double t) const {
    const double kx = 2 * pi<double>() / (box.upper[0] - box.lower[0]);
    const double ky = 2 * pi<double>() / (box.upper[1] - box.lower[1]);
    const double omega = sound_speed * std::hypot(kx, ky);
    const double a = kx * (x[0] - box.lower[0]);
    const double b = ky * (x[1] - box.lower[1]);
    return {std::cos(a) * std::cos(b) * std::cos(omega * t),
            kx / omega * std::sin(a) * std::cos(b) * std::sin(omega * t),
            ky / omega * std::cos(a) * std::sin(b) * std::sin(omega * t)};
  }
};

double pressure(const AcousticState& u) { return u[0]; }

void custom_system(Run& run) {
  const auto mesh =
      read_mesh<2>(run.parameters(), {.lower = {0, 0}, .upper = {1, 1}, .cells = {16, 16}});
  const Acoustics system{
      run.parameters().get("problem.sound_speed", 1.0, "sound speed", above(0.0))};
  const StandingWave wave{mesh, system.sound_speed};
  run.finish_parameters<Acoustics>(
      mesh, {.degree = 3, .end_time = 5, .output_every = 0.1, .fields_stride = 5});

  dispatch_degree<2>(run, [&]<int N>() {
    AderDGSolver<Acoustics, N, 2, Rusanov, NoLimiter> solver{system, mesh, &rigid_wall,
                                                             run.settings()};
    solver.initialize(wave);
    run.evolve(solver, [&] { record_errors(run, solver, wave, "p", pressure); });
    record_profile(run, solver, wave, "p", pressure);
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("custom_system", "Acoustics, defined outside the library.", argc, argv,
                      custom_system);
}
