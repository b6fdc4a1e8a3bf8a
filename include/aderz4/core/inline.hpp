// Inlining control. The kernels are written as small functions and lambdas, and are only fast when
// all of them collapse into one block of arithmetic.
#pragma once

/// The root of a kernel: compiled once with all its calls inlined, and shared by its callers.
#define ADERZ4_KERNEL [[gnu::noinline, gnu::flatten]]

/// A function that must give the same bits to every caller. Inlined or cloned copies might fuse
/// their multiplications and additions differently.
#if defined(__clang__)
#define ADERZ4_ONE_COPY [[gnu::noinline]]
#else
#define ADERZ4_ONE_COPY [[gnu::noipa]]
#endif

/// A part of a kernel. g++ flattens a kernel to any depth. Clang does one level only, so there each
/// part inlines itself and the lambdas that it is handed; one lambda must not call another.
#if defined(__clang__) && defined(__OPTIMIZE__)
#define ADERZ4_INLINE [[gnu::always_inline, gnu::flatten]] inline
#else
#define ADERZ4_INLINE inline
#endif

/// Marks the definitions in a file named definitions.hpp. A build that compiles the library ahead
/// includes those files in one unit only.
#if defined(ADERZ4_COMPILED_AHEAD)
#define ADERZ4_DEFINITION
#else
#define ADERZ4_DEFINITION inline
#endif

namespace aderz4::detail {

/// Makes a template of a plain function, as in `template <class = CompiledOnce> void f()`. A build
/// that compiles the library ahead can then declare it extern. See compiled_ahead/.
struct CompiledOnce;

}  // namespace aderz4::detail
