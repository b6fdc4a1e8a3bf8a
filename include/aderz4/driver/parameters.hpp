// Parameters: values from TOML, and the declarations that give them a type, a default and a rule.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/driver/given_values.hpp>
#include <aderz4/driver/parameter_text.hpp>
#include <aderz4/driver/toml_values.hpp>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace aderz4 {

/// What a parameter must be: `text` completes "must be …". By default, anything.
template <class T>
struct Rule {
  std::string text{};
  std::function<bool(const T&)> holds{};
  /// Optional: more on a value that is refused, such as what may have been meant.
  std::function<std::string(const T&)> explain{};
};

template <class T>
Rule<T> at_least(T lowest) {
  return {detail::message("at least ", lowest), [=](const T& value) { return value >= lowest; }};
}

template <class T>
Rule<T> above(T bound) {
  return {detail::message("above ", bound), [=](const T& value) { return value > bound; }};
}

template <class T>
Rule<T> from_to(T lowest, T highest) {
  return {detail::message("from ", lowest, " to ", highest),
          [=](const T& value) { return lowest <= value && value <= highest; }};
}

template <class Element>
Rule<std::vector<Element>> of_length(std::size_t shortest, std::size_t longest) {
  return {shortest == longest ? detail::message("of length ", shortest)
                              : detail::message("of length ", shortest, " to ", longest),
          [=](const auto& list) { return shortest <= list.size() && list.size() <= longest; }};
}

/// For a list: each entry must obey `rule`.
template <class Element>
Rule<std::vector<Element>> each(const Rule<Element>& rule) {
  return {detail::message("a list with each entry ", rule.text),
          [=](const auto& list) { return std::all_of(list.begin(), list.end(), rule.holds); }};
}

inline Rule<std::string> one_of(const std::vector<std::string>& choices) {
  return {"one of " + detail::TomlValue<std::vector<std::string>>::write(choices),
          [=](const std::string& value) {
            return std::count(choices.begin(), choices.end(), value) > 0;
          }};
}

namespace detail {

struct ParametersAccess;

}  // namespace detail

class Parameters {
 public:
  /// Takes the values of a TOML file. A later value for a key replaces an earlier one.
  void load(const std::filesystem::path& file) {
    take(detail::parse_toml_file(detail::read_parameter_text(file), file.string()));
  }

  /// Takes one "key=value", with the value in TOML. A string needs no quotes.
  void set(const std::string& assignment) { take(detail::parse_assignment(assignment)); }

  /// Declares a parameter and gives its value. T is bool, a signed integer, double, std::string,
  /// or a std::vector of any such type.
  template <class T>
  T get(const std::string& key, const T& fallback, const std::string& help,
        const Rule<std::type_identity_t<T>>& rule = {}) {
    using Value = detail::TomlValue<T>;
    const auto given = given_.find(key);
    T value = given == given_.end() ? fallback : read(key, given->second, rule);
    declare(
        key, Value::write(value),
        detail::message(help, " (", Value::name(), rule.text.empty() ? "" : ": ", rule.text, ")"));
    return value;
  }

  /// Throws if a key was given that nothing declares.
  void refuse_unknown() const {
    for (const auto& [key, given] : given_) {
      if (!is_declared(key)) {
        const auto nearest = detail::nearest_name(key, keys_);
        throw InvalidInput(detail::message(given.origin, ": unknown key ", detail::abridged(key),
                                           nearest
                                               ? detail::message("; did you mean ", *nearest, "?")
                                               : "; --help lists the keys"));
      }
    }
  }

  /// Every declared parameter with its value, help, type and rule, as a file that `load` accepts.
  const std::string& resolved() const { return resolved_; }

 private:
  friend detail::ParametersAccess;

  void take(detail::GivenValues values) {
    values.merge(given_);
    given_ = std::move(values);
  }

  template <class T>
  static T read(const std::string& key, const detail::GivenValue& given, const Rule<T>& rule) {
    using Value = detail::TomlValue<T>;
    auto value = Value::read(*given.node);
    if constexpr (std::same_as<T, std::string>) {
      value = given.unquoted ? given.unquoted : value;
    }
    if (!value) {
      refuse(key, given, detail::toml_text(*given.node),
             detail::message(Value::kind(), rule.text.empty() ? "" : ": ", rule.text),
             given.syntax_error);
    }
    if (rule.holds && !rule.holds(*value)) {
      refuse(key, given, Value::write(*value),
             rule.text + (rule.explain ? rule.explain(*value) : ""));
    }
    return *value;
  }

  [[noreturn]] static void refuse(const std::string& key, const detail::GivenValue& given,
                                  const std::string& value, const std::string& rule,
                                  const std::string& syntax_error = "") {
    if (!syntax_error.empty() && !syntax_error.ends_with("needs quotes")) {
      throw InvalidInput(detail::message(syntax_error, "; ", key, " must be ", rule));
    }
    throw InvalidInput(detail::message(given.origin, ": ", key, " = ", detail::abridged(value),
                                       " must be ", rule));
  }

  bool is_declared(const std::string& key) const {
    return std::find(keys_.begin(), keys_.end(), key) != keys_.end();
  }

  void declare(const std::string& key, const std::string& value, std::string comment) {
    if (is_declared(key)) {
      throw InvalidInput(detail::message("the parameter ", key, " is declared twice"));
    }
    keys_.push_back(key);
    std::string line = detail::message(key, " = ", value);
    line.resize(std::max<std::size_t>(line.size(), 38), ' ');
    std::replace(comment.begin(), comment.end(), '\n', ' ');
    resolved_ += detail::message(line, "  # ", comment, "\n");
  }

  detail::GivenValues given_;
  std::vector<std::string> keys_;
  std::string resolved_ = detail::message("format_version = ", detail::run_format_version, "\n");
};

namespace detail {

struct ParametersAccess {
  static GivenValues& given(Parameters& parameters) { return parameters.given_; }
};

}  // namespace detail
}  // namespace aderz4
