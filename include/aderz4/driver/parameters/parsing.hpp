// From the text of a parameter file or of --set to the values that it gives.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/driver/parameters/given_values.hpp>
#include <aderz4/driver/parameters/text.hpp>
#include <aderz4/driver/parameters/toml_hints.hpp>
#include <aderz4/driver/parameters/toml_values.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <sstream>
#include <string>
#include <toml++/toml.h>

namespace aderz4::detail {

inline std::string toml_text(const toml::node& node) {
  std::ostringstream out;
  out << toml::toml_formatter(node, toml::format_flags::allow_unicode_strings);
  return out.str();
}

inline TomlNode plain_node(const toml::node& node) {
  // toml++ casts a float before it checks the range, which is undefined from 2^63 on.
  const bool fits = node.is_integer() || std::abs(node.value_exact<double>().value_or(0)) < 0x1p63;
  TomlNode plain{.text = toml_text(node),
                 .flag = node.value_exact<bool>(),
                 .integer = node.is_number() && fits ? node.value<std::int64_t>() : std::nullopt,
                 .number = node.is_number() ? node.value<double>() : std::nullopt,
                 .string = node.value_exact<std::string>(),
                 .is_list = node.is_array()};
  for (std::size_t k = 0; plain.is_list && k < node.as_array()->size(); ++k) {
    plain.entries.push_back(plain_node((*node.as_array())[k]));
  }
  return plain;
}

inline void flatten(const toml::table& table, const std::string& prefix, const OriginOfLine& origin,
                    GivenValues& values) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    const std::string place = origin(node.source().begin.line);
    if (node.is_table()) {
      flatten(*node.as_table(), key + ".", origin, values);
    } else if (!values.try_emplace(key, GivenValue{plain_node(node), place}).second) {
      throw InvalidInput(message(place, ": ", abridged(key), " is given twice"));
    }
  }
}

inline GivenValues parse_toml(const std::string& text, const OriginOfLine& origin) {
  const std::string bare = without_comments(text, origin);
  toml::table root;
  try {
    root = toml::parse(bare);
  } catch (const toml::parse_error& error) {
    const std::string line = abridged(line_of(bare, error.source().begin.line));
    const std::string hint = toml_hint(line);
    throw InvalidInput(message(origin(error.source().begin.line), ": `", line,
                               "` is not TOML: ", hint.empty() ? error.description() : hint));
  }
  GivenValues values;
  flatten(root, "", origin, values);
  if (const auto version = values.extract("format_version")) {
    const GivenValue& given = version.mapped();
    if (TomlValue<int>::read(given.node) != run_format_version) {
      throw InvalidInput(message(given.origin, ": format_version = ", given.node.text,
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
  if (values.size() == 1 && !values.begin()->second.node.string) {
    values.begin()->second.unquoted = value;
  }
  return values;
}

/// 1 equals 1.0.
inline bool same_value(const TomlNode& a, const TomlNode& b) {
  if (a.is_list && b.is_list) {
    return std::equal(a.entries.begin(), a.entries.end(), b.entries.begin(), b.entries.end(),
                      same_value);
  }
  return a.text == b.text || (a.number && a.number == b.number);
}

}  // namespace aderz4::detail
