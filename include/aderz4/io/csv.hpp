// Tables of numbers as CSV text.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#if defined(__APPLE__)
#include <xlocale.h>
#endif

namespace aderz4 {

/// The values of a row, each with the name of its column.
using CsvRow = std::vector<std::pair<std::string, double>>;

namespace detail {

/// Reads numbers whatever the host's locale is. Not every standard library has from_chars for them.
class PlainLocale {
 public:
  double number(const char* text, char*& after) const { return strtod_l(text, &after, c_.get()); }

 private:
  std::unique_ptr<std::remove_pointer_t<locale_t>, void (*)(locale_t)> c_{
      newlocale(LC_ALL_MASK, "C", nullptr), [](locale_t made) { freelocale(made); }};
};

inline std::string csv_quoted(const std::string& name) {
  if (name.find_first_of(",\"\r\n") == std::string::npos) {
    return name;
  }
  std::string text = "\"";
  for (const char letter : name) {
    text.append(letter == '"' ? 2 : 1, letter);
  }
  return text + "\"";
}

/// The names of a table's columns, with their quotes.
inline std::vector<std::string> csv_names(const std::string& text) {
  std::vector<std::string> names(1);
  bool in_quotes = false;
  for (const char letter : text) {
    in_quotes = in_quotes != (letter == '"');
    if (!in_quotes && letter == '\n') {
      break;
    }
    if (!in_quotes && letter == ',') {
      names.emplace_back();
    } else {
      names.back() += letter;
    }
  }
  return names;
}

/// What a row adds to a table that begins with `start`: its line, and before the first the header.
inline std::string csv_lines(const std::string& start, const CsvRow& row) {
  const auto header = joined(row, ",", [](const auto& entry) { return csv_quoted(entry.first); });
  const auto line = joined(row, ",", [](const auto& entry) { return shortest_text(entry.second); });
  if (!start.empty() && !start.starts_with(header + "\n")) {
    fail<InvalidInput>("a row has the columns ", header, ", not ", joined(csv_names(start), ","));
  }
  return (start.empty() ? header + "\n" : "") + line + "\n";
}

inline std::vector<double> csv_column(const std::string& text, const std::string& name) {
  const std::vector<std::string> header = csv_names(text);
  const std::string names = joined(header, ",");
  const std::string wanted = csv_quoted(name);
  if (std::count(header.begin(), header.end(), wanted) == 0) {
    fail<InvalidInput>("no column is named '", name, "'; the table has ", names);
  }
  std::vector<double> values;
  const PlainLocale plain;
  const char* end = text.data() + text.size();
  const char* separator = text.data() + names.size();
  for (std::size_t k = 0; end - separator > 1; ++k) {
    char* after = nullptr;
    const double value = plain.number(separator + 1, after);
    separator = after;
    if (header[k % header.size()] == wanted) {
      values.push_back(value);
    }
  }
  return values;
}

}  // namespace detail
}  // namespace aderz4
