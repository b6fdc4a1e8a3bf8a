// Where a run writes, and what it goes on from: the meaning of --out, --restart and --overwrite.
#pragma once

#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/driver/run/command_line.hpp>
#include <aderz4/driver/run/directory.hpp>
#include <aderz4/driver/run/restart.hpp>
#include <aderz4/driver/run/results.hpp>

#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <system_error>
#include <utility>

namespace aderz4::detail {

class Destination {
 public:
  Destination(std::string name, const CommandLine& line, Communicator ranks)
      : name_(std::move(name)),
        out_(line.out),
        restarts_(line.restart),
        overwrites_(line.overwrite),
        ranks_(std::move(ranks)) {}

  /// Locks the directory if it exists, and changes nothing in it. A restart adds the run's
  /// parameters to the `given` ones.
  void inspect(GivenValues& given, std::ostream& warnings) {
    if (restarts_ && out_.empty()) {
      choose(last_numbered_directory);
    }
    if (std::error_code absent; ranks_.any(std::filesystem::is_directory(out_, absent))) {
      locked_.emplace(out_, ranks_);
    }
    if (restarts_) {
      find_restart(given, warnings);
    }
    if (!restart_ && !overwrites_) {
      on_root(ranks_, [&] { require_no_results(out_); });
    }
  }

  /// The checkpoint that the run goes on from, or null.
  const Checkpoint* checkpoint() const { return restart_ ? restart_->checkpoint() : nullptr; }
  const Attachments& attachments() const { return restart_ ? restart_->attachments() : none_; }

  /// Hands over the locked directory, which it makes if need be.
  RunDirectory take_directory() {
    if (!locked_) {
      if (out_.empty()) {
        choose(make_numbered_directory);
      }
      on_root(ranks_, [&] { make_directory(out_); });
      locked_.emplace(out_, ranks_);
    }
    on_root(ranks_, [&] {
      locked_->take();
      if (!restart_ && !overwrites_) {
        require_no_results(out_);  // another run may have come and gone since the start
      }
    });
    return std::move(*locked_);
  }

  /// Once the solver has the checkpoint's state: closes that file, and gives its record.
  Json resume(std::ostream& log) {
    if (const Checkpoint* from = checkpoint()) {
      on_root(ranks_, [&] { restart_->set_aside_corrupt(); });
      log << "restarting from " << restart_->path().string() << ", at t = " << from->time()
          << std::endl;
    } else if (restarts_) {
      log << "note: " << out_ << " has no checkpoint, so the run starts from the beginning"
          << std::endl;
    }
    Json record = record_in(attachments());
    restart_.reset();
    return record;
  }

 private:
  void choose(std::filesystem::path (*choice)(const std::string& name)) {
    out_ = ranks_.gather(ranks_.is_root() ? choice(name_).string() : "");
  }

  /// A job may be killed before it has written anything. With its parameters it can start again.
  void find_restart(GivenValues& given, std::ostream& warnings) {
    if (!restart_.emplace(out_, name_, ranks_, warnings).has_run()) {
      restart_.reset();
      if (given.empty()) {
        throw InvalidInput(message("--restart: ", out_, " holds no run"));
      }
    } else if (const auto writer =
                   record_in(attachments()).value(Json::json_pointer("/summary/name"), name_);
               writer != name_) {
      throw InvalidInput(message("--restart: ", out_, " holds a run of ", writer));
    } else {
      restart_->inherit(given);
    }
  }

  std::string name_;
  std::string out_;
  bool restarts_;
  bool overwrites_;
  Communicator ranks_;
  std::optional<RunDirectory> locked_;
  std::optional<Restart> restart_;
  Attachments none_;
};

}  // namespace aderz4::detail
