// The library's exceptions.
#pragma once

#include <array>
#include <cmath>
#include <initializer_list>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

namespace aderz4 {

/// The base of everything that the library throws.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An argument or parameter was refused. Nothing has changed.
struct InvalidInput : Error {
  using Error::Error;
};

/// Initial data are not finite, or are outside the system's admissible states.
struct InvalidInitialData : InvalidInput {
  using InvalidInput::InvalidInput;
};

/// The equilibrium of a well-balanced system does not solve that system.
struct NotAnEquilibrium : InvalidInput {
  using InvalidInput::InvalidInput;
};

/// A file could not be read or written.
struct FileError : Error {
  using Error::Error;
};

/// A checkpoint is cut short, or some of its bytes have changed.
struct CorruptCheckpoint : FileError {
  using FileError::FileError;
};

/// A signal is too short or too noisy to show a mode, or does not decay.
struct NoRingdown : Error {
  using Error::Error;
};

namespace detail {

template <class Value>
void print(std::ostream& out, const Value& value) {
  out << value;
}

template <class Value, std::size_t Size>
void print(std::ostream& out, const std::array<Value, Size>& values) {
  for (std::size_t i = 0; i < Size; ++i) {
    out << (i == 0 ? "(" : ", ") << values[i];
  }
  out << ")";
}

/// One part of a message, of any type. It refers to its value.
struct MessagePart {
  template <class Value>
  explicit MessagePart(const Value& part)
      : value(&part), print_to([](std::ostream& out, const void* erased) {
          print(out, *static_cast<const Value*>(erased));
        }) {}

  const void* value;
  void (*print_to)(std::ostream&, const void*);
};

[[gnu::noinline]] inline std::string printed(std::initializer_list<MessagePart> parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(10);
  for (const MessagePart& part : parts) {
    part.print_to(out, part.value);
  }
  return out.str();
}

/// The parts, printed one after the other. Literals of every length share one printer.
template <class... Parts>
std::string message(const Parts&... parts) {
  return printed({MessagePart(static_cast<const std::decay_t<const Parts>&>(parts))...});
}

/// Throws an Exception with the `message` of the parts.
template <class Exception, class... Parts>
[[noreturn, gnu::cold]] void fail(const Parts&... parts) {
  throw Exception(message(parts...));
}

/// Throws InvalidInput, as "name = value: must be rule", unless the value is finite and `holds`.
[[gnu::noinline]] inline void require(const char* name, double value, bool holds = true,
                                      const char* rule = "") {
  if (!std::isfinite(value) || !holds) {
    throw InvalidInput(
        message(name, " = ", value, ": must be ", std::isfinite(value) ? rule : "finite"));
  }
}

}  // namespace detail

/// The evolution produced a NaN or an infinity.
class NonFiniteState : public Error {
 public:
  NonFiniteState(std::string variable, const std::array<double, 3>& position, double time,
                 std::string cause = "")
      : Error(detail::message(variable, " is not finite at x = ", position, ", t = ", time,
                              cause.empty() ? "" : ": ", cause)),
        variable_(std::move(variable)),
        position_(position),
        time_(time),
        cause_(std::move(cause)) {}

  /// The name of one of the system's variables, or "the wave speed".
  std::string variable() const { return variable_; }
  const std::array<double, 3>& position() const { return position_; }
  double time() const { return time_; }
  /// What is known of the cause, which may be nothing.
  std::string cause() const { return cause_; }

 private:
  std::string variable_;
  std::array<double, 3> position_;
  double time_;
  std::string cause_;
};

}  // namespace aderz4
