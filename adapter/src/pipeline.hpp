#pragma once

#include <exception>
#include <map>
#include <memory>

#include "connection.hpp"

namespace mrdt::detail {

/// A state that an adapter holds, and what is known of it. Its id is free again once nothing refers to it.
struct Stored {
  Slot id = 0;
  /// From the reply that made it.
  std::optional<std::string> show = std::nullopt;
  std::optional<std::string> broken = std::nullopt;
  std::optional<std::string> key = std::nullopt;
  /// By request.
  std::map<std::string, Value> answers = {};
};

/// What a call that makes a state gave. The outcomes of calls that followed it form a tree, in which histories that
/// begin alike share their beginning.
struct Outcome {
  /// Null if the call was declined. Only a fork has a second one, for the old replica.
  std::array<std::shared_ptr<Stored>, 2> states = {};
  Value answer = {};
  std::size_t depth = 0;
  /// By request, with 0 for the ids of its results.
  std::map<std::string, std::shared_ptr<Outcome>> next = {};
};

/// One connection to an adapter, with the requests that are on their way. Several lanes may use it at once.
class Pipeline {
 public:
  Pipeline(Processes& processes, Purpose purpose);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  /// Sends the request, and lets the other lanes run before it waits for the reply. Once the process has ended or
  /// broken the protocol, this throws the same for every request.
  Reply ask(const std::string& request);
  [[nodiscard]] bool is_broken() const { return failure_ != nullptr; }
  /// What the adapter wrote to its standard error stream since this was last asked.
  std::string take_log() { return connection_ ? connection_->take_log() : ""; }

  std::shared_ptr<Stored> new_state();

  /// The outcome of `init`, for those who remember calls, and how many others they have put below it.
  std::shared_ptr<Outcome> first_outcome;
  std::size_t outcomes = 0;

 private:
  void receive_next();

  Processes& processes_;
  Purpose purpose_;
  std::unique_ptr<Connection> connection_;
  std::exception_ptr failure_;
  /// Requests are numbered from 0. The replies that have come, and that their lanes have not yet taken.
  std::map<std::uint64_t, Reply> replies_;
  std::uint64_t sent_ = 0;
  std::uint64_t received_ = 0;
  Slot next_id_ = 0;
  std::shared_ptr<std::vector<Slot>> free_ids_ = std::make_shared<std::vector<Slot>>();
};

}  // namespace mrdt::detail
