// Numbers and names, as they stand in files and messages.
#pragma once

#include <aderz4/core/errors.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

namespace aderz4::detail {

/// The shortest text that reads back as the same double, in any locale.
inline std::string shortest_text(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

/// The text of each item, with a separator between them.
template <class Items, class ToText>
std::string joined(const Items& items, const char* separator, const ToText& text_of) {
  std::string text;
  const char* before = "";
  for (const auto& item : items) {
    text.append(before).append(text_of(item));
    before = separator;
  }
  return text;
}

template <class Items>
std::string joined(const Items& items, const char* separator) {
  return joined(items, separator, [](const auto& item) { return message(item); });
}

/// A user's text, cut to fit in a message.
inline std::string abridged(const std::string& text) {
  constexpr std::size_t longest = 200;
  return text.size() <= longest ? text : text.substr(0, longest) + "...";
}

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

/// The name that a misspelt one is nearest to, if any is near. "cells" is taken for "mesh.cells".
inline std::optional<std::string> nearest_name(const std::string& misspelt,
                                               const std::vector<std::string>& names) {
  const std::string given = abridged(misspelt);
  std::optional<std::string> nearest;
  std::size_t least = given.size() / 3 + 2;
  for (const std::string& name : names) {
    const std::size_t distance =
        name.ends_with(message(".", given)) ? 0 : edit_distance(given, name);
    if (distance < least) {
      least = distance;
      nearest = name;
    }
  }
  return nearest;
}

}  // namespace aderz4::detail
