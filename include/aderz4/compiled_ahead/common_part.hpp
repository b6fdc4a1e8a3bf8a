// The part of the library that depends on no policy, for a build that compiles it ahead.
#pragma once

#include <aderz4/analysis/norms.hpp>
#include <aderz4/analysis/quantities.hpp>
#include <aderz4/core/memory.hpp>
#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/core/ranks/roll_call.hpp>

// The target aderz4::driver defines this.
#if defined(ADERZ4_WITH_DRIVER)
#define ADERZ4_IF_DRIVER(...) __VA_ARGS__
#else
#define ADERZ4_IF_DRIVER(...)
#endif

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and keywords
// clang-format off
#define ADERZ4_FUNCTION(prefix, ...) prefix template decltype(__VA_ARGS__) __VA_ARGS__;

#define ADERZ4_COMMON_PART(prefix) \
  namespace aderz4::detail { \
  ADERZ4_FUNCTION(prefix, roll_call<>) \
  ADERZ4_FUNCTION(prefix, deliver<>) \
  ADERZ4_FUNCTION(prefix, require_memory<>) \
  ADERZ4_FUNCTION(prefix, total_norms<>) \
  ADERZ4_FUNCTION(prefix, find_quantities<>) \
  }
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

ADERZ4_COMMON_PART(extern)
