#include "mrdt/detail/history/replicas.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

std::vector<Way> ways_of(const std::vector<std::string>& names, const std::string& member, std::size_t first_number) {
  if (names.size() > kMostWaysOfAKind) {
    throw Error(in_quotes(member) + " has more names than the limit of " + grouped(kMostWaysOfAKind));
  }
  std::vector<Way> ways;
  for (const std::string& name : names) {
    if (!is_plain_word(name)) {
      throw Error(in_quotes(member) + " has the name " + in_quotes(name) + ", which is not one plain word");
    }
    if (way_named(ways, name) != nullptr) {
      throw Error(in_quotes(member) + " has the name " + in_quotes(name) + " twice");
    }
    ways.push_back({first_number + ways.size(), name});
  }
  return ways;
}

}  // namespace

Replicas::Replicas(const Replication& declared, bool merges_with_base)
    : is_declared(true),
      has_base(merges_with_base),
      has_identity(declared.forks || declared.receives || declared.settles || !declared.syncs.empty() ||
                   !declared.upkeep.empty()),
      forks(declared.forks),
      receives(declared.receives),
      settles(declared.settles),
      syncs(ways_of(declared.syncs, "syncs", 0)),
      upkeep(ways_of(declared.upkeep, "upkeep", syncs.size())) {}

const Way* way_named(const std::vector<Way>& ways, std::string_view name) {
  for (const Way& way : ways) {
    if (lower_case(way.name) == lower_case(name)) return &way;
  }
  return nullptr;
}

std::vector<std::string> names_of(const std::vector<Way>& ways) {
  std::vector<std::string> names;
  names.reserve(ways.size());
  for (const Way& way : ways) names.push_back(way.name);
  return names;
}

}  // namespace mrdt::detail
