// The hot tables of stellarcollapse.org: HDF5 files with logarithms to the base 10, in cgs units
// and MeV. The values run over Yₑ, T and, fastest, ρ.
#pragma once

#include <aderz4/core/units.hpp>
#include <aderz4/io/hdf5.hpp>
#include <aderz4/systems/fluid/hot_table.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <string>
#include <vector>

namespace aderz4::detail {

template <class = CompiledOnce>
HotTable::Columns read_stellar_collapse(const std::filesystem::path& path) {
  const Hdf5File file = Hdf5File::open(path);
  const auto list = [&](const std::string& name) {
    double size = 1;
    for (const hsize_t extent : file.shape(name)) {
      size *= static_cast<double>(extent);
    }
    HotTable::require_size(size);
    return file.read<double>(name);
  };
  const auto powers = [](std::vector<double> values, double unit, double offset = 0) {
    for (double& value : values) {
      value = (std::pow(10, value) - offset) * unit;
    }
    return values;
  };
  HotTable::Columns table{powers(list("logrho"), units::g_per_cm3), list("ye"),
                          powers(list("logtemp"), 1)};
  const Extents shape{table.ye.size(), table.temperature.size(), table.rho.size()};
  const auto grid = [&](const std::string& name) {
    if (file.shape(name) != shape) {
      fail<InvalidInput>(name, " must have the shape of ye, logtemp and logrho, in that order");
    }
    const std::vector<double> stored = list(name);
    std::vector<double> values(stored.size());
    for (std::size_t k = 0; k < stored.size(); ++k) {
      values[table.index(k % shape[2], k / shape[2] / shape[1], k / shape[2] % shape[1])] =
          stored[k];
    }
    return values;
  };
  const std::vector<double> shift = list("energy_shift");
  require("the size of energy_shift", static_cast<double>(shift.size()), shift.size() == 1, "1");
  table.p = powers(grid("logpress"), units::dyn_per_cm2);
  table.epsilon = powers(grid("logenergy"), units::dyn_per_cm2 / units::g_per_cm3, shift[0]);
  const std::vector<std::string> names = file.members("/");
  const auto has = [&](const char* name) {
    return std::count(names.begin(), names.end(), name) > 0;
  };
  if (has("mu_e") && has("muhat")) {
    table.lepton_potential = grid("mu_e");
    const std::vector<double> nucleons = grid("muhat");
    std::transform(table.lepton_potential.begin(), table.lepton_potential.end(), nucleons.begin(),
                   table.lepton_potential.begin(), std::minus{});
  } else if (has("munu")) {
    table.lepton_potential = grid("munu");
  }
  return table;
}

}  // namespace aderz4::detail
