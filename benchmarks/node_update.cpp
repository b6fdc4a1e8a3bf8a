// The cost of whole steps, per node update: all variables at one node, by one step.
#include <aderz4/aderz4.hpp>
#include <aderz4/io/csv_writer.hpp>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <limits>
#include <optional>
#include <string_view>
#include <type_traits>

#include "machine_peak.hpp"

using namespace aderz4;

namespace {

struct Case {
  const char* name;
  int degree;
  bool gamma_driver = false;
  bool black_hole = false;
  bool well_balanced = false;
  bool spacetime = true;
  bool fluid = false;
  bool limiter = false;
};

class Report {
 public:
  explicit Report(const std::optional<std::filesystem::path>& directory) {
    if (directory) {
      const auto path = *directory / "node_update.csv";
      if (std::filesystem::exists(path)) {
        throw InvalidInput(path.string() + " exists: choose another directory");
      }
      std::filesystem::create_directories(*directory);
      csv_.emplace(path);
    }
    std::printf("16 x 8 x 8 cells, double precision, %d SIMD lanes\n\n",
                detail::lanes<detail::BatchOf<double>>);
    std::printf(
        "N  case                         threads  core peak (GFlop/s)  ns per node update  "
        "peak-flops\n");
  }

  void add(const Case& which, int threads, double peak, double ns) {
    std::printf("%d  %-27s  %7d  %19.1f  %18.0f  %10.0f\n", which.degree, which.name, threads, peak,
                ns, ns * peak);
    std::fflush(stdout);
    if (csv_) {
      csv_->write({{"degree", which.degree},
                   {"gamma_driver", which.gamma_driver},
                   {"black_hole", which.black_hole},
                   {"well_balanced", which.well_balanced},
                   {"spacetime", which.spacetime},
                   {"fluid", which.fluid},
                   {"limiter", which.limiter},
                   {"threads", threads},
                   {"peak_gflops", peak},
                   {"ns_per_node_update", ns},
                   {"peak_flops", ns * peak}});
    }
  }

 private:
  std::optional<CsvWriter> csv_;
};

/// The solvers' steps and the peak are timed in turn, and each keeps its best, so that all of them
/// see the same machine.
template <class... Solvers>
void measure(Report& report, const std::array<Case, sizeof...(Solvers)>& cases,
             Solvers&... solvers) {
  std::array<double, sizeof...(Solvers)> best{};
  best.fill(std::numeric_limits<double>::max());
  double peak = 0;
  for (double spent = 0; spent < 5.0 * best.size();) {
    const std::array seconds{benchmarks::seconds_for([&] { solvers.step(); })...};
    for (std::size_t k = 0; k < best.size(); ++k) {
      best[k] = std::min(best[k], seconds[k]);
      spent += seconds[k];
    }
    peak = std::max(peak, benchmarks::measure_peak());
  }
  const std::array threads{solvers.threads()...};
  const std::array nodes{static_cast<double>(solvers.node_count())...};
  for (std::size_t k = 0; k < best.size(); ++k) {
    report.add(cases[k], threads[k], peak, 1e9 * best[k] * threads[k] / nodes[k]);
  }
}

constexpr Mesh<3> wave_mesh{
    .lower = {-0.5, -0.25, -0.25}, .upper = {0.5, 0.25, 0.25}, .cells = {16, 8, 8}};

template <int N, class Shift>
void measure_gauge_wave(Report& report, int threads) {
  using System = Z4<Harmonic, Shift>;
  constexpr bool driven = std::is_same_v<Shift, GammaDriver>;
  AderDGSolver<System, N, 3> solver{System{{.c = 1}}, wave_mesh, Periodic{}, {.threads = threads}};
  solver.initialize(GaugeWave{});
  measure(report, {Case{driven ? "gauge wave, Gamma driver" : "gauge wave", N, driven}}, solver);
}

void measure_black_hole(Report& report) {
  const Z4<> system{{.kappa1 = 1, .kappa2 = 1, .reduction_damping = 1}};
  const KerrSchild hole{.mass = 1, .spin = 0.5};
  const Mesh<3> mesh{.lower = {-8, -4, -4},
                     .upper = {8, 4, 4},
                     .cells = {16, 8, 8},
                     .excision = Box<3>{{-1, -1, -1}, {1, 1, 1}}};
  AderDGSolver<Z4<>, 3, 3> plain{system, mesh, Dirichlet{hole}, {.threads = 1}};
  AderDGSolver<WellBalanced<Z4<>>, 3, 3> balanced{
      {system, hole}, mesh, Dirichlet{hole}, {.threads = 1}};
  plain.initialize(with_noise(hole, 1e-6));
  balanced.initialize(with_noise(hole, 1e-6));
  measure(report,
          {Case{.name = "black hole", .degree = 3, .black_hole = true},
           Case{.name = "black hole, well-balanced",
                .degree = 3,
                .black_hole = true,
                .well_balanced = true}},
          plain, balanced);
}

/// A smooth flow, so thin that the gauge wave does not feel it.
struct WaveWithFluid : GaugeWave {
  static constexpr double density = 1e-8;

