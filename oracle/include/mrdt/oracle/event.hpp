#pragma once

#include "mrdt/context.hpp"
#include "mrdt/oracle/detail/table.hpp"
#include "mrdt/value.hpp"

namespace mrdt::oracle {

class Events;

namespace detail {
class Spans;
}

/// One update that happened. It is a small handle, good while the specification's call lasts.
class Event {
 public:
  [[nodiscard]] Time time() const { return time_; }
  [[nodiscard]] Replica replica() const { return table_->record(time_).replica; }
  /// The wall clock that the update got. It is its time, unless the subject declares a `clock`.
  [[nodiscard]] Time clock() const { return table_->record(time_).clock; }
  /// What the update returned, or null.
  [[nodiscard]] const Value& answer() const { return table_->record(time_).answer; }
  /// The visibility relation. No event sees itself.
  [[nodiscard]] bool sees(Event other) const {
    return table_->record(time_).seen.contains(other.replica(), other.time_);
  }
  /// All the events that it sees.
  [[nodiscard]] Events past() const;

  bool operator==(const Event& other) const { return time_ == other.time_; }

 private:
  friend class detail::Spans;
  friend class Events;
  template <class>
  friend class EventOf;

  Event(const detail::Table& table, detail::Tick time, const void* operation)
      : table_(&table), time_(time), operation_(operation) {}

  const detail::Table* table_;
  detail::Tick time_;
  const void* operation_;
};

/// An event whose operation is known to be an `Update`: `add->element`.
template <class Update>
class EventOf : public Event {
 public:
  const Update& operator*() const { return *static_cast<const Update*>(operation_); }
  const Update* operator->() const { return &**this; }

 private:
  friend class Events;
  template <class>
  friend class Selection;

  explicit EventOf(Event event) : Event(event) {}
};

}  // namespace mrdt::oracle
