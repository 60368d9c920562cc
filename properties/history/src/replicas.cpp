#include "mrdt/detail/history/replicas.hpp"
#include <algorithm>
#include <functional>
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

std::vector<Way> exchanges_of(const Replication& declared) {
  const std::vector<Exchange> exchanges =
      declared.exchanges.empty() ? std::vector<Exchange>{{"sync", Direction::both}, {"pull", Direction::down}}
                                 : declared.exchanges;
  std::vector<std::string> names;
  names.reserve(exchanges.size());
  for (const Exchange& exchange : exchanges) names.push_back(exchange.name);
  std::vector<Way> ways = ways_of(names, "exchanges", 0);
  for (Way& way : ways) way.direction = exchanges[way.number].direction;
  for (const auto& [direction, moves] : {std::pair("up", &Way::sends), {"down", &Way::fetches}}) {
    if (std::any_of(ways.begin(), ways.end(), std::mem_fn(moves))) continue;
    throw Error(std::string("none of the 'exchanges' goes ") + direction +
                ", so no client could ever hear of another's update");
  }
  return ways;
}

std::vector<Way> upkeep_of(const Replication& declared, std::size_t first_number) {
  std::vector<Way> ways = ways_of(declared.upkeep, "upkeep", first_number);
  for (Way& restart : ways_of(declared.restarts, "restarts", first_number + ways.size())) {
    restart.is_restart = true;
    ways.push_back(std::move(restart));
  }
  if (ways.size() > kMostWaysOfAKind) {
    throw Error("'upkeep' and 'restarts' together have more names than the limit of " + grouped(kMostWaysOfAKind));
  }
  return ways;
}

void require_fit_for_server(const Replication& declared) {
  if (!declared.syncs.empty()) throw Error("'syncs' cannot go with a server: give each way as one of the 'exchanges'");
  if (declared.receives) {
    throw Error("'receives' cannot go with a server: updates reach a client only through 'exchanges'");
  }
  if (declared.forks && declared.exchanges.empty()) {
    throw Error(
        "a subject that is live, or declares 'forks', needs 'exchanges' beside its server: without them, the "
        "server would take over the state of a client");
  }
}

}  // namespace

Replicas::Replicas(const Replication& declared, bool merges_with_base)
    : is_declared(true),
      has_server(declared.server || !declared.exchanges.empty()),
      has_own_exchanges(!declared.exchanges.empty()),
      has_clock(declared.clock),
      forks(declared.forks),
      receives(declared.receives),
      settles(declared.settles),
      syncs(has_server ? exchanges_of(declared) : ways_of(declared.syncs, "syncs", 0)),
      upkeep(upkeep_of(declared, syncs.size())) {
  if (has_server) require_fit_for_server(declared);
  has_base = merges_with_base && !has_server;
  has_synced_base = merges_with_base && has_server && !has_own_exchanges;
  has_identity = forks || receives || settles || has_clock || !syncs.empty() || !upkeep.empty();
}

std::span<const Way> Replicas::upkeep_without_restarts() const {
  return {upkeep.begin(), std::find_if(upkeep.begin(), upkeep.end(), std::mem_fn(&Way::is_restart))};
}

std::vector<const Way*> Replicas::full_sync() const {
  if (!has_server) return {};
  const auto first_going = [&](Direction direction) {
    return std::find_if(syncs.begin(), syncs.end(), [&](const Way& way) { return way.direction == direction; });
  };
  if (const auto both = first_going(Direction::both); both != syncs.end()) return {&*both};
  // A server may turn down a client that is behind, so the client catches up first.
  return {&*first_going(Direction::down), &*first_going(Direction::up)};
}

const Way* way_named(const std::vector<Way>& ways, std::string_view name) {
  for (const Way& way : ways) {
    if (lower_case(way.name) == lower_case(name)) return &way;
  }
  return nullptr;
}

std::vector<std::string> names_of(std::span<const Way> ways) {
  std::vector<std::string> names;
  names.reserve(ways.size());
  for (const Way& way : ways) names.push_back(way.name);
  return names;
}

}  // namespace mrdt::detail
