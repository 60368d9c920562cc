#include "mrdt/detail/exhaustive/outline.hpp"

#include <algorithm>

namespace mrdt::detail {

Outline::Outline(bool fast_forward, bool has_base, std::size_t roots)
    : fast_forward_(fast_forward),
      has_base_(has_base),
      graph_(fast_forward),
      stages_{{.move = {{Move::Kind::update}}, .makes_version = true, .ancestors = bit(0)}},
      heads_(roots),
      parts_{bit(0)} {
  graph_.start_branches(roots);
}

bool Outline::is_in(Model model, const OpenStep& move) const {
  return !move.merges() || model == Model::criss_cross ||
         graph_.model(graph_.head(move.branch), graph_.head(move.source)) <= model;
}

void Outline::push(const OpenStep& move) {
  const std::size_t position = stages_.size();
  stages_.push_back({.move = move,
                     .ours = head(move.origin()),
                     .theirs = theirs(move),
                     .time = last().time + static_cast<std::size_t>(move.makes_event()),
                     .met = last().met,
                     .makes_version = makes_version(move),
                     .virtual_merges_before = virtual_merges_.size(),
                     .graph_before = graph_.mark(move.origin())});
  Stage& stage = stages_.back();
  stage.ancestors = at(stage.ours).ancestors | at(stage.theirs).ancestors | bit(position);
  stage.events = at(stage.ours).events | at(stage.theirs).events;
  switch (move.kind) {
    case Move::Kind::fork:
      graph_.fork(move.source);
      return heads_.push_back(stage.theirs);
    case Move::Kind::update:
      updates_[stage.time] = position;
      stage.version = graph_.update(move.branch);
      stage.events |= oracle::detail::early_event(static_cast<oracle::detail::Tick>(stage.time));
      break;
    case Move::Kind::merge:
      stage.missing = at(stage.ours).missing & ~at(stage.theirs).events;
      merge(stage);
      break;
    case Move::Kind::exchange:  // only the reduction needs the events, and it is off for a server
    case Move::Kind::upkeep:
      stage.missing = at(stage.ours).missing;
      stage.version = graph_.upkeep(move.branch);
      break;
    case Move::Kind::receive:
      stage.missing =
          (at(stage.ours).missing | (stage.events & ~at(stage.ours).events)) & ~oracle::detail::early_event(move.time);
      stage.version = graph_.receive(move.branch, at(stage.theirs).version);
      break;
    case Move::Kind::query:
      return;
  }
  const bool is_skipped = move.merges() && !stage.makes_version;
  heads_[move.branch] = is_skipped ? std::max(stage.ours, stage.theirs) : position;
  if (!is_skipped) note_parts(stage.version, bit(position));
}

void Outline::merge(Stage& stage) {
  const OpenStep& move = stage.move;
  const Bits pair = bit(move.branch) | bit(move.source);
  for (std::size_t position = 1; position < size() && !stage.met.has(Situation::repeated_merge); ++position) {
    const OpenStep& earlier = at(position).move;
    stage.met.add(Situation::repeated_merge, earlier.merges() && (bit(earlier.branch) | bit(earlier.source)) == pair);
  }
  if (stage.makes_version) {
    for (std::size_t position = 0; position < size() && !stage.twin; ++position) {
      if (at(position).events == stage.events && at(position).makes_version) stage.twin = position;
    }
    stage.met.add(Situation::same_events, stage.twin.has_value());
    stage.base = at(stage.ours).version;
  }
  if (stage.makes_version && has_base_) {
    stage.base = graph_.base(at(stage.ours).version, at(stage.theirs).version,
                             [this](VersionId result, VersionId base, VersionId ours, VersionId theirs) {
                               virtual_merges_.push_back({result, base, ours, theirs});
                               note_parts(result, parts_[ours] | parts_[theirs]);
                             });
    stage.met.add(Situation::virtual_base, graph_.is_virtual(stage.base));
  }
  stage.version = graph_.merge(move.branch, move.source);
}

void Outline::pop() {
  const Stage& stage = last();
  if (stage.move.makes_branch()) {
    heads_.pop_back();
  } else {
    heads_[stage.move.branch] = stage.ours;
  }
  virtual_merges_.resize(stage.virtual_merges_before);
  graph_.rewind(stage.graph_before);
  stages_.pop_back();
}

void Outline::note_parts(VersionId version, Bits parts) {
  if (version >= parts_.size()) parts_.resize(std::size_t{version} + 1);
  parts_[version] = parts;
}

}  // namespace mrdt::detail
