// The parameters and the files of runs that give off gravitational waves.
#pragma once

#include <aderz4/analysis/resample.hpp>
#include <aderz4/analysis/waves/psi4.hpp>
#include <aderz4/analysis/waves/waveform.hpp>
#include <aderz4/driver/parameters.hpp>
#include <aderz4/driver/run.hpp>
#include <aderz4/io/multipole_writer.hpp>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace aderz4 {

/// The spheres on which a run takes Ψ4.
struct WaveSettings {
  std::vector<double> radii{};
  Vector<double> centre{};
  int max_l = 8;
  /// The lowest angular frequency of the signal, for the strain and the energy.
  double min_frequency = 0.05;
};

/// Declares the keys waves.*.
inline WaveSettings read_waves(Parameters& parameters, const WaveSettings& defaults = {}) {
  const Rule<std::vector<double>> rising{
      "a rising list, from 0.01 on and at least 0.01 apart", [](const auto& radii) {
        double last = 0;
        return std::all_of(radii.begin(), radii.end(), [&](double radius) {
          return radius - std::exchange(last, radius) >= 0.01;
        });
      }};
  return {
      parameters.get("waves.radii", defaults.radii, "of the spheres for Psi4", rising),
      read_array(parameters, "waves.centre", defaults.centre, "of those spheres"),
      parameters.get("waves.max_l", defaults.max_l, "of the modes", from_to(2, detail::max_spin_l)),
      parameters.get("waves.min_frequency", defaults.min_frequency,
                     "the lowest omega that the strain and the energy trust", above(0.0))};
}

namespace detail {

/// The modes of Ψ4 that a run has recorded.
struct WaveHistory {
  std::vector<double> times;
  std::vector<std::vector<Multipoles>> modes;  ///< by time and sphere

  std::string save() const {
    Bytes bytes;
    for (std::size_t n = 0; n < times.size(); ++n) {
      pack(bytes, times[n]);
      pack(bytes, std::array{static_cast<int>(modes[n].size()), modes[n].front().max_l()});
      for (const Multipoles& sphere : modes[n]) {
        sphere.for_each_mode([&](int l, int m) { pack(bytes, sphere(l, m)); });
      }
    }
    return bytes;
  }

  void load(const std::string& bytes) {
    for (Unpacker rest(bytes); !rest.empty();) {
      times.push_back(rest.take<double>());
      const auto [spheres, max_l] = rest.take<std::array<int, 2>>();
      for (Multipoles& sphere : modes.emplace_back(spheres, Multipoles(max_l))) {
        sphere.for_each_mode(
            [&](int l, int m) { sphere(l, m) = rest.take<std::complex<double>>(); });
      }
    }
  }
};

/// Whether the spacetime has gone wrong, so that its waves mean nothing.
inline bool is_spoilt(const Run& run) {
  return run.has_warned("runaway") || run.has_warned("horizon_shrinks");
}

inline const char* energy_key(const Run& run) {
  return is_spoilt(run) ? "doubtful_energy" : "energy";
}

/// Appends one mode to a table, with the columns `first` after the time.
template <class = CompiledOnce>
void record_mode(Run& run, const std::string& table, const CsvRow& first, int l, int m,
                 const Waveform& wave) {
  for (std::size_t n = 0; n < wave.values.size(); ++n) {
    CsvRow row{{"time", wave.time(n)},
               {"l", l},
               {"m", m},
               {"real", wave.values[n].real()},
               {"imag", wave.values[n].imag()}};
    row.insert(row.begin() + 1, first.begin(), first.end());
    run.record(table, row);
  }
}

}  // namespace detail

/// Remembers the modes of Ψ4, also across a restart, and writes them to psi4.csv and to Multipole
/// files.
class WaveRecorder {
 public:
  /// Refuses a sphere that does not fit in the mesh of `fields`.
  template <class System, class Real, int Dim>
  WaveRecorder(Run& run, const Fields<System, Dim, Real>& fields, WaveSettings settings)
      : run_(run),
        settings_(std::move(settings)),
        background_(settings_.radii.size(), Multipoles(settings_.max_l)) {
    for (std::size_t k = 0; k < background_.size(); ++k) {
      detail::require_in_mesh(fields, sphere(k));
    }
  }

  const WaveSettings& settings() const { return settings_; }

  /// Later modes are those beyond this state's, whose truncation error could hide a weak wave.
  template <class System, class Real, int Dim>
  void set_background(const Fields<System, Dim, Real>& equilibrium) {
    for (std::size_t k = 0; k < background_.size(); ++k) {
      background_[k] = psi4_modes(equilibrium, sphere(k));
    }
  }

