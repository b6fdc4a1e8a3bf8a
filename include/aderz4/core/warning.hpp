#pragma once

#include <aderz4/core/errors.hpp>

#include <array>
#include <iomanip>
#include <optional>
#include <string>

namespace aderz4 {

/// A sign that a result may be wrong. The library hands it over, and never prints it.
struct Warning {
  double time = 0;
  std::string kind;  ///< one word, for a program to tell warnings apart
  std::string text;  ///< what has happened, its likely cause, and what to change
  std::optional<std::array<double, 3>> position{};

  /// All of it, in one line.
  std::string describe() const {
    return detail::message(
        "at t = ", time, position ? detail::message(std::setprecision(4), ", x = ", *position) : "",
        ": ", text);
  }
};

}  // namespace aderz4
