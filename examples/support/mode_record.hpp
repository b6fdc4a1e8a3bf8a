// The quasinormal mode of a waveform, in a run's summary and its tables.
#pragma once

#include <optional>

#include "example.hpp"

namespace examples {

inline void record_mode(Run& run, const Waveform& wave, int m) {
  std::optional<Ringdown> fit;
  try {
    fit = fit_ringdown(wave);
  } catch (const NoRingdown& cause) {
    run.summary()["no_mode"] = cause.what();
    run.log() << "note: no mode is fitted: " << cause.what() << "\n";
    return;
  }
  const auto omega = fit->mode.frequency;
  run.summary()["mode"] = {{"m", m},
                           {"real", omega.real()},
                           {"imag", omega.imag()},
                           {"spread", fit->spread},
                           {"misfit", fit->misfit},
                           {"start", fit->start},
                           {"end", fit->end}};
  run.log() << "M omega = " << omega.real() << " - " << -omega.imag() << " i\n";
  for (int k = 0; k <= 400; ++k) {
    const double time = fit->start + (fit->end - fit->start) * k / 400;
    run.record("fit",
               {{"time", time}, {"real", fit->at(time).real()}, {"imag", fit->at(time).imag()}});
  }
}

}  // namespace examples
