#include "step_tree.hpp"

namespace mrdt::detail {
namespace {

Slot slot_of(VersionId version) { return kFirstVersionSlot + version; }

oracle::detail::Cut cut_of(oracle::detail::EarlyEvents events) {
  oracle::detail::Cut cut;
  cut.add_early(events);
  return cut;
}

}  // namespace

void StepTree::lay_out(Walk& walk, std::span<const OpenStep> prefix) {
  nodes_.clear();
  virtual_merges_.clear();
  add_children(walk, prefix);
}

void StepTree::add_children(Walk& walk, std::span<const OpenStep> rest_of_prefix) {
  if (rest_of_prefix.empty()) {
    for (std::optional<OpenStep> move; (move = walk.push_next(move)); walk.pop()) add_subtree(walk, {});
  } else if (walk.push(rest_of_prefix.front())) {
    add_subtree(walk, rest_of_prefix.subspan(1));
    walk.pop();
  }
}

void StepTree::add_subtree(Walk& walk, std::span<const OpenStep> rest_of_prefix) {
  const std::size_t index = nodes_.size();
  add_node(walk);
  if (!walk.is_complete()) add_children(walk, rest_of_prefix);
  nodes_[index].end = nodes_.size();
  if (!walk.is_complete() && nodes_.size() == index + 1) nodes_.pop_back();
}

void StepTree::add_node(const Walk& walk) {
  const Outline& outline = walk.outline();
  const Outline::Stage& stage = outline.last();
  const Outline::Stage& ours = outline.at(stage.ours);
  const Outline::Stage& theirs = outline.at(stage.theirs);
  std::optional<State> twin;
  if (stage.twin) {
    twin = State{slot_of(outline.at(*stage.twin).version), {*stage.twin, outline.at(*stage.twin).move.branch}};
  }
  nodes_.push_back(
      {.move = stage.move,
       .position = outline.size(),
       .time = stage.time,
       .makes_version = stage.makes_version,
       .slots = {slot_of(stage.version), slot_of(stage.base), slot_of(ours.version), slot_of(theirs.version)},
       .first_virtual = virtual_merges_.size(),
       .virtual_count = outline.new_virtual_merges().size(),
       .ours = cut_of(ours.events),
       .theirs = cut_of(theirs.events),
       .events = execution_.view(cut_of(ours.events | theirs.events)),
       .met = stage.met,
       .twin = twin,
       .branches = outline.branches()});
  for (const VirtualMerge& merge : outline.new_virtual_merges()) {
    virtual_merges_.push_back({slot_of(merge.result), slot_of(merge.base), slot_of(merge.ours), slot_of(merge.theirs)});
  }
}

}  // namespace mrdt::detail
