#include "mrdt/oracle/detail/spans.hpp"

#include <algorithm>
#include <stdexcept>

namespace mrdt::oracle::detail {
namespace {

constexpr std::size_t kLargestCheckedSplit = 256;
thread_local int split_checkers = 0;

}  // namespace

CheckedSplits::CheckedSplits() { ++split_checkers; }
CheckedSplits::~CheckedSplits() { --split_checkers; }

std::size_t Spans::size() const {
  auto total = static_cast<std::size_t>(std::popcount(early_));
  for (const Span& span : late_) total += span.end - span.begin;
  return total;
}

Event Spans::latest() const {
  if (late_.empty()) return early(latest_of(early_));
  Event found = at(late_.front(), late_.front().end - 1);
  for (const Span& span : late_) {
    if (const Event last = at(span, span.end - 1); last.time_ > found.time_) found = last;
  }
  return found;
}

// In the next two, the last event of a span sees whatever the others see.
bool Spans::sees(Event event) const {
  if (event.time_ <= kLastEarlyTime && (seen_by_early() & early_event(event.time_)) != 0) return true;
  return std::any_of(late_.begin(), late_.end(), [&](const Span& span) { return at(span, span.end - 1).sees(event); });
}

void Spans::drop_those_seen_by_late(const Spans& others) {
  Cut cut;
  for (const Span& span : others.late_) cut.unite(table_->record(others.at(span, span.end - 1).time_).seen);
  early_ &= ~cut.early();
  for (Span& span : late_) span.begin = first_after(span, cut.latest_late(span.replica));
  drop_empty_spans();
}

void Spans::add_late(const Cut& cut) {
  for (Replica replica = 0; replica < chains_->late().size(); ++replica) {
    Span span{replica, 0, static_cast<std::uint32_t>(chains_->late()[replica].size())};
    if (span.end > 0) span.end = first_after(span, cut.latest_late(replica));
    if (span.end > 0) late_.push_back(span);
  }
}

Event Spans::earliest_late() const {
  const Span& span = late_[earliest_span()];
  return at(span, span.begin);
}

void Spans::drop_earliest_late() {
  Span& span = late_[earliest_span()];
  if (++span.begin == span.end) drop_empty_spans();
}

EarlyEvents Spans::leading_early(const std::function<bool(Event)>& leading) const {
  EarlyEvents found = 0;
  EarlyEvents others = 0;
  for (EarlyEvents open = early_; open != 0; open &= ~(found | others)) {
    const Tick middle = (earliest_of(open) + latest_of(open)) / 2;
    const Tick time = earliest_of(open & ~(early_event(middle) - 1));
    if ((seen_by(time) & others) == 0 && leading(early(time))) {
      found |= early_event(time) | seen_by(time);
    } else {
      others |= early_event(time);
    }
  }
  return found & early_;
}

Spans Spans::filtered(const std::function<bool(Event)>& keeps) const {
  Spans kept = *this;
  for (EarlyEvents left = early_; left != 0; left &= left - 1) {
    if (!keeps(early(earliest_of(left)))) kept.early_ &= ~early_event(earliest_of(left));
  }
  kept.late_.clear();
  for (const Span& span : late_) {
    for (std::uint32_t position = span.begin; position < span.end; ++position) {
      if (!keeps(at(span, position))) continue;
      const bool continues =
          !kept.late_.empty() && kept.late_.back().replica == span.replica && kept.late_.back().end == position;
      if (!continues) kept.late_.push_back({span.replica, position, position});
      ++kept.late_.back().end;
    }
  }
  return kept;
}

Spans Spans::take_leading(const std::function<bool(Event)>& leading) {
  Spans taken = bisect(leading);
  if (split_checkers > 0 && size() + taken.size() <= kLargestCheckedSplit &&
      (taken.filtered(leading).size() != taken.size() || !filtered(leading).empty())) {
    throw std::logic_error(
        "Selection::split needs a predicate that holds for each event that a matching event sees; use filter");
  }
  return taken;
}

Spans Spans::bisect(const std::function<bool(Event)>& leading) {
  Spans taken = *this;
  taken.early_ = leading_early(leading);
  early_ &= ~taken.early_;
  if (late_.empty()) return taken;
  for (std::size_t i = 0; i < late_.size(); ++i) {
    Span& span = late_[i];
    std::uint32_t end = span.end;
    while (span.begin < end) {
      const std::uint32_t middle = span.begin + (end - span.begin) / 2;
      if (leading(at(span, middle))) {
        span.begin = middle + 1;
      } else {
        end = middle;
      }
    }
    taken.late_[i].end = end;
  }
  drop_empty_spans();
  taken.drop_empty_spans();
  return taken;
}

Event Spans::at(const Span& span, std::uint32_t position) const {
  const Chains::Link& link = chains_->late()[span.replica][position];
  return {*table_, link.time, link.operation};
}

std::size_t Spans::earliest_span() const {
  std::size_t found = 0;
  for (std::size_t i = 1; i < late_.size(); ++i) {
    if (at(late_[i], late_[i].begin).time_ < at(late_[found], late_[found].begin).time_) found = i;
  }
  return found;
}

std::uint32_t Spans::first_after(const Span& span, Tick time) const {
  const Chains::Link* chain = chains_->late()[span.replica].data();
  if (chain[span.end - 1].time <= time) return span.end;
  const auto not_after = [time](const Chains::Link& link) { return link.time <= time; };
  return static_cast<std::uint32_t>(std::partition_point(chain + span.begin, chain + span.end, not_after) - chain);
}

void Spans::drop_empty_spans() {
  const auto is_empty = [](const Span& span) { return span.begin == span.end; };
  late_.erase(std::remove_if(late_.begin(), late_.end(), is_empty), late_.end());
}

}  // namespace mrdt::oracle::detail
