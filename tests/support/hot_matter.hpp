// Hot matter with a formula, and a table of it.
#pragma once

#include <aderz4/systems/fluid/hot_table.hpp>

#include <cmath>

/// A polytrope whose K depends on Yₑ, with an ideal gas of Γ = 5/3, bound by 1% of its mass.
struct HotFormula {
  static double cold_pressure(double rho, double ye) { return 100 * (1 + ye) * rho * rho; }
  static double pressure(double rho, double ye, double T) {
    return cold_pressure(rho, ye) + rho * T / 939;
  }
  static double epsilon(double rho, double ye, double T) {
    return cold_pressure(rho, ye) / rho + 1.5 * T / 939 - 0.01;
  }
  /// It vanishes at Yₑ = 0.1 + 50 ρ.
  static double lepton_potential(double rho, double ye) { return 100 * (ye - 0.1 - 50 * rho); }

  /// ρ is from 1e-12 to 1e-2, Yₑ from 0.05 to 0.55 in uneven steps, and T from 0.01 to 100.
  static aderz4::HotTable::Columns columns(int densities = 101, int temperatures = 41) {
    aderz4::HotTable::Columns table{.ye = {0.05, 0.1, 0.2, 0.4, 0.55}};
    for (int k = 0; k < densities; ++k) {
      table.rho.push_back(std::pow(10, -12 + 10.0 * k / (densities - 1)));
    }
    for (int k = 0; k < temperatures; ++k) {
      table.temperature.push_back(std::pow(10, -2 + 4.0 * k / (temperatures - 1)));
    }
    for (const double rho : table.rho) {
      for (const double ye : table.ye) {
        for (const double T : table.temperature) {
          table.p.push_back(pressure(rho, ye, T));
          table.epsilon.push_back(epsilon(rho, ye, T));
          table.lepton_potential.push_back(lepton_potential(rho, ye));
        }
      }
    }
    return table;
  }
};
