#include "mrdt/oracle/detail/spans.hpp"

#include <algorithm>

namespace mrdt::oracle::detail {

Spans::Spans(const Table& table, const Chains* chains, const Cut& cut) : table_(&table), chains_(chains) {
  if (chains == nullptr) return;
  for (Replica replica = 0; replica < chains->by_replica().size(); ++replica) {
    Span span{replica, 0, static_cast<std::uint32_t>(chains->by_replica()[replica].size())};
    if (span.end > 0) span.end = first_after(span, cut.latest(replica));
    if (span.end > 0) spans_.push_back(span);
  }
}

std::size_t Spans::size() const {
  std::size_t total = 0;
  for (const Span& span : spans_) total += span.end - span.begin;
  return total;
}

Event Spans::earliest() const {
  const Span& span = spans_[earliest_span()];
  return at(span, span.begin);
}

Event Spans::latest() const {
  Event found = at(spans_.front(), spans_.front().end - 1);
  for (const Span& span : spans_) {
    if (const Event last = at(span, span.end - 1); last.time_ > found.time_) found = last;
  }
  return found;
}

// In the next two, the last event of a span sees whatever the others see.
Cut Spans::seen() const {
  Cut cut;
  for (const Span& span : spans_) cut.unite(table_->record(at(span, span.end - 1).time_).seen);
  return cut;
}

bool Spans::sees(Event event) const {
  return std::any_of(spans_.begin(), spans_.end(),
                     [&](const Span& span) { return at(span, span.end - 1).sees(event); });
}

void Spans::drop_earliest() {
  Span& span = spans_[earliest_span()];
  if (++span.begin == span.end) drop_empty_spans();
}

void Spans::drop(const Cut& cut) {
  for (Span& span : spans_) span.begin = first_after(span, cut.latest(span.replica));
  drop_empty_spans();
}

Spans Spans::take_leading(const std::function<bool(Event)>& leading) {
  Spans taken = *this;
  for (std::size_t i = 0; i < spans_.size(); ++i) {
    Span& span = spans_[i];
    std::uint32_t end = span.end;
    while (span.begin < end) {
      const std::uint32_t middle = span.begin + (end - span.begin) / 2;
      if (leading(at(span, middle))) {
        span.begin = middle + 1;
      } else {
        end = middle;
      }
    }
    taken.spans_[i].end = end;
  }
  drop_empty_spans();
  taken.drop_empty_spans();
  return taken;
}

Event Spans::at(const Span& span, std::uint32_t position) const {
  const Chains::Link& link = chains_->by_replica()[span.replica][position];
  return {*table_, link.time, link.operation};
}

std::size_t Spans::earliest_span() const {
  std::size_t found = 0;
  for (std::size_t i = 1; i < spans_.size(); ++i) {
    if (at(spans_[i], spans_[i].begin).time_ < at(spans_[found], spans_[found].begin).time_) found = i;
  }
  return found;
}

std::uint32_t Spans::first_after(const Span& span, Tick time) const {
  const Chains::Link* chain = chains_->by_replica()[span.replica].data();
  if (chain[span.end - 1].time <= time) return span.end;
  const auto not_after = [time](const Chains::Link& link) { return link.time <= time; };
  return static_cast<std::uint32_t>(std::partition_point(chain + span.begin, chain + span.end, not_after) - chain);
}

void Spans::drop_empty_spans() {
  const auto is_empty = [](const Span& span) { return span.begin == span.end; };
  spans_.erase(std::remove_if(spans_.begin(), spans_.end(), is_empty), spans_.end());
}

}  // namespace mrdt::oracle::detail
