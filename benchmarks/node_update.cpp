// The cost of whole steps of vacuum Z4, per node update: all variables at one node, by one step.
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
    std::printf("Gauge wave on 16 x 8 x 8 cells, double precision, %d SIMD lanes\n\n",
                detail::lanes<detail::BatchOf<double>>);
    std::printf("N  shift         threads  core peak (GFlop/s)  ns per node update  peak-flops\n");
  }

  void add(int degree, bool driven, int threads, double peak, double ns) {
    std::printf("%d  %-12s  %7d  %19.1f  %18.0f  %10.0f\n", degree,
                driven ? "Gamma driver" : "frozen", threads, peak, ns, ns * peak);
    std::fflush(stdout);
    if (csv_) {
      csv_->write({{"degree", degree},
                   {"gamma_driver", driven},
                   {"threads", threads},
                   {"peak_gflops", peak},
                   {"ns_per_node_update", ns},
                   {"peak_flops", ns * peak}});
    }
  }

 private:
  std::optional<CsvWriter> csv_;
};

/// Steps and the peak are timed in turn, and each keeps its best, so that both see the same
/// machine.
template <int N, class Shift>
void measure(Report& report, int threads) {
  using System = Z4<Harmonic, Shift>;
  const Mesh<3> mesh{
      .lower = {-0.5, -0.25, -0.25}, .upper = {0.5, 0.25, 0.25}, .cells = {16, 8, 8}};
  AderDGSolver<System, N, 3> solver{System{{.c = 1}}, mesh, Periodic{}, {.threads = threads}};
  solver.initialize(GaugeWave{});
  solver.step();

  double seconds = std::numeric_limits<double>::max();
  double peak = 0;
  for (double spent = 0; spent < 4;) {
    const double step_seconds = benchmarks::seconds_for([&] { solver.step(); });
    seconds = std::min(seconds, step_seconds);
    peak = std::max(peak, benchmarks::measure_peak());
    spent += step_seconds;
  }
  report.add(N, std::is_same_v<Shift, GammaDriver>, solver.threads(), peak,
             1e9 * seconds * solver.threads() / static_cast<double>(solver.node_count()));
}

}  // namespace

int main(int argc, char** argv) try {
  const bool has_out = argc == 3 && std::string_view(argv[1]) == "--out";
  if (argc > 1 && !has_out) {
    std::fputs("usage: benchmarks/run [--out DIR]\n", stderr);
    return 2;
  }
  Report report(has_out ? std::optional<std::filesystem::path>(argv[2]) : std::nullopt);
  measure<3, FrozenShift>(report, 1);
  if (detail::thread_count(0) > 1) {
    measure<3, FrozenShift>(report, 0);
  }
  measure<3, GammaDriver>(report, 1);
  measure<2, FrozenShift>(report, 1);
  measure<5, FrozenShift>(report, 1);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "benchmarks: error: %s\n", error.what());
  return 1;
}
