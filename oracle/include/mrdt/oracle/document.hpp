#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "mrdt/oracle/detail/fold.hpp"
#include "mrdt/signatures/document.hpp"

namespace mrdt::oracle {

/// A put is *live* unless an event that sees it puts or removes at its path or above, or puts below it. The document is
/// the live puts applied by time, each replacing whatever is in its way.
template <class V>
struct Document : detail::BuiltIn<Document<V>> {
  using Signature = document::Signature<V>;
  using Put = document::Put<V>;
  static constexpr auto name = "document";
  static constexpr bool orders_by_time = true;

  static document::Json<V> answer(document::Read, const Events& events) {
    document::Json<V> whole;
    for (const EventOf<Put> put : live_puts(events)) replace(whole, put->path, put->value);
    return whole;
  }

  /// By time.
  static std::vector<EventOf<Put>> live_puts(const Events& events) {
    std::vector<EventOf<Put>> live;
    for (const Life& life : detail::Fold<Lives, Put, document::Remove>::over(events).all) {
      if (life.lasts_in(events)) live.push_back(life.put);
    }
    return live;
  }

 private:
  struct Life {
    EventOf<Put> put;
    std::vector<Event> ended_by = {};

    [[nodiscard]] bool lasts_in(const Events& events) const {
      return events.has(put) &&
             std::none_of(ended_by.begin(), ended_by.end(), [&](Event end) { return events.has(end); });
    }
  };

  struct Lives {
    std::vector<Life> all;

    void take(EventOf<Put> put) {
      if (put->path.empty()) return;
      end(put,
          [&](const document::Path& old) { return is_at_or_above(put->path, old) || is_at_or_above(old, put->path); });
      all.push_back({put});
    }

    void take(EventOf<document::Remove> remove) {
      if (!remove->path.empty()) {
        end(remove, [&](const document::Path& old) { return is_at_or_above(remove->path, old); });
      }
    }

    template <class Hits>
    void end(Event event, Hits hits) {
      const Events seen = event.past();
      for (Life& life : all) {
        if (life.lasts_in(seen) && hits(life.put->path)) life.ended_by.push_back(event);
      }
    }
  };

  static bool is_at_or_above(const document::Path& one, const document::Path& other) {
    return std::mismatch(one.begin(), one.end(), other.begin(), other.end()).first == one.end();
  }

  static void replace(document::Json<V>& part, std::span<const std::string> path, const V& value) {
    if (path.empty()) {
      part = {value, {}};
    } else {
      part.leaf = std::nullopt;
      replace(part.members[path.front()], path.subspan(1), value);
    }
  }
};

}  // namespace mrdt::oracle
