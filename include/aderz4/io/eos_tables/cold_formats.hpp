// The cold tables of RNS, LORENE and LALSuite. None names its units, so each is known by values
// that only its own units give.
#pragma once

#include <aderz4/core/units.hpp>
#include <aderz4/io/eos_tables/number_rows.hpp>
#include <aderz4/systems/fluid/cold_table.hpp>

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace aderz4::detail {

struct ColdFormat {
  const char* name;
  std::size_t e_column;
  std::size_t p_column;
  double e_unit;
  double p_unit;
};

/// The rows of a table, after any title and any count of them.
inline std::vector<std::vector<double>> cold_rows(std::string_view text) {
  std::vector<std::vector<double>> rows;
  double count = 0;
  for (NumberRows lines(text); lines.next();) {
    if (rows.empty() && (lines.numbers().size() < 2 || !lines.word().empty())) {
      count = lines.numbers().size() == 1 ? lines.numbers()[0] : count;
      if (lines.numbers().size() < 2) {
        continue;
      }
    }
    rows.push_back(lines.at_least(rows.empty() ? 2 : rows[0].size()));
    if (rows.back().size() != rows[0].size()) {
      lines.refuse(
          message("it has ", rows.back().size(), " numbers, and the first row ", rows[0].size()));
    }
    if (rows.size() > ColdTable::most_rows) {
      fail<InvalidInput>("it has more than ", ColdTable::most_rows, " rows, the limit");
    }
  }
  if (rows.empty()) {
    throw InvalidInput("it has no rows of numbers");
  }
  if (static_cast<double>(rows.size()) < count) {
    fail<InvalidInput>("it announces ", count, " rows, but has ", rows.size(),
                       ": is it cut short?");
  }
  return rows;
}

/// A baryon weighs 1.66e-24 g, and a star's matter ends between 1e13 and 1e19 g/cm³.
inline ColdFormat cold_format(const std::vector<std::vector<double>>& rows) {
  const std::size_t columns = rows[0].size();
  const auto most_have = [&](std::size_t above, std::size_t below, double ratio) {
    return 2 * std::count_if(rows.begin(), rows.end(),
                             [&](const auto& row) {
                               return std::abs(std::log(row[above] / row[below] / ratio)) <
                                      std::log(3.0);
                             }) >
           std::ssize(rows);
  };
  const auto ends_in_star = [&](const ColdFormat& format) {
    const auto ends = std::minmax(rows.front(), rows.back(), [&](const auto& a, const auto& b) {
      return a[format.e_column] < b[format.e_column];
    });
    const double e = ends.second[format.e_column] * format.e_unit;
    const double p = ends.second[format.p_column] * format.p_unit;
    return 1e13 < e / units::g_per_cm3 && e / units::g_per_cm3 < 1e19 && 1e-4 * e < p &&
           p < 100 * e;
  };
  constexpr double per_m2 = 1e6 / (units::km * units::km);
  const ColdFormat rns{"RNS (g/cm^3 and dyn/cm^2)", 0, 1, units::g_per_cm3, units::dyn_per_cm2};
  const ColdFormat lorene{"LORENE (g/cm^3 and dyn/cm^2)", 2, 3, rns.e_unit, rns.p_unit};
  const ColdFormat lalsuite{"LALSuite (1/m^2)", 1, 0, per_m2, per_m2};
  if (columns == 4 && most_have(0, 3, 1.66e-24) && ends_in_star(rns)) {
    return rns;
  }
  if (columns >= 4 && most_have(2, 1, 1.66e15) && ends_in_star(lorene)) {
    return lorene;
  }
  if (columns == 2 && ends_in_star(lalsuite)) {
    return lalsuite;
  }
  std::string last;
  for (const double value : rows.back()) {
    last += message(" ", value);
  }
  fail<InvalidInput>(
      "its units are not known: the last row is", last,
      ". RNS has e in g/cm^3, p in dyn/cm^2, h, and n in 1/cm^3; LORENE has an index, n in "
      "1/fm^3, e in g/cm^3 and p in dyn/cm^2; LALSuite has p and e in 1/m^2");
}

/// The table, and the name of its format.
inline std::pair<ColdTable, std::string> parse_cold_table(std::string_view text) {
  const auto rows = cold_rows(text);
  const ColdFormat format = cold_format(rows);
  std::vector<ColdTable::Row> converted;
  converted.reserve(rows.size());
  for (const std::vector<double>& row : rows) {
    converted.push_back(
        {row[format.e_column] * format.e_unit, row[format.p_column] * format.p_unit});
  }
  return {ColdTable(std::move(converted)), format.name};
}

}  // namespace aderz4::detail
