// The values that a user gave, by dotted key, each with the place where it stands.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <toml++/toml.h>

namespace aderz4::detail {

/// The version of the parameter file, and of the other files of a run's directory.
inline constexpr int run_format_version = 1;

struct GivenValue {
  std::shared_ptr<const toml::node> node;
  std::string origin;
  /// On the command line a text needs no quotes. This is what stood there, if it had none.
  std::optional<std::string> unquoted{};
  /// Why that was not TOML, if it was not. The node is then the text.
  std::string syntax_error{};
};

using GivenValues = std::map<std::string, GivenValue>;

}  // namespace aderz4::detail
