#pragma once

#include <cstddef>
#include <iterator>
#include <optional>
#include <utility>

#include "mrdt/oracle/detail/spans.hpp"
#include "mrdt/oracle/event.hpp"

namespace mrdt::oracle {

/// Some events of one operation type, earliest first. Apart from iterating and `filter`, nothing here visits them all:
/// the cost grows with the number of branches and the logarithm of the number of events.
template <class Update>
class Selection {
 public:
  class Iterator {
   public:
    explicit Iterator(const detail::Spans& left) : left_(left) {}
    EventOf<Update> operator*() const { return typed(left_.earliest()); }
    Iterator& operator++() {
      left_.drop_earliest();
      return *this;
    }
    bool operator==(std::default_sentinel_t /*end*/) const { return left_.empty(); }

   private:
    detail::Spans left_;
  };

  [[nodiscard]] Iterator begin() const { return Iterator(spans_); }
  [[nodiscard]] std::default_sentinel_t end() const { return {}; }
  [[nodiscard]] bool empty() const { return spans_.empty(); }
  [[nodiscard]] std::size_t size() const { return spans_.size(); }

  [[nodiscard]] std::optional<EventOf<Update>> earliest() const {
    return empty() ? std::nullopt : std::optional(typed(spans_.earliest()));
  }
  [[nodiscard]] std::optional<EventOf<Update>> latest() const {
    return empty() ? std::nullopt : std::optional(typed(spans_.latest()));
  }

  /// Whether one of these sees the event.
  [[nodiscard]] bool sees(Event event) const { return spans_.sees(event); }

  /// Those that none of `others` sees.
  template <class Other>
  [[nodiscard]] Selection unseen_by(const Selection<Other>& others) const {
    Selection rest = *this;
    if (!empty()) rest.spans_.drop_those_seen_by(others.spans_);
    return rest;
  }

  /// Those for which the predicate holds. It is asked about each one.
  template <class Predicate>
  [[nodiscard]] Selection filter(Predicate predicate) const {
    return Selection(spans_.filtered([&](Event event) { return static_cast<bool>(predicate(typed(event))); }));
  }

  /// Those for which the predicate holds, and the others, found by bisection. If it holds for an event, it must hold
  /// for each of these that the event sees. For any other predicate, use `filter`.
  template <class Predicate>
  [[nodiscard]] std::pair<Selection, Selection> split(Predicate predicate) const {
    Selection rest = *this;
    const Selection leading(rest.spans_.take_leading([&](Event event) { return predicate(typed(event)); }));
    return {leading, rest};
  }

 private:
  friend class Events;
  template <class>
  friend class Selection;

  Selection(const detail::Table& table, const detail::Chains* chains, const detail::Cut& cut)
      : spans_(table, chains, cut) {}
  explicit Selection(const detail::Spans& spans) : spans_(spans) {}
  static EventOf<Update> typed(Event event) { return EventOf<Update>(event); }

  detail::Spans spans_;
};

}  // namespace mrdt::oracle
