#pragma once

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <functional>
#include <utility>

#include "mrdt/oracle/detail/table.hpp"
#include "mrdt/oracle/event.hpp"

namespace mrdt::oracle::detail {

/// Some early events, and stretches of each replica's chain of late ones: the untyped half of `Selection`.
/// What is forced inline is a few instructions in a short history, and a search spent a fifth of its time calling it.
class Spans {
 public:
  /// The events of `chains`, if there are any, that lie in the cut.
  [[gnu::always_inline]] Spans(const Table& table, const Chains* chains, const Cut& cut)
      : table_(&table), chains_(chains), early_(chains == nullptr ? 0 : chains->early() & cut.early()) {
    if (chains != nullptr && cut.has_late()) add_late(cut);
  }
  // No moves, for the reason that `Cut` has none.
  [[gnu::always_inline]] Spans(const Spans& other)
      : table_(other.table_), chains_(other.chains_), early_(other.early_) {
    if (!other.late_.empty()) late_ = other.late_;
  }
  Spans& operator=(const Spans&) = default;

  [[nodiscard]] bool empty() const { return early_ == 0 && late_.empty(); }
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] Event earliest() const { return early_ != 0 ? early(earliest_of(early_)) : earliest_late(); }
  [[nodiscard]] Event latest() const;
  [[nodiscard]] bool sees(Event event) const;

  void drop_earliest() {
    if (early_ == 0) return drop_earliest_late();
    early_ &= early_ - 1;
  }
  [[gnu::always_inline]] void drop_those_seen_by(const Spans& others) {
    early_ &= ~others.seen_by_early();
    if (!others.late_.empty()) drop_those_seen_by_late(others);
  }
  /// Removes and returns the events for which `leading` holds. If it holds for one, it must for those that one sees.
  Spans take_leading(const std::function<bool(Event)>& leading);
  [[nodiscard]] Spans filtered(const std::function<bool(Event)>& keeps) const;

 private:
  // Positions, not pointers: an index may grow while a selection from it is in use.
  struct Span {
    Replica replica;
    std::uint32_t begin;
    std::uint32_t end;
  };

  [[nodiscard]] Event early(Tick time) const { return {*table_, time, table_->early_operation(time)}; }
  [[nodiscard]] EarlyEvents seen_by(Tick time) const { return table_->record(time).seen.early(); }
  [[nodiscard]] EarlyEvents seen_by_early() const {
    EarlyEvents seen = 0;
    for (EarlyEvents left = early_; left != 0; left &= ~(seen | early_event(latest_of(left)))) {
      seen |= seen_by(latest_of(left));
    }
    return seen;
  }
  [[nodiscard]] EarlyEvents leading_early(const std::function<bool(Event)>& leading) const;

  Spans bisect(const std::function<bool(Event)>& leading);
  void add_late(const Cut& cut);
  [[nodiscard]] Event earliest_late() const;
  void drop_earliest_late();
  void drop_those_seen_by_late(const Spans& others);
  [[nodiscard]] Event at(const Span& span, std::uint32_t position) const;
  [[nodiscard]] std::size_t earliest_span() const;
  [[nodiscard]] std::uint32_t first_after(const Span& span, Tick time) const;
  void drop_empty_spans();

  const Table* table_;
  const Chains* chains_;
  EarlyEvents early_;
  boost::container::small_vector<Span, 8> late_;  // none is empty
};

/// While one of these lives, `Selection::split` on its thread also asks about each event of a small selection, and
/// throws `std::logic_error` if bisection gave another result. That is too slow for a search, but a failure must not
/// rest on a specification that misuses `split`.
class CheckedSplits {
 public:
  CheckedSplits();
  CheckedSplits(const CheckedSplits&) = delete;
  CheckedSplits& operator=(const CheckedSplits&) = delete;
  ~CheckedSplits();
};

}  // namespace mrdt::oracle::detail