  static Primitive<double> fluid(const Vector<double>& x, double /*t*/) {
    return {density * (1 + 0.2 * std::sin(2 * pi<double>() * x[0])), {0.3, 0.2, 0.1}, density / 2};
  }
};

template <class System>
void measure_limiter(Report& report, const System& system, const Case& without, const char* name) {
  AderDGSolver<System, 3, 3> plain{system, wave_mesh, Periodic{}, {.threads = 1}};
  // The gauge wave squeezes the fluid to new extrema. A wide tolerance costs the same.
  const SolverSettings settings{.threads = 1, .limiter = {.size_tolerance = 0.1}};
  AderDGSolver<System, 3, 3, HLL, SubcellLimiter<>> limited{system, wave_mesh, Periodic{},
                                                            settings};
  plain.initialize(WaveWithFluid{});
  limited.initialize(WaveWithFluid{});
  Case with = without;
  with.name = name;
  with.limiter = true;
  measure(report, {without, with}, plain, limited);
  if (limited.limited_cell_count() > 0) {
    throw Error(std::string(name) + ": cells are troubled, so this is not the limiter's idle cost");
  }
}

void measure_limiters(Report& report) {
  const auto filter = VacuumFilter::for_density(WaveWithFluid::density);
  measure_limiter(report, Z4<Harmonic>{{.c = 1}}, {"gauge wave", 3}, "gauge wave, limiter");
  measure_limiter(report, EinsteinEuler<IdealGas, Harmonic>{{}, filter, {.c = 1}},
                  {.name = "Einstein-Euler", .degree = 3, .fluid = true},
                  "Einstein-Euler, limiter");
  measure_limiter(report, RelativisticEuler<>{{}, filter},
                  {.name = "flat Euler", .degree = 3, .spacetime = false, .fluid = true},
                  "flat Euler, limiter");
}

}  // namespace

int main(int argc, char** argv) try {
  const bool has_out = argc == 3 && std::string_view(argv[1]) == "--out";
  if (argc > 1 && !has_out) {
    std::fputs("usage: benchmarks/run [--out DIR]\n", stderr);
    return 2;
  }
  Report report(has_out ? std::optional<std::filesystem::path>(argv[2]) : std::nullopt);
  measure_limiters(report);
  if (detail::thread_count(0) > 1) {
    measure_gauge_wave<3, FrozenShift>(report, 0);
  }
  measure_gauge_wave<3, GammaDriver>(report, 1);
  measure_black_hole(report);
  measure_gauge_wave<2, FrozenShift>(report, 1);
  measure_gauge_wave<5, FrozenShift>(report, 1);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "benchmarks: error: %s\n", error.what());
  return 1;
}
