// From the text of a parameter file or of --set to the values that it gives.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/driver/parameters/given_values.hpp>
#include <aderz4/driver/parameters/text.hpp>
#include <aderz4/driver/parameters/toml_hints.hpp>
#include <aderz4/driver/parameters/toml_values.hpp>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <toml++/toml.h>

namespace aderz4::detail {

inline void flatten(const std::shared_ptr<toml::table>& root, const toml::table& table,
                    const std::string& prefix, const OriginOfLine& origin, GivenValues& values) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    const std::string place = origin(node.source().begin.line);
    if (node.is_table()) {
      flatten(root, *node.as_table(), key + ".", origin, values);
    } else if (!values.try_emplace(key, GivenValue{{root, &node}, place}).second) {
      throw InvalidInput(message(place, ": ", abridged(key), " is given twice"));
    }
  }
}

inline GivenValues parse_toml(const std::string& text, const OriginOfLine& origin) {
  const std::string bare = without_comments(text, origin);
  std::shared_ptr<toml::table> root;
  try {
    root = std::make_shared<toml::table>(toml::parse(bare));
  } catch (const toml::parse_error& error) {
    const std::string line = abridged(line_of(bare, error.source().begin.line));
    const std::string hint = toml_hint(line);
    throw InvalidInput(message(origin(error.source().begin.line), ": `", line,
                               "` is not TOML: ", hint.empty() ? error.description() : hint));
  }
  GivenValues values;
  flatten(root, *root, "", origin, values);
  if (const auto version = values.extract("format_version")) {
    const GivenValue& given = version.mapped();
    if (TomlValue<int>::read(*given.node) != run_format_version) {
      throw InvalidInput(message(given.origin, ": format_version = ", toml_text(*given.node),
                                 ", but this release reads version ", run_format_version));
    }
  }
  return values;
}

inline GivenValues parse_toml_file(const std::string& text, const std::string& name) {
  return parse_toml(text, [&](std::size_t line) { return message(name, ":", line); });
}

/// KEY=VALUE
inline GivenValues parse_assignment(const std::string& assignment) {
  const std::string origin = message("--set ", abridged(assignment));
  const auto parse = [&](const std::string& text) {
    return parse_toml(text, [&](std::size_t /*line*/) -> const std::string& { return origin; });
  };
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || !is_utf8(assignment)) {
    throw InvalidInput(origin + ": must have the form KEY=VALUE, in UTF-8");
  }
  const std::string value = assignment.substr(equals + 1);
  GivenValues values;
  try {
    values = parse(assignment);
  } catch (const InvalidInput& error) {
    values = parse(assignment.substr(0, equals + 1) + TomlValue<std::string>::write(value));
    for (auto& entry : values) {
      entry.second.syntax_error = error.what();
    }
  }
  if (values.size() == 1 && !values.begin()->second.node->is_string()) {
    values.begin()->second.unquoted = value;
  }
  return values;
}

/// 1 equals 1.0.
inline bool same_value(const toml::node& a, const toml::node& b) {
  if (a.is_array() && b.is_array()) {
    return std::equal(a.as_array()->begin(), a.as_array()->end(), b.as_array()->begin(),
                      b.as_array()->end(), same_value);
  }
  if (a.is_number() && b.is_number() && a.type() != b.type()) {
    return a.value<double>() == b.value<double>();
  }
  return toml_text(a) == toml_text(b);
}

}  // namespace aderz4::detail
