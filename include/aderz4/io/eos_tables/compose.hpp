// The hot tables of CompOSE: as its site gives them, as its program writes them, and as AthenaK
// stores them. All have n in 1/fm³, and energies in MeV.
#pragma once

#include <aderz4/core/units.hpp>
#include <aderz4/io/eos_tables/number_rows.hpp>
#include <aderz4/systems/fluid/hot_table.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace aderz4::detail {

inline constexpr std::size_t hot_table_megabytes = 2048;
inline constexpr double neutron_mev = 939.565379;

/// One point of a table, in CompOSE's units.
struct ComposePoint {
  double n, ye, temperature, p, epsilon, lepton_potential;
};

/// The points may come in any order, and repeat. ρ is n times the mass of a neutron, in MeV.
inline HotTable::Columns compose_columns(const std::vector<ComposePoint>& points, double mass) {
  constexpr double mev_per_fm3 = 1.602176634e33 * units::dyn_per_cm2;
  const auto axis = [&](double ComposePoint::*member) {
    std::vector<double> values(points.size());
    std::transform(points.begin(), points.end(), values.begin(), std::mem_fn(member));
    std::sort(values.begin(), values.end());
    return std::vector(values.begin(), std::unique(values.begin(), values.end()));
  };
  const auto place = [](const std::vector<double>& values, double value) {
    return std::lower_bound(values.begin(), values.end(), value) - values.begin();
  };
  HotTable::Columns table{axis(&ComposePoint::n), axis(&ComposePoint::ye),
                          axis(&ComposePoint::temperature)};
  if (points.empty() ||
      table.rho.size() * table.ye.size() > points.size() / table.temperature.size()) {
    fail<InvalidInput>("its ", points.size(), " rows do not fill a grid of ", table.rho.size(),
                       " densities, ", table.ye.size(), " fractions and ", table.temperature.size(),
                       " temperatures");
  }
  require("the highest n in 1/fm^3", table.rho.back(), table.rho.back() < 100, "below 100");
  table.p.assign(table.index(table.rho.size(), 0, 0), std::numeric_limits<double>::quiet_NaN());
  table.epsilon = table.lepton_potential = table.p;
  for (const ComposePoint& at : points) {
    const std::size_t k = table.index(place(table.rho, at.n), place(table.ye, at.ye),
                                      place(table.temperature, at.temperature));
    table.p[k] = at.p * mev_per_fm3;
    table.epsilon[k] = at.epsilon;
    table.lepton_potential[k] = at.lepton_potential;
  }
  if (std::isnan(table.lepton_potential[0])) {
    table.lepton_potential.clear();
  }
  for (double& rho : table.rho) {
    rho *= mass * mev_per_fm3;
  }
  return table;
}

/// All numbers in one of the small files beside a table.
inline std::vector<double> numbers_beside(const std::filesystem::path& table, const char* ending) {
  const auto path = std::filesystem::path(table).replace_extension(ending);
  std::vector<double> all;
  try {
    const std::string text = bytes_of(path, 16);
    for (NumberRows lines(text); lines.next();) {
      all.insert(all.end(), lines.at_least(1).begin(), lines.at_least(1).end());
    }
  } catch (const Error& error) {
    fail<InvalidInput>("it needs ", path.filename().string(), " beside it: ", error.what());
  }
  return all;
}

inline void add_point(const ComposePoint& point, std::vector<ComposePoint>& points) {
  HotTable::require_size(static_cast<double>(points.size() + 1));
  points.push_back(point);
}

/// The program's eos.table has T, n and Y_q, and then the quantities that eos.quantities lists: 1
/// is p, 5 is μ_l and 7 is ε.
inline HotTable::Columns read_compose_output(const std::filesystem::path& path) {
  const std::vector<double> listed = numbers_beside(path, ".quantities");
  const double count = listed.empty() ? 0 : listed[0];
  const auto column = [&](int quantity) -> std::size_t {
    for (std::size_t k = 3; k < listed.size() && static_cast<double>(k) < 3 + count; ++k) {
      if (listed[k] == quantity) {
        return k;
      }
    }
    return 0;
  };
  const std::array columns{column(1), column(7), column(5)};
  if (columns[0] == 0 || columns[1] == 0) {
    throw InvalidInput("its .quantities must list 1, the pressure, and 7, the internal energy");
  }
  std::vector<ComposePoint> points;
  const std::string text = bytes_of(path, hot_table_megabytes);
  std::size_t width = *std::max_element(columns.begin(), columns.end()) + 1;
  for (NumberRows lines(text); lines.next(); width = std::max(width, lines.numbers().size())) {
    const std::vector<double>& row = lines.at_least(width);
    add_point({row[1], row[2], row[0], row[columns[0]], row[columns[1]],
               columns[2] > 0 ? row[columns[2]] : std::numeric_limits<double>::quiet_NaN()},
              points);
  }
  return compose_columns(points, neutron_mev);
}

