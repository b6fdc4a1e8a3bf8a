// Parameters: values from TOML, and the declarations that give them a type, a default and a rule.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/driver/parameters/given_values.hpp>
#include <aderz4/driver/parameters/rules.hpp>
#include <aderz4/driver/parameters/toml_values.hpp>

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace aderz4 {

/// The values that a user gave, and the keys that a driver declares.
class Parameters {
 public:
  /// Takes the values of a TOML file. A later value for a key replaces an earlier one.
  void load(const std::filesystem::path& file);

  /// Takes one "key=value", with the value in TOML. A string needs no quotes.
  void set(const std::string& assignment);

  /// Declares a parameter and gives its value. T is bool, a signed integer, double, std::string,
  /// or a std::vector of any such type.
  template <class T>
  T get(const std::string& key, const T& fallback, const std::string& help,
        const Rule<std::type_identity_t<T>>& rule = {});

  bool is_declared(const std::string& key) const;

  /// Throws if a key was given that nothing declares.
  void refuse_unknown() const;

  /// Every declared parameter with its value, help, type and rule, as a file that `load` accepts.
  const std::string& resolved() const { return resolved_; }

  /// @cond
  /// The values so far, to which a restart adds those of its run.
  detail::GivenValues& given() { return given_; }
  /// @endcond

 private:
  void take(detail::GivenValues values);
  void declare(const std::string& key, const std::string& value, const std::string& help,
               const std::string& type, const std::string& rule);
  /// Throws for a value that is not of this `kind`, or with `kind` empty for one against the rule.
  [[noreturn]] static void refuse(const std::string& key, const detail::GivenValue& given,
                                  const std::string& value, const std::string& kind,
                                  const std::string& rule);

  detail::GivenValues given_;
  std::vector<std::string> keys_;
  std::string resolved_ = detail::message("format_version = ", detail::run_format_version, "\n");
};

template <class T>
T Parameters::get(const std::string& key, const T& fallback, const std::string& help,
                  const Rule<std::type_identity_t<T>>& rule) {
  using Value = detail::TomlValue<T>;
  std::optional<T> value = fallback;
  if (const auto found = given_.find(key); found != given_.end()) {
    const detail::GivenValue& given = found->second;
    value = Value::read(given.node);
    if constexpr (std::same_as<T, std::string>) {
      value = given.unquoted ? given.unquoted : value;
    }
    if (!value) {
      refuse(key, given, given.node.text, Value::kind(), rule.text);
    }
    if (rule.holds && !rule.holds(*value)) {
      refuse(key, given, Value::write(*value), "",
             rule.text + (rule.explain ? rule.explain(*value) : ""));
    }
  }
  declare(key, Value::write(*value), help, Value::name(), rule.text);
  return *std::move(value);
}

namespace detail {

/// Declares a list of exactly as many numbers as `values` has, and replaces them.
template <class = CompiledOnce>
void read_list(Parameters& parameters, const std::string& key, std::span<double> values,
               const std::string& help) {
  const auto list = parameters.get(key, std::vector<double>(values.begin(), values.end()), help,
                                   of_length<double>(values.size(), values.size()));
  std::copy(list.begin(), list.end(), values.begin());
}

}  // namespace detail

/// Declares a list of exactly Size numbers.
template <std::size_t Size>
std::array<double, Size> read_array(Parameters& parameters, const std::string& key,
                                    std::array<double, Size> values, const std::string& help) {
  detail::read_list(parameters, key, values, help);
  return values;
}

}  // namespace aderz4
