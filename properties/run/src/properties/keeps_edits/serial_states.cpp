#include "serial_states.hpp"

namespace mrdt::detail {
namespace {

/// More would save few calls, since most histories have arguments of their own.
constexpr std::size_t kMostSerialStates = 1'024;
constexpr Slot kSerialSlot = kFirstVersionSlot;

}  // namespace

SerialStates::SerialStates(const Target& target, Purpose purpose) : executor_(target, purpose) {}

const CallPtr& SerialStates::shared(const CallPtr& call) {
  return calls_.try_emplace({call->shape->index, call->arguments}, call).first->second;
}

void SerialStates::make(Node& node) {
  if (current_ == &node) return;
  if (node.parent != nullptr) make(*node.parent);
  current_ = nullptr;  // a call that throws may leave the state half changed
  if (node.parent == nullptr) {
    executor_.init(kSerialSlot);
  } else {
    executor_.apply(kSerialSlot, kSerialSlot, *node.update, node.at);
  }
  current_ = &node;
}

SerialStates::Node* SerialStates::after(Node& node, const Call& update, Context at) {
  const std::tuple key(&update, at.time, at.replica, at.clock);
  if (const auto known = node.children.find(key); known != node.children.end()) return known->second;
  Node* child = &nodes_.emplace_back(Node{&node, &update, at});
  make(*child);
  if (executor_.declined()) {
    child = nullptr;
    current_ = &node;
  }
  return node.children[key] = child;
}

const Value& SerialStates::answer(Node& node, const Call& query) {
  if (const auto known = node.answers.find(&query); known != node.answers.end()) return known->second;
  make(node);
  return node.answers.emplace(&query, executor_.query(kSerialSlot, query)).first->second;
}

void SerialStates::limit_memory() {
  if (nodes_.size() + calls_.size() < kMostSerialStates) return;
  nodes_.assign(1, {});
  calls_.clear();
  current_ = nullptr;
}

}  // namespace mrdt::detail
