#pragma once

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <functional>
#include <utility>

#include "mrdt/oracle/detail/table.hpp"
#include "mrdt/oracle/event.hpp"

namespace mrdt::oracle::detail {

/// A stretch of each replica's chain: the untyped half of `Selection`.
class Spans {
 public:
  /// The events of `chains`, if there are any, that lie in the cut.
  Spans(const Table& table, const Chains* chains, const Cut& cut);
  // No moves, for the reason that `Cut` has none.
  Spans(const Spans&) = default;
  Spans& operator=(const Spans&) = default;

  [[nodiscard]] bool empty() const { return spans_.empty(); }
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] Event earliest() const;
  [[nodiscard]] Event latest() const;
  /// Every event that one of these sees.
  [[nodiscard]] Cut seen() const;
  [[nodiscard]] bool sees(Event event) const;

  void drop_earliest();
  void drop(const Cut& cut);
  /// Removes and returns the events at the start of each chain for which `leading` holds.
  Spans take_leading(const std::function<bool(Event)>& leading);

 private:
  // Positions, not pointers: an index may grow while a selection from it is in use.
  struct Span {
    Replica replica;
    std::uint32_t begin;
    std::uint32_t end;
  };

  [[nodiscard]] Event at(const Span& span, std::uint32_t position) const;
  [[nodiscard]] std::size_t earliest_span() const;
  [[nodiscard]] std::uint32_t first_after(const Span& span, Tick time) const;
  void drop_empty_spans();

  const Table* table_;
  const Chains* chains_;
  boost::container::small_vector<Span, 8> spans_;  // none is empty
};

}  // namespace mrdt::oracle::detail
