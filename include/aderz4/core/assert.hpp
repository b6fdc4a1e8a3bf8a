// Checks of the library's own invariants, for builds that define ADERZ4_ASSERTIONS.
#pragma once

#include <aderz4/core/errors.hpp>

#if defined(ADERZ4_ASSERTIONS)

/// Throws Error unless the condition holds. The other arguments are printed, with their values.
#define ADERZ4_ASSERT(condition, ...)                                                             \
  ((condition)                                                                                    \
       ? void()                                                                                   \
       : ::aderz4::detail::fail<::aderz4::Error>("a fault in aderz4, at " __FILE__ ":", __LINE__, \
                                                 ": " #condition " fails: ", __VA_ARGS__))

#else

#define ADERZ4_ASSERT(condition, ...) void(sizeof(condition))

#endif
