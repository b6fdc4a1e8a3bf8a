// From the bytes of a parameter file, as editors save them, to the UTF-8 that TOML wants.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/io/file.hpp>

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace aderz4::detail {

inline constexpr std::size_t max_parameter_bytes = 1U << 20U;
/// The greatest depth of lists and tables in each other, and of the parts of a dotted key.
inline constexpr int max_parameter_nesting = 16;

/// Says where a line is, for a message. Lines count from 1.
using OriginOfLine = std::function<std::string(std::size_t)>;

inline bool is_utf8(const std::string& text) {
  return boost::locale::conv::utf_to_utf<char>(text) == text;  // it drops what is not
}

/// UTF-16 shows itself by its byte-order mark, or by a zero in the first letter.
inline std::string from_any_utf(const std::string& bytes, const std::string& name) {
  const bool big = bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0');
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0');
  if (!big && !little) {
    return bytes;
  }
  if (bytes.size() % 2 != 0) {
    throw InvalidInput(name + ": it begins as UTF-16, but ends in half a letter");
  }
  const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(bytes[k]); };
  std::u16string units;
  for (std::size_t k = 0; k < bytes.size(); k += 2) {
    units += static_cast<char16_t>(big ? 256 * byte(k) + byte(k + 1) : byte(k) + 256 * byte(k + 1));
  }
  try {
    return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    throw InvalidInput(name + ": it begins as UTF-16, but is not valid UTF-16");
  }
}

/// With no byte-order mark, and with LF at the ends of lines.
inline std::string read_parameter_text(const std::filesystem::path& path) {
  const std::string bytes = File(path, File::reading).read(max_parameter_bytes + 1);
  if (bytes.size() > max_parameter_bytes) {
    throw InvalidInput(path.string() + ": a parameter file must have at most 1 MiB");
  }
  const std::string decoded = from_any_utf(bytes, path.string());
  if (decoded.find('\0') != std::string::npos) {
    throw InvalidInput(path.string() +
                       ": it holds zero bytes, so it is not text in UTF-8 or UTF-16");
  }
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  constexpr char end_of_dos_file = '\x1A';
  std::string text;
  for (std::size_t k = decoded.starts_with(mark) ? mark.size() : 0; k < decoded.size(); ++k) {
    if (decoded.compare(k, 2, "\r\n") != 0) {
      text += decoded[k] == '\r' ? '\n' : decoded[k];
    }
  }
  text.erase(text.find_last_not_of(end_of_dos_file) + 1);
  return text;
}

/// The place after the TOML string that opens at `first`.
inline std::size_t end_of_string(const std::string& text, std::size_t first) {
  const char quote = text[first];
  const std::string closing(text.compare(first, 3, std::string(3, quote)) == 0 ? 3 : 1, quote);
  std::size_t k = first + closing.size();
  while (k < text.size() && text.compare(k, closing.size(), closing) != 0) {
    if (text[k] == '\n' && closing.size() == 1) {
      return k;
    }
    k += quote == '"' && text[k] == '\\' ? 2 : 1;
  }
  return std::min(closing.size() == 1 ? k + 1 : text.find_first_not_of(quote, k), text.size());
}

/// Comments may be in any encoding, since the parser never sees them. It recurses, so the nesting
/// is bounded here too.
inline std::string without_comments(const std::string& text, const OriginOfLine& origin) {
  std::string kept;
  const auto refuse = [&](const auto&... cause) {
    throw InvalidInput(
        message(origin(1 + std::count(kept.begin(), kept.end(), '\n')), ": ", cause...));
  };
  int depth = 0;
  int key_parts = 1;
  for (std::size_t k = 0; k < text.size();) {
    const char letter = text[k];
    const auto is_any = [&](std::string_view set) { return set.find(letter) != set.npos; };
    if (letter == '#') {
      k = text.find('\n', k);
      continue;
    }
    const std::size_t end =
        is_any("\"'") ? end_of_string(text, k) : text.find_first_of("\"'#[]{}=,.\n", k + 1);
    const std::string piece = text.substr(k, end - k);
    kept += piece;
    k = end;
    depth += static_cast<int>(is_any("[{")) - static_cast<int>(is_any("]}"));
    key_parts = is_any("=,\n") ? 1 : key_parts + static_cast<int>(letter == '.');
    if (std::max(depth, key_parts) > max_parameter_nesting) {
      refuse("lists, tables and dotted keys must be nested at most ", max_parameter_nesting,
             " deep");
    }
    if (!is_utf8(piece)) {
      refuse("this line is not UTF-8, as all but comments must be: save the file as UTF-8");
    }
  }
  return kept;
}

}  // namespace aderz4::detail
