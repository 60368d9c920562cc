#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <map>
#include "mrdt/detail/binding/target.hpp"

namespace mrdt::detail {

/// The largest integer that every JSON parser reads exactly.
inline constexpr std::int64_t kLargestExact = (std::int64_t{1} << 53U) - 1;

/// Each is one JSON object, without a line end.
std::string init_request(Slot to);
std::string apply_request(Slot to, Slot from, const Call& update, Context at, bool has_clock);
std::string merge_request(Slot to, std::optional<Slot> base, Slot ours, Slot theirs, const Sync& sync);
std::string fork_request(Slot child, Slot parent, Slot from, Replica newcomer, Time clock);
std::string upkeep_request(Slot to, Slot from, std::string_view name, Replica own);
std::string receive_request(Slot to, Slot from, Change change, Replica own);
std::string create_request(Slot to, Replica client);
std::string server_request(Slot to);
std::string exchange_request(Ends to, Ends from, const Sync& sync);
std::string query_request(Slot from, const Call& query);

/// Tells an adapter with derived keys that the request's result will stand for that on any states with the same keys.
void mark_by_key(std::string& request);

/// The verb and the arguments, as a JSON array.
std::string operation_json(const Call& call);

/// JavaScript's numbers, and many JSON parsers, are exact only below 2^53.
Vocabulary with_portable_integers(Vocabulary vocabulary);

struct Reply {
  /// Absent is null too, but it tells that the operation has no answer.
  std::optional<Value> value = std::nullopt;
  std::optional<std::string> show = std::nullopt;
  std::optional<std::string> show_server = std::nullopt;
  std::optional<std::string> error = std::nullopt;
  std::optional<std::string> stack = std::nullopt;
  std::optional<std::string> broken = std::nullopt;
  std::optional<std::string> why = std::nullopt;
  std::optional<std::string> key = std::nullopt;
  /// Why the result of a request `by_key` must not stand for that on other states with the same keys.
  std::optional<std::string> no_key = std::nullopt;
  std::optional<bool> allowed = std::nullopt;
  bool refused = false;
  bool conflict = false;
  bool hung = false;
  bool harmful = false;
  bool specifies = false;
  bool derived_keys = false;
  bool reads_replica = true;
  /// Any adapter may report a broken state, unless it says that it has no invariant.
  std::optional<bool> has_invariant = std::nullopt;
  /// The members that declare how the replicas live, by name.
  std::map<std::string, Value> replication = {};
  /// Null unless they are there.
  Value updates = {};
  Value queries = {};
  Value unordered = {};
  std::vector<std::string> unknown_members = {};
};

/// Throws `Unusable`, with the cure, if the line is no reply.
Reply parse_reply(std::string_view line);

/// An operation as the adapter got it, kept for the adapter's own specification.
struct SentOperation {
  std::string json;
};

/// Makes the shape's events keep their operation, so that they can be sent to the adapter.
void keep_operation_in_events(Shape& shape);

}  // namespace mrdt::detail
