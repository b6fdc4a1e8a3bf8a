// The usual types of parameters, which a build that compiles the library ahead instantiates once.
#pragma once

#include <aderz4/driver/mesh_keys.hpp>
#include <aderz4/driver/parameters.hpp>

#include <string>
#include <vector>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and keywords
// clang-format off
#define ADERZ4_PARAMETER(prefix, ...) \
  prefix template __VA_ARGS__ Parameters::get<__VA_ARGS__>( \
      const std::string&, const __VA_ARGS__&, const std::string&, const Rule<__VA_ARGS__>&);

/// With the prefix `extern` it declares the instances, and with none it defines them.
#define ADERZ4_PARAMETERS_PART(prefix) \
  namespace aderz4 { \
  prefix template decltype(detail::read_list<>) detail::read_list<>; \
  prefix template decltype(detail::read_boxes<>) detail::read_boxes<>; \
  ADERZ4_PARAMETER(prefix, bool) \
  ADERZ4_PARAMETER(prefix, int) \
  ADERZ4_PARAMETER(prefix, double) \
  ADERZ4_PARAMETER(prefix, std::string) \
  ADERZ4_PARAMETER(prefix, std::vector<int>) \
  ADERZ4_PARAMETER(prefix, std::vector<double>) \
  ADERZ4_PARAMETER(prefix, std::vector<std::vector<double>>) \
  }
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)
