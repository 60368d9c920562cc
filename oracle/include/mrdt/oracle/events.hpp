#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include <map>
#include <variant>
#include "mrdt/ignores.hpp"
#include "mrdt/oracle/event.hpp"
#include "mrdt/oracle/selection.hpp"

namespace mrdt::oracle {
namespace detail {

/// The replica whose call this thread's specification is judging, and whether any specification has asked for it.
struct Asker {
  static inline thread_local constinit Replica replica = 0;
  static inline thread_local constinit bool was_read = false;
};

class Execution;
class ListMemo;
template <class>
struct Projection;
template <class, class...>
class Fold;

template <auto Attribute>
struct AttributeTraits;

template <class U, class Field, Field U::*Member>
struct AttributeTraits<Member> {
  using Update = U;
  using Key = Field;
  static const Key& of(EventOf<Update> event) { return (*event).*Member; }
};

template <class U, class Result, Result (*Function)(EventOf<U>)>
struct AttributeTraits<Function> {
  using Update = U;
  using Key = std::remove_cvref_t<Result>;
  static Key of(EventOf<Update> event) { return Function(event); }
};

}  // namespace detail

/// The abstract state of a version: its events, and which of them sees which. A specification reads nothing else.
///
/// An attribute is a field of an update, as in `&Add::element`, or a function of an `EventOf<Update>`. Such a function
/// is computed once for each event, and may ask about the same attribute in the event's `past()`.
class Events {
 public:
  template <class Update>
  [[nodiscard]] Selection<Update> all() const {
    return select<Update>(table_->of_type(detail::tag_of<Update>()));
  }

  /// The events whose attribute has this value.
  template <auto Attribute, class Traits = detail::AttributeTraits<Attribute>>
  [[nodiscard]] Selection<typename Traits::Update> where(const typename Traits::Key& value) const {
    const auto& groups = groups_by<Traits>().by_key();
    const auto found = groups.find(value);
    return select<typename Traits::Update>(found == groups.end() ? nullptr : &found->second);
  }

  /// The values that the attribute takes, in order and without repeats.
  template <auto Attribute, class Traits = detail::AttributeTraits<Attribute>>
  [[nodiscard]] std::vector<typename Traits::Key> values() const {
    return groups_by<Traits>().keys_in(cut_);
  }

  template <class Update>
  [[nodiscard]] std::int64_t count() const {
    return static_cast<std::int64_t>(all<Update>().size());
  }

  template <class Update, class Predicate>
  [[nodiscard]] bool any(Predicate predicate) const {
    for (const EventOf<Update> event : all<Update>()) {
      if (predicate(event)) return true;
    }
    return false;
  }

  template <class Update>
  [[nodiscard]] bool seen_by_any(Event event) const {
    return all<Update>().sees(event);
  }

  [[nodiscard]] bool has(Event event) const { return cut_.contains(event.replica(), event.time_); }

  /// Calls `visit` with each event of these operations, earliest first. It gets an `EventOf` the event's own operation.
  template <class... Update, class Visit>
  void in_time_order(Visit visit) const {
    std::map<Time, std::variant<EventOf<Update>...>> by_time;
    const auto add = [&](const auto& selection) {
      for (const auto event : selection) by_time.emplace(event.time(), event);
    };
    (add(all<Update>()), ...);
    for (const auto& [time, event] : by_time) std::visit(visit, event);
  }

  /// The replica on which the operation is being called. An attribute must not use it.
  [[nodiscard]] static Replica asking_replica() {
    detail::Asker::was_read = true;
    return detail::Asker::replica;
  }

 private:
  friend class Event;
  friend class detail::Execution;
  friend class detail::ListMemo;
  template <class>
  friend struct detail::Projection;
  template <class, class...>
  friend class detail::Fold;

  Events(const detail::Table& table, const detail::Cut& cut) : table_(&table), cut_(cut) {}

  template <class Update>
  Selection<Update> select(const detail::Chains* chains) const {
    return Selection<Update>(*table_, chains, cut_);
  }

  template <class Update>
  EventOf<Update> event_of(const detail::Entry& entry) const {
    return EventOf<Update>(Event(*table_, entry.time, entry.operation.get()));
  }

  template <class Traits>
  [[nodiscard]] auto& groups_by() const {
    using Update = typename Traits::Update;
    auto& groups = table_->index<detail::Groups<typename Traits::Key, detail::Chains>>(detail::tag_of<Traits>());
    groups.catch_up(*table_, cut_.latest(), [&](const detail::Entry& entry) {
      if (entry.type != detail::tag_of<Update>()) return;
      groups.add(Traits::of(event_of<Update>(entry)), entry);
    });
    return groups;
  }

  const detail::Table* table_;
  detail::Cut cut_;
};

inline Events Event::past() const { return {*table_, table_->record(time_).seen}; }

}  // namespace mrdt::oracle
