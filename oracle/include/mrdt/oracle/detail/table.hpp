#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "mrdt/oracle/detail/cut.hpp"
#include "mrdt/value.hpp"

namespace mrdt::oracle::detail {

/// Tells types apart by an address, which is quicker to compare than a std::type_info.
using Tag = const void*;

template <class T>
Tag tag_of() {
  static char unique = 0;
  return &unique;
}

/// What an event is, apart from its operation. The record of time t is at position t - 1.
struct StoredEvent {
  Replica replica = 0;
  Cut seen;
  Value answer;
  Time clock = 0;
};

/// An event with its operation.
struct Entry {
  Tick time = 0;
  Replica replica = 0;
  Tag type = nullptr;
  std::shared_ptr<const void> operation;
};

/// Some events of one operation type.
class Chains {
 public:
  struct Link {
    Tick time;
    const void* operation;
  };

  [[nodiscard]] EarlyEvents early() const { return early_; }
  /// By replica and then by time.
  [[nodiscard]] const std::vector<std::vector<Link>>& late() const { return late_; }
  [[nodiscard]] bool empty() const { return early_ == 0 && late_count_ == 0; }
  [[nodiscard]] bool meets(const Cut& cut) const;
  void push(const Entry& entry);
  void pop(const Entry& entry);

 private:
  EarlyEvents early_ = 0;
  std::vector<std::vector<Link>> late_;
  std::size_t late_count_ = 0;
};

class Index {
 public:
  virtual ~Index() = default;
  /// The table is about to lose its last entry, which is at `position`.
  virtual void forget(std::size_t position, const Entry& entry) = 0;
};

/// The events of an execution, or of one key of it, in time order, with the indexes that specifications ask for.
class Table {
 public:
  explicit Table(const std::vector<StoredEvent>& records) : records_(&records) {}

  [[nodiscard]] const std::vector<StoredEvent>& records() const { return *records_; }
  [[nodiscard]] const StoredEvent& record(Tick time) const { return (*records_)[time - 1]; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] bool meets(const Cut& cut) const;
  [[nodiscard]] const void* early_operation(Tick time) const { return early_operations_[time - 1]; }
  [[nodiscard]] const Chains* of_type(Tag type) const {
    for (const auto& [known, chains] : by_type_) {
      if (known == type) return chains.get();
    }
    return nullptr;
  }

  void push(Entry entry);
  /// Removes the last entry, which has the time of `entry`.
  void pop(const Entry& entry);

  /// The one index of this type for this tag, made on first use.
  template <class I>
  I& index(Tag tag) const {
    for (const auto& [known, found] : indexes_) {
      if (known == tag) return static_cast<I&>(*found);
    }
    return static_cast<I&>(*indexes_.emplace_back(tag, std::make_unique<I>()).second);
  }

 private:
  Chains& chains_for(Tag type);

  const std::vector<StoredEvent>* records_;
  std::vector<Entry> entries_;
  std::vector<const void*> early_operations_;  // by time
  std::vector<std::pair<Tag, std::unique_ptr<Chains>>> by_type_;
  mutable std::vector<std::pair<Tag, std::unique_ptr<Index>>> indexes_;
};

/// A table's entries in groups by a key. It reads entries only as far as a question needs. So the key of an event may
/// itself ask this index about the event's past, and a recursive definition is computed once for each event.
template <class Key, class Group>
class Groups final : public Index {
 public:
  using Map = std::map<Key, Group, std::less<>>;

  /// Calls `file(entry)` on each unread entry up to `horizon`. That may put the entry in one group, with `add`.
  template <class File>
  void catch_up(const Table& table, Tick horizon, File file) {
    for (; read_ < table.entries().size() && table.entries()[read_].time <= horizon; ++read_) {
      file(table.entries()[read_]);
    }
  }

  template <class... GroupArguments>
  void add(const Key& key, Entry entry, const GroupArguments&... arguments) {
    const auto group = groups_.try_emplace(key, arguments...).first;
    filed_.emplace_back(entry.time, group);
    group->second.push(std::move(entry));
  }

  void forget(std::size_t position, const Entry& entry) override {
    read_ = std::min(read_, position);
    if (filed_.empty() || filed_.back().first != entry.time) return;
    const auto group = filed_.back().second;
    filed_.pop_back();
    group->second.pop(entry);
    if (group->second.empty()) groups_.erase(group);
  }

  [[nodiscard]] const Map& by_key() const { return groups_; }

  /// Asking leaves no group behind, or a long search would gather every key that it ever probed.
  template <class... GroupArguments>
  const Group& find_or_empty(const Key& key, const GroupArguments&... arguments) {
    if (const auto found = groups_.find(key); found != groups_.end()) return found->second;
    return empty_ ? *empty_ : empty_.emplace(arguments...);
  }

  [[nodiscard]] std::vector<Key> keys_in(const Cut& cut) const {
    std::vector<Key> keys;
    for (const auto& [key, group] : groups_) {
      if (group.meets(cut)) keys.push_back(key);
    }
    return keys;
  }

 private:
  Map groups_;
  std::optional<Group> empty_;
  std::vector<std::pair<Tick, typename Map::iterator>> filed_;
  std::size_t read_ = 0;
};

}  // namespace mrdt::oracle::detail