/// The site's eos.thermo has m_n, m_p and 1 if it includes the leptons. Each row then has indices
/// into eos.t, eos.nb and eos.yq, and Q1 to Q7: Q1 is p/n, Q5 is μ_l/m_n and Q7 is ε.
inline HotTable::Columns read_compose_thermo(const std::filesystem::path& path) {
  const std::array axes{numbers_beside(path, ".t"), numbers_beside(path, ".nb"),
                        numbers_beside(path, ".yq")};
  const std::string text = bytes_of(path, hot_table_megabytes);
  NumberRows lines(text);
  lines.next();
  const std::vector<double> head = lines.at_least(3);
  require("its m_n in MeV", head[0], 900 < head[0] && head[0] < 1000, "about 939.6");
  require("its flag for leptons", head[2], head[2] == 1, "1, or it lacks the electrons' pressure");
  std::vector<ComposePoint> points;
  while (lines.next()) {
    const std::vector<double>& row = lines.at_least(10);
    const auto value = [&](int k) {  // an axis starts with its first and its last index
      const double place = axes[k].empty() ? 0 : row[k] - axes[k][0] + 2;
      if (!(2 <= place && place < static_cast<double>(axes[k].size()))) {
        lines.refuse(message("the index ", row[k], " is outside its axis"));
      }
      return axes[k][static_cast<std::size_t>(place)];
    };
    if (value(0) != 0) {
      add_point({value(1), value(2), value(0), row[3] * value(1), row[9], row[7]}, points);
    }
  }
  return compose_columns(points, head[0]);
}

/// A header of text, and then doubles: the axes n, Y_q and T, and each field with T fastest.
inline HotTable::Columns parse_athtab(std::string_view bytes) {
  constexpr std::string_view end = "<fieldsend>\n";
  const std::string_view head = bytes.substr(0, std::min(bytes.find(end), bytes.size()));
  const auto has = [&](std::string_view text) { return head.find(text) != std::string_view::npos; };
  if (head.size() == bytes.size() || !has("precision=double") ||
      !has(std::endian::native == std::endian::little ? "endianness=little" : "endianness=big")) {
    throw InvalidInput("its header must be whole, and name doubles in this machine's byte order");
  }
  const auto number = [&](const std::string& key) {
    NumberRows lines(head.substr(
        std::min(head.find("\n" + key + "="), head.size() - key.size() - 2) + key.size() + 2));
    lines.next();
    require(key.c_str(), lines.numbers().empty() ? 0 : lines.numbers()[0],
            !lines.numbers().empty() && lines.numbers()[0] >= 2, "in the header, and at least 2");
    return lines.numbers()[0];
  };
  HotTable::require_size(number("nb") * number("yq") * number("t"));
  if (!(head.find("\nnb=") < head.find("\nyq=") && head.find("\nyq=") < head.find("\nt="))) {
    throw InvalidInput("its axes must come in the order nb, yq, t");
  }
  const auto densities = static_cast<std::size_t>(number("nb"));
  const auto fractions = static_cast<std::size_t>(number("yq"));
  const auto temperatures = static_cast<std::size_t>(number("t"));
  const std::size_t size = densities * fractions * temperatures;
  const auto field = [&](const std::string& name) -> std::size_t {
    const std::string_view names = head.substr(std::min(head.find("<fieldsbegin>"), head.size()));
    const std::size_t at = names.find("\n" + name + "\n");
    if (at == std::string_view::npos) {
      throw InvalidInput("it lacks the field " + name);
    }
    return densities + fractions + temperatures +
           size * std::count(names.begin(), names.begin() + at, '\n');
  };
  const std::string_view data = bytes.substr(head.size() + end.size());
  const auto at = [&](std::size_t k) {
    double value = 0;
    if (k >= data.size() / sizeof value) {
      throw InvalidInput("it is cut short");
    }
    std::memcpy(&value, &data[k * sizeof value], sizeof value);
    require("a value in it", value);
    return value;
  };
  const std::array first{field("Q1"), field("Q7"), field("Q5")};
  std::vector<ComposePoint> points;
  for (std::size_t k = 0; k < size; ++k) {
    const double n = at(k / temperatures / fractions);
    points.push_back({n, at(densities + k / temperatures % fractions),
                      at(densities + fractions + k % temperatures), n * at(first[0] + k),
                      at(first[1] + k), at(first[2] + k)});
  }
  return compose_columns(points, number("mn"));
}

}  // namespace aderz4::detail
