#pragma once

#include <deque>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "mrdt/detail/run/executor.hpp"

namespace mrdt::detail {

/// The states that one replica reaches by updates alone, as a tree in which runs share their beginnings. It remembers
/// their answers, from one history to the next. It holds only one real state, and makes another again from the start
/// when that is asked something new, as a live object would have to anyway.
class SerialStates {
 public:
  struct Node {
    /// These three are empty for the initial state.
    Node* parent = nullptr;
    const Call* update = nullptr;
    Context at = {};
    /// Null if the update is refused.
    std::map<std::tuple<const Call*, Time, Replica, Time>, Node*> children = {};
    std::map<const Call*, Value> answers = {};
  };

  SerialStates(const Target& target, Purpose purpose);

  /// The one object for all equal calls. The other methods take only those.
  const CallPtr& shared(const CallPtr& call);

  Node& initial() { return nodes_.front(); }
  /// Null if the update is refused. This and `answer` throw `Crash`.
  Node* after(Node& node, const Call& update, Context at);
  const Value& answer(Node& node, const Call& query);

  /// Forgets all nodes and calls if there are many.
  void limit_memory();

 private:
  void make(Node& node);

  Executor executor_;
  std::map<std::pair<std::size_t, std::vector<Value>>, CallPtr> calls_;  // by shape and arguments
  std::deque<Node> nodes_{1};
  /// Whose state the executor holds.
  Node* current_ = nullptr;
};

}  // namespace mrdt::detail
