// The states of a run's observers, which its checkpoints carry across a restart.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/io/checkpoint/writer.hpp>

#include <any>
#include <concepts>
#include <map>
#include <optional>
#include <string>
#include <utility>

namespace aderz4 {
namespace concepts {

/// A value that turns itself into bytes and back.
template <class State>
concept SavedState = std::default_initializable<State> && std::copy_constructible<State> &&
    requires(State state, const std::string bytes) {
  { std::as_const(state).save() } -> std::convertible_to<std::string>;
  state.load(bytes);
};

}  // namespace concepts

namespace detail {

class SavedStates {
 public:
  /// Notes the states among a checkpoint's attachments.
  void restore(const Attachments& attachments) {
    for (const auto& [name, bytes] : attachments) {
      if (name.ends_with(suffix)) {
        entries_[name].earlier = bytes;
      }
    }
  }

  template <concepts::SavedState State>
  State& get(const std::string& name) {
    if (name.empty() || name.find('/') != std::string::npos) {
      fail<InvalidInput>("a state is named '", name, "': must be a file's name");
    }
    Entry& entry = entries_[name + suffix];
    if (!entry.state.has_value()) {
      State state;
      if (entry.earlier) {
        state.load(*entry.earlier);
      }
      entry = {{}, std::move(state), [](const std::any& kept) -> std::string {
                 return std::any_cast<const State&>(kept).save();
               }};
    }
    auto* state = std::any_cast<State>(&entry.state);
    if (state == nullptr) {
      fail<InvalidInput>("the state '", name, "' is asked for with two types");
    }
    return *state;
  }

  /// Adds each state to a checkpoint's attachments, also one that nothing has asked for yet.
  void save(Attachments& attachments) const {
    for (const auto& [name, entry] : entries_) {
      if (entry.save != nullptr || entry.earlier) {
        attachments[name] = entry.save != nullptr ? entry.save(entry.state) : *entry.earlier;
      }
    }
  }

 private:
  static constexpr const char* suffix = ".state";

  struct Entry {
    std::optional<std::string> earlier{};  ///< a checkpoint's bytes, until they are loaded
    std::any state{};
    std::string (*save)(const std::any&) = nullptr;
  };

  std::map<std::string, Entry> entries_;
};

}  // namespace detail
}  // namespace aderz4
