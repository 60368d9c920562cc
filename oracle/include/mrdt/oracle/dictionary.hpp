#pragma once

#include <cstdint>
#include <optional>

#include "mrdt/oracle/events.hpp"
#include "mrdt/signatures/dictionary.hpp"

namespace mrdt::oracle {

template <class K, class V>
struct OrMap : detail::BuiltIn<OrMap<K, V>> {
  using Signature = dictionary::Signature<K, V>;
  static constexpr auto name = "or-map";
  static constexpr bool orders_by_time = true;

  // The latest put of the key that no remove of it sees, or null.
  static std::optional<V> answer(const dictionary::Read<K>& read, const Events& events) {
    const auto puts = events.where<&dictionary::Put<K, V>::key>(read.key);
    const auto removes = events.where<&dictionary::Remove<K>::key>(read.key);
    if (const auto put = puts.unseen_by(removes).latest()) return (*put)->value;
    return std::nullopt;
  }
};

template <class K>
struct CounterMap : detail::BuiltIn<CounterMap<K>> {
  using Signature = dictionary::CounterSignature<K>;
  static constexpr auto name = "counter-map";

  // The number of increments of the key that no remove of it sees.
  static std::int64_t answer(const dictionary::Read<K>& read, const Events& events) {
    const auto increments = events.where<&dictionary::Inc<K>::key>(read.key);
    const auto removes = events.where<&dictionary::Remove<K>::key>(read.key);
    return static_cast<std::int64_t>(increments.unseen_by(removes).size());
  }
};

}  // namespace mrdt::oracle