  template <class System, class Real, int Dim>
  void record(const Fields<System, Dim, Real>& fields) {
    open_files();
    const auto time = static_cast<double>(fields.time());
    History& past = history();
    std::vector<Multipoles> on_spheres;
    for (std::size_t k = 0; k < background_.size(); ++k) {
      const Multipoles& modes =
          on_spheres.emplace_back(psi4_modes(fields, sphere(k)) - background_[k]);
      modes.for_each_mode([&](int l, int m) {
        detail::record_mode(run_, "psi4", {{"radius", settings_.radii[k]}}, l, m,
                            {time, 1, {modes(l, m)}});
      });
      files_[k].write(time, modes);
    }
    if (!on_spheres.empty()) {
      past.times.push_back(time);
      past.modes.push_back(std::move(on_spheres));
    }
  }

  /// r Ψ4 on the sphere of that number, at even times over the whole run.
  Waveform waveform(std::size_t sphere, int l, int m) const {
    return waveform_in(history(), sphere, l, m);
  }

  /// After the evolution: writes r h to strain.csv, and the energies to the summary.
  template <class = detail::CompiledOnce>
  void finish() {
    open_files();
    const History& past = history();
    auto& listed = run_.summary()["waves"] = nlohmann::ordered_json::array();
    for (std::size_t k = 0; k < background_.size(); ++k) {
      const Waveform first = waveform_in(past, k, 2, 0);
      const double end = first.time(first.values.size() - 1);
      listed.push_back({{"radius", settings_.radii[k]}, {"start", first.start}, {"end", end}});
      // Less than half of the longest period has no meaningful integral.
      if ((end - first.start) * settings_.min_frequency >= pi<double>()) {
        listed.back()[detail::energy_key(run_)] = record_strain(past, k);
      }
    }
  }

 private:
  using History = detail::WaveHistory;

  WaveSphere sphere(std::size_t k) const {
    return {settings_.radii[k], settings_.centre, settings_.max_l};
  }

  /// A checkpoint without that state has the modes in its table.
  History& history() const {
    History& past = run_.state<History>("waves");
    if (!past.times.empty() || !run_.has_table("psi4")) {
      return past;
    }
    const auto time = run_.column("psi4", "time");
    const auto real = run_.column("psi4", "real");
    const auto imag = run_.column("psi4", "imag");
    for (std::size_t row = 0; row < time.size();) {
      past.times.push_back(time[row]);
      for (Multipoles& modes : past.modes.emplace_back(background_)) {
        modes.for_each_mode([&](int l, int m) {
          modes(l, m) = {real.at(row), imag.at(row)};
          ++row;
        });
      }
    }
    return past;
  }

  Waveform waveform_in(const History& past, std::size_t k, int l, int m) const {
    detail::require("sphere", static_cast<double>(k), k < background_.size(),
                    "below the number of radii");
    std::vector<std::complex<double>> values;
    values.reserve(past.modes.size());
    for (const std::vector<Multipoles>& spheres : past.modes) {
      values.push_back(settings_.radii[k] * spheres[k](l, m));
    }
    const EvenSampling even(past.times, run_.output_every());
    return {even.start(), even.interval(), even(values)};
  }

  double record_strain(const History& past, std::size_t k) {
    double energy = 0;
    background_[k].for_each_mode([&](int l, int m) {
      const Waveform wave = waveform_in(past, k, l, m);
      energy += radiated_energy(wave, settings_.min_frequency);
      detail::record_mode(run_, "strain", {{"radius", settings_.radii[k]}}, l, m,
                          strain(wave, settings_.min_frequency));
    });
    return energy;
  }

  /// Opens the Multipole files, which after a restart first get the earlier modes.
  void open_files() {
    if (!files_.empty()) {
      return;
    }
    const History& past = history();
    for (std::size_t k = 0; k < background_.size(); ++k) {
      auto& files = files_.emplace_back(run_.directory(), settings_.radii[k], run_.communicator());
      background_[k].for_each_mode([&](int l, int m) { run_.claim(files.file_name(l, m)); });
      for (std::size_t n = 0; n < past.times.size(); ++n) {
        files.write(past.times[n], past.modes[n][k]);
      }
    }
  }

  Run& run_;
  WaveSettings settings_;
  std::vector<Multipoles> background_;  // by sphere
  std::vector<MultipoleWriter> files_;
};

}  // namespace aderz4
