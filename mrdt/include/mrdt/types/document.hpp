#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "mrdt/signatures/document.hpp"
#include "mrdt/stamped.hpp"
#include "mrdt/three_way.hpp"

namespace mrdt {

/// Nested objects with values at their leaves. It keeps the puts that no update has replaced or removed, oldest first.
/// Concurrent puts that are in each other's way are all kept, and the latest shows. Every operation is O(n).
template <class V>
struct JsonDocument {
  using Signature = document::Signature<V>;
  using Path = document::Path;

  std::vector<Stamped<std::pair<Path, V>>> puts;

  void apply(const document::Put<V>& put, Context at) {
    if (put.path.empty()) return;
    std::erase_if(puts, [&](const auto& old) {
      return leads_to(put.path, old.value.first) || leads_to(old.value.first, put.path);
    });
    puts.push_back({{put.path, put.value}, at.time});
  }

  void apply(const document::Remove& remove, Context) {
    std::erase_if(puts,
                  [&](const auto& old) { return !remove.path.empty() && leads_to(remove.path, old.value.first); });
  }

  [[nodiscard]] document::Json<V> query(document::Read) const {
    document::Json<V> root;
    for (const auto& put : puts) {
      document::Json<V>* place = &root;
      for (const std::string& key : put.value.first) {
        place->leaf.reset();
        place = &place->members[key];
      }
      *place = {put.value.second};
    }
    return root;
  }

  static JsonDocument merge(const JsonDocument& base, const JsonDocument& ours, const JsonDocument& theirs) {
    return {three_way_merge(base.puts, ours.puts, theirs.puts, ByTime{})};
  }

  [[nodiscard]] auto show() const { return query(document::Read{}); }
  bool operator==(const JsonDocument&) const = default;

 private:
  static bool leads_to(const Path& start, const Path& path) {
    return start.size() <= path.size() && std::equal(start.begin(), start.end(), path.begin());
  }
};

}  // namespace mrdt
