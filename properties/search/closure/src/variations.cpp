#include "variations.hpp"

namespace mrdt::detail {
namespace {

void add_upkeep_by_others(StateCall call, Replica branches, std::vector<Variation>& variations) {
  const Replica own = call.at.replica;
  for (call.at.replica = 0; call.at.replica < branches; ++call.at.replica) {
    if (call.at.replica != own) variations.push_back({call, {}, "the result of upkeep depends on its replica"});
  }
}

void add_merges_by_others(const StateCall& call, bool has_base, Replica branches, std::vector<Variation>& variations) {
  Variation other{call, {}, "the result of a merge depends on its replica or its source"};
  for (Replica replica = 0; replica < branches; ++replica) {
    for (Replica source = 0; source < branches; ++source) {
      if (source == replica || (replica == call.at.replica && source == call.source)) continue;
      other.call.at.replica = replica;
      other.call.source = source;
      variations.push_back(other);
    }
  }
  other.call.is_virtual = true;
  if (has_base) variations.push_back(other);
}

/// The call itself gets one object for all inputs that are identical. These are the other ways to share objects.
void add_merges_of_copies(const StateCall& call, bool has_base, std::vector<Variation>& variations) {
  const auto add_if = [&](bool applies, Copies copies) {
    if (applies) variations.push_back({call, copies, kComparesByIdentity});
  };
  const bool all_are_identical = has_base && call.base == call.ours && call.ours == call.theirs;
  add_if(call.ours == call.theirs, {0, 0, 1});
  add_if(has_base && (call.base == call.ours || call.base == call.theirs), {1, 0, 0});
  add_if(all_are_identical, {0, 1, 0});
  add_if(all_are_identical, {0, 1, 2});
}

}  // namespace

void add_variations(const StateCall& call, const Target& target, Replica branches, std::vector<Variation>& variations) {
  const bool has_base = target.replicas().has_base;
  switch (call.kind) {
    case StateCall::Kind::init:
    case StateCall::Kind::apply:  // an update has one input, and its replica is part of the execution
      return;
    case StateCall::Kind::upkeep:
      if (target.subject->upkeep_reads_replica) add_upkeep_by_others(call, branches, variations);
      return;
    case StateCall::Kind::merge:
      if (target.subject->merge_reads_replica) add_merges_by_others(call, has_base, branches, variations);
      return add_merges_of_copies(call, has_base, variations);
  }
}

}  // namespace mrdt::detail
