// Parameters: values from TOML, and the declarations that give them a type, a default and a rule.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/driver/toml_values.hpp>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <toml++/toml.h>
#include <type_traits>
#include <vector>

namespace aderz4 {

/// What a parameter must be: `text` completes "must be …". By default, anything.
template <class T>
struct Rule {
  std::string text{};
  std::function<bool(const T&)> holds{};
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

inline Rule<std::string> one_of(const std::vector<std::string>& choices) {
  return {"one of " + detail::TomlValue<std::vector<std::string>>::write(choices),
          [=](const std::string& value) {
            return std::count(choices.begin(), choices.end(), value) > 0;
          }};
}

namespace detail {

/// Of the parameter file, and of the other files of a run's directory.
inline constexpr int run_format_version = 1;

/// Levenshtein's distance.
inline std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace detail

class Parameters {
 public:
  /// Takes the values of a TOML file. A later value for a key replaces an earlier one.
  void load(const std::filesystem::path& file) {
    if (std::error_code ignored; std::filesystem::is_directory(file, ignored)) {
      throw FileError(detail::message("cannot read ", file.string(), ": it is a directory"));
    }
    std::ifstream stream(file, std::ios::binary);
    if (!stream) {
      const std::error_code cause(errno, std::generic_category());
      throw FileError(detail::message("cannot read ", file.string(), ": ", cause.message()));
    }
    const std::string text(std::istreambuf_iterator<char>(stream), {});
    parse(text, [&](auto line) { return detail::message(file.string(), ":", line); });
  }

  /// Takes one "key=value", with the value in TOML. A string of one word needs no quotes.
  void set(const std::string& assignment) {
    const std::string origin = "--set " + assignment;
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) {
      throw InvalidInput(origin + ": must have the form KEY=VALUE");
    }
    const std::string value = assignment.substr(equals + 1);
    parse(detail::is_bare_word(value)
              ? detail::message(assignment.substr(0, equals), "='", value, "'")
              : assignment,
          [&](auto /*line*/) -> const std::string& { return origin; });
  }

  /// Declares a parameter and gives its value. T is bool, a signed integer, double, std::string,
  /// or a std::vector of one of these.
  template <class T>
  T get(const std::string& key, const T& fallback, const std::string& help,
        const Rule<std::type_identity_t<T>>& rule = {}) {
    using Value = detail::TomlValue<T>;
    if (is_declared(key)) {
      throw InvalidInput(detail::message("the parameter ", key, " is declared twice"));
    }
    T value = fallback;
    if (const auto given = given_.find(key); given != given_.end()) {
      const auto read = Value::read(*given->second.node);
      if (!read || (rule.holds && !rule.holds(*read))) {
        throw InvalidInput(
            detail::message(given->second.origin, ": ", key, " = ",
                            read ? Value::write(*read) : detail::toml_text(*given->second.node),
                            " must be ", read ? rule.text : Value::kind()));
      }
      value = *read;
    }
    declared_.push_back({key, Value::write(value), rule.holds ? help + "; " + rule.text : help});
    return value;
  }

  /// Throws if a key was given that nothing declares.
  void refuse_unknown() const {
    for (const auto& [key, given] : given_) {
      if (!is_declared(key)) {
        throw InvalidInput(detail::message(given.origin, ": unknown key ", key, suggestion(key)));
      }
    }
  }

  /// Every declared parameter with its value and help, as a file that `load` accepts.
  std::string resolved() const {
    std::string text = detail::message("format_version = ", detail::run_format_version, "\n");
    for (const auto& [key, value, help] : declared_) {
      std::string line = detail::message(key, " = ", value);
      line.resize(std::max<std::size_t>(line.size(), 38), ' ');
      text += detail::message(line, "  # ", help, "\n");
    }
    return text;
  }

 private:
  struct Given {
    std::shared_ptr<const toml::node> node;
    std::string origin;
  };
  struct Declared {
    std::string key;
    std::string value;
    std::string help;
  };
  using OriginOfLine = std::function<std::string(toml::source_index)>;

  void parse(const std::string& text, const OriginOfLine& origin) {
    std::shared_ptr<toml::table> root;
    try {
      root = std::make_shared<toml::table>(toml::parse(text));
    } catch (const toml::parse_error& error) {
      throw InvalidInput(
          detail::message(origin(error.source().begin.line), ": not TOML: ", error.description()));
    }
    if (const toml::node* version = root->get("format_version")) {
      if (version->value_exact<std::int64_t>() != detail::run_format_version) {
        throw InvalidInput(detail::message(origin(version->source().begin.line),
                                           ": format_version = ", detail::toml_text(*version),
                                           ", but this release reads version ",
                                           detail::run_format_version));
      }
      root->erase("format_version");
    }
    flatten(root, *root, "", origin);
  }

  void flatten(const std::shared_ptr<toml::table>& root, const toml::table& table,
               const std::string& prefix, const OriginOfLine& origin) {
    for (const auto& [name, node] : table) {
      const std::string key = prefix + std::string(name.str());
      if (node.is_table()) {
        flatten(root, *node.as_table(), key + ".", origin);
      } else {
        given_[key] = {{root, &node}, origin(node.source().begin.line)};
      }
    }
  }

  bool is_declared(const std::string& key) const {
    return std::any_of(declared_.begin(), declared_.end(),
                       [&](const Declared& declared) { return declared.key == key; });
  }

  std::string suggestion(const std::string& key) const {
    const auto distance = [&](const Declared& declared) {
      return declared.key.ends_with(detail::message(".", key))
                 ? 0
                 : detail::edit_distance(key, declared.key);
    };
    const auto nearest =
        std::min_element(declared_.begin(), declared_.end(),
                         [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
    if (nearest == declared_.end() || distance(*nearest) > key.size() / 3 + 1) {
      return "; --help lists the keys";
    }
    return "; did you mean " + nearest->key + "?";
  }

  std::map<std::string, Given> given_;
  std::vector<Declared> declared_;
};

}  // namespace aderz4
