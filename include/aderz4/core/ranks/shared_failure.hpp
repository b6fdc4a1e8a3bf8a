// An exception on its way from one rank to all.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/ranks/bytes.hpp>

#include <exception>
#include <new>
#include <string>
#include <utility>

namespace aderz4::detail {

/// Marks an exception that every rank has thrown, so that it is not sent again.
struct SharedFailure {};

template <class Exception>
struct Shared : Exception, SharedFailure {
  explicit Shared(Exception error) : Exception(std::move(error)) {}
};

/// The exceptions that are made from their message alone. Each stands after its bases.
template <class... Exceptions>
struct PlainErrors {
  static int kind_of(const std::exception& error) {
    int kind = 0;
    int next = 0;
    ((kind = dynamic_cast<const Exceptions*>(&error) != nullptr ? next : kind, ++next), ...);
    return kind;
  }

  static std::exception_ptr make(int kind, const std::string& what) {
    return std::array{std::make_exception_ptr(Shared(Exceptions(what)))...}.at(kind);
  }
};

using LibraryErrors = PlainErrors<Error, InvalidInput, InvalidInitialData, NotAnEquilibrium,
                                  FileError, CorruptCheckpoint, NoRingdown>;

inline constexpr int out_of_memory_kind = -1;
inline constexpr int non_finite_kind = -2;

/// A type that the library does not know becomes an Error with its message.
template <class = CompiledOnce>
Bytes pack_failure(const std::exception_ptr& failure) {
  Bytes bytes;
  try {
    std::rethrow_exception(failure);
  } catch (const std::bad_alloc&) {
    pack(bytes, out_of_memory_kind);
  } catch (const NonFiniteState& error) {
    pack(bytes, non_finite_kind);
    pack_list(bytes, error.variable());
    pack(bytes, error.position());
    pack(bytes, error.time());
    pack_list(bytes, error.cause());
  } catch (const std::exception& error) {
    pack(bytes, LibraryErrors::kind_of(error));
    pack_list(bytes, std::string(error.what()));
  } catch (...) {
    pack(bytes, 0);
    pack_list(bytes, std::string("a rank threw something that is no std::exception"));
  }
  return bytes;
}

template <class = CompiledOnce>
[[noreturn]] void throw_shared(const Bytes& bytes) {
  Unpacker parts(bytes);
  const int kind = parts.take<int>();
  if (kind == out_of_memory_kind) {
    throw Shared(std::bad_alloc());
  }
  const auto text = parts.take_list<std::string>();
  if (kind == non_finite_kind) {
    const auto position = parts.take<std::array<double, 3>>();
    const auto time = parts.take<double>();
    throw Shared(NonFiniteState(text, position, time, parts.take_list<std::string>()));
  }
  std::rethrow_exception(LibraryErrors::make(kind, text));
}

}  // namespace aderz4::detail
