#include "remarks.hpp"

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

// An adapter may make up a new name for each reply.
constexpr std::size_t kMostMembersNamed = 8;

}  // namespace

void Remarks::add(std::string note) {
  const std::lock_guard lock(mutex_);
  notes_.insert(std::move(note));
}

void Remarks::add_unknown_members(const std::string& request, const Reply& reply) {
  if (reply.unknown_members.empty()) return;
  const std::lock_guard lock(mutex_);
  first_unknown_member_.try_emplace(request, reply.unknown_members.front());
  for (const std::string& member : reply.unknown_members) {
    if (unknown_members_.size() < kMostMembersNamed) unknown_members_.insert(member);
  }
}

void Remarks::add_value_of(const std::string& verb) {
  const std::lock_guard lock(mutex_);
  verbs_with_values_.insert(verb);
}

Notes Remarks::notes() const {
  const std::lock_guard lock(mutex_);
  Notes notes(notes_.begin(), notes_.end());
  for (const std::string& member : unknown_members_) {
    std::string note =
        "The adapter's replies have the unknown member " + in_quotes(member) + ", which is ignored" +
        suggestion(member, {"value",    "show",          "error",        "updates",  "queries", "unordered", "refused",
                            "conflict", "broken",        "specifies",    "allowed",  "why",     "key",       "base",
                            "forks",    "syncs",         "upkeep",       "receives", "settles", "invariant", "stack",
                            "hung",     "reads_replica", "derived_keys", "no_key",   "harmful"});
    notes.push_back(note.ends_with('?') ? note : note + '.');
  }
  return notes;
}

bool Remarks::has_given_value(const std::string& verb) const {
  const std::lock_guard lock(mutex_);
  return verbs_with_values_.contains(verb);
}

std::optional<std::string> Remarks::member_in_place_of_value(const std::string& verb) const {
  const std::lock_guard lock(mutex_);
  const auto member = first_unknown_member_.find(verb);
  if (member == first_unknown_member_.end() || verbs_with_values_.contains(verb)) return std::nullopt;
  return member->second;
}

}  // namespace mrdt::detail
