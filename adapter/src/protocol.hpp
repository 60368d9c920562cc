#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mrdt/detail/binding/target.hpp"

namespace mrdt::detail {

/// Each is one JSON object, without a line end.
std::string init_request(Slot to);
std::string apply_request(Slot to, Slot from, const Call& update, Context at);
std::string merge_request(Slot to, Slot base, Slot ours, Slot theirs);
std::string query_request(Slot from, const Call& query);

/// JavaScript's numbers, and many JSON parsers, are exact only below 2^53.
Vocabulary with_portable_integers(Vocabulary vocabulary);

struct Reply {
  /// Absent is null too, but it tells that the operation has no answer.
  std::optional<Value> value = std::nullopt;
  std::optional<std::string> show = std::nullopt;
  std::optional<std::string> error = std::nullopt;
  /// Null unless they are there.
  Value updates = {};
  Value queries = {};
  Value unordered = {};
  std::vector<std::string> unknown_members = {};
};

/// Throws `Unusable`, with the cure, if the line is no reply.
Reply parse_reply(std::string_view line);

}  // namespace mrdt::detail
