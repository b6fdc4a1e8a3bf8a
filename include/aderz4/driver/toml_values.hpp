// Parameter values from and to TOML.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/io/text_file.hpp>

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <toml++/toml.h>
#include <utility>
#include <vector>

namespace aderz4::detail {

inline std::string toml_text(const toml::node& node) {
  std::ostringstream out;
  out << toml::toml_formatter(node, toml::format_flags::none);
  return out.str();
}

/// Whether a text is a word that means nothing to TOML without quotes.
inline bool is_bare_word(const std::string& text) {
  const auto& letters = std::use_facet<std::ctype<char>>(std::locale::classic());
  return !text.empty() && letters.is(std::ctype_base::alpha, text[0]) &&
         std::all_of(text.begin(), text.end(),
                     [&](char c) { return c == '_' || letters.is(std::ctype_base::alnum, c); }) &&
         text != "true" && text != "false" && text != "inf" && text != "nan";
}

/// For each type of parameter: its name in messages, and how it is read and written.
template <class T>
struct TomlValue;

template <>
struct TomlValue<bool> {
  static std::string kind() { return "true or false"; }
  static std::optional<bool> read(const toml::node& node) { return node.value_exact<bool>(); }
  static std::string write(bool value) { return value ? "true" : "false"; }
};

template <std::signed_integral Integer>
struct TomlValue<Integer> {
  static std::string kind() { return message("a ", 8 * sizeof(Integer), "-bit integer"); }
  static std::optional<Integer> read(const toml::node& node) {
    const auto value = node.is_number() ? node.value<std::int64_t>() : std::nullopt;
    if (!value || !std::in_range<Integer>(*value)) {
      return std::nullopt;
    }
    return static_cast<Integer>(*value);
  }
  static std::string write(Integer value) { return std::to_string(value); }
};

template <>
struct TomlValue<double> {
  static std::string kind() { return "a finite number"; }
  static std::optional<double> read(const toml::node& node) {
    const auto value = node.is_number() ? node.value<double>() : std::nullopt;
    return value && std::isfinite(*value) ? value : std::nullopt;
  }
  static std::string write(double value) {
    const std::string text = shortest_text(value);
    return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
  }
};

template <>
struct TomlValue<std::string> {
  static std::string kind() { return "a string"; }
  static std::optional<std::string> read(const toml::node& node) {
    return node.value_exact<std::string>();
  }
  static std::string write(const std::string& value) {
    return toml_text(toml::value<std::string>(value));
  }
};

template <class Element>
struct TomlValue<std::vector<Element>> {
  static std::string kind() {
    return "a list like [1, 2], each entry " + TomlValue<Element>::kind();
  }
  static std::optional<std::vector<Element>> read(const toml::node& node) {
    if (!node.is_array()) {
      return std::nullopt;
    }
    std::vector<Element> values;
    for (const toml::node& entry : *node.as_array()) {
      const auto value = TomlValue<Element>::read(entry);
      if (!value) {
        return std::nullopt;
      }
      values.push_back(*value);
    }
    return values;
  }
  static std::string write(const std::vector<Element>& values) {
    std::string text;
    for (const Element& value : values) {
      text += message(text.empty() ? "" : ", ", TomlValue<Element>::write(value));
    }
    return message("[", text, "]");
  }
};

}  // namespace aderz4::detail
