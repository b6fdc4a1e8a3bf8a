// The waves of a merger at infinity, in a run's files and its summary.
#pragma once

#include <aderz4/analysis/waves/radiation.hpp>
#include <aderz4/driver/run.hpp>
#include <aderz4/driver/waves.hpp>
#include <aderz4/io/sxs_writer.hpp>

#include <nlohmann/json.hpp>
#include <optional>

namespace aderz4 {

/// What sends the waves.
struct WaveSource {
  double mass;
  /// Spurious waves of the initial data leave the source until this time.
  double junk_ends;
  /// The time at which the source has rung down, if it has merged.
  std::optional<double> falls_silent;
};

namespace detail {

/// Writes r Ψ4 and r h to their tables, and r h in the catalogue's layout.
template <class = CompiledOnce>
void record_at_infinity(Run& run, const ModeWaveforms& modes, double mass, double min_frequency) {
  ModeWaveforms strains;
  for (const auto& [mode, wave] : modes) {
    strains[mode] = strain(wave, min_frequency);
    record_mode(run, "psi4_infinity", {}, mode.first, mode.second, wave);
    record_mode(run, "strain_infinity", {}, mode.first, mode.second, strains[mode]);
  }
  const auto path = run.claim(sxs_strain_file);
  on_root(run.communicator(), [&] { write_sxs_strain(path, strains, mass); });
}

}  // namespace detail

/// Call it in place of `waves.finish()`. Each sphere that the waves have passed gives what they
/// carry at infinity, and any other a warning. The outermost of them gives the files and the
/// result. A run whose spacetime has gone wrong has no result.
template <class = detail::CompiledOnce>
std::optional<Radiated> record_radiation(Run& run, WaveRecorder& waves, const WaveSource& source) {
  waves.finish();
  const WaveSettings& settings = waves.settings();
  std::optional<Radiated> carried;
  ModeWaveforms modes;
  for (std::size_t k = 0; k < settings.radii.size(); ++k) {
    const FarSphere sphere{settings.radii[k], source.mass};
    auto& entry = run.summary()["waves"][k];
    if (const auto peak = peak_of(waves.waveform(k, 2, 2), source.junk_ends + sphere.radius)) {
      entry["peak_time"] = peak->time;
      entry["peak_amplitude"] = peak->amplitude;
    }
    const double end = entry["end"].template get<double>();
    if (!source.falls_silent || end < *source.falls_silent + sphere.radius) {
      entry.erase(detail::energy_key(run));
      run.warn({run.summary().value("time", end), "wave_not_passed",
                detail::message("the waves have not passed r = ", sphere.radius,
                                ", so no sphere from there on gives an energy; raise time.end")});
      continue;
    }
    Multipoles(settings.max_l).for_each_mode([&](int l, int m) {
      modes[{l, m}] = at_infinity(waves.waveform(k, l, m), l, sphere, settings.min_frequency);
    });
    carried = radiated(modes, settings.min_frequency);
    entry[detail::energy_key(run)] = carried->energy;
    entry["momentum"] = carried->momentum;
    entry["angular_momentum"] = carried->angular_momentum;
  }
  if (carried) {
    detail::record_at_infinity(run, modes, source.mass, settings.min_frequency);
  }
  return detail::is_spoilt(run) ? std::nullopt : carried;
}

}  // namespace aderz4
