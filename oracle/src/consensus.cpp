// What the runs leave open. anomaly.cpp holds a version to the rest.

#include "mrdt/oracle/detail/consensus.hpp"

#include <algorithm>
#include <array>
#include <tuple>

namespace mrdt::oracle::detail {

namespace {

using FactKind = FactTable::Kind;

/// The updates that are concurrent with another.
UpdateSet concurrent_among(std::span<const Edit> edits) {
  UpdateSet concurrent = 0;
  for (std::size_t later = 0; later < edits.size(); ++later) {
    const UpdateSet own = UpdateSet{1} << later;
    if (const UpdateSet unseen = (own - 1) & ~edits[later].sees; unseen != 0) concurrent |= own | unseen;
  }
  return concurrent;
}

}  // namespace

Consensus::Consensus(const FactTable& table, std::span<const Edit> edits, std::span<const Run> runs)
    : table_(table),
      edits_(edits),
      runs_(runs),
      start_(*runs.front().front().effect.before),
      end_(*runs.front().back().effect.after),
      concurrent_(concurrent_among(edits)) {
  std::vector<std::tuple<std::size_t, const Facts*, const Facts*>> noted;  // runs share their beginnings
  for (const Run& run : runs) {
    for (const RunStep& step : run) {
      const std::tuple key(step.edit, step.effect.before, step.effect.after);
      if (std::find(noted.begin(), noted.end(), key) != noted.end()) continue;
      noted.push_back(key);
      note_step(step);
    }
    for (const Fact fact : differences(end_, *run.back().effect.after)) {
      if (table.kind(fact) != FactKind::order) has_conflict_ = record(fact).is_free = true;
    }
  }
  for (std::size_t edit = 0; edit < edits.size(); ++edit) free_what_blocks(edit);
  has_overlap_ |= has_conflict_;
}

Consensus::Record& Consensus::record(Fact fact) {
  const auto [known, is_new] = records_.try_emplace(fact);
  if (is_new) known->second.shown = {start_.at(fact)};
  return known->second;
}

bool Consensus::is_free(Fact fact) const {
  const auto known = records_.find(fact);
  if (table_.kind(fact) == FactKind::order || (known != records_.end() && known->second.is_free)) return true;
  return table_.kind(fact) != FactKind::answer && is_free(table_.about(fact).parent);
}

bool Consensus::is_shown(Fact fact) {
  const std::vector<Token>& shown = record(fact).shown;
  return shown.size() > 1 || shown.front() != kAbsent;
}

bool Consensus::is_argument(Token token) const {
  return std::any_of(edits_.begin(), edits_.end(), [&](const Edit& edit) {
    return std::find(edit.arguments.begin(), edit.arguments.end(), token) != edit.arguments.end();
  });
}

bool Consensus::has_same_amount(Fact fact, const Effect& one, const Effect& other) const {
  const std::array tokens{one.before->at(fact), one.after->at(fact), other.before->at(fact), other.after->at(fact)};
  if (tokens[0] == tokens[2] && tokens[1] == tokens[3]) return true;
  // The front of a queue that goes from 1 to 2, or from 2 to 3, shows values that updates put there. It is no sum.
  const bool shows_arguments =
      std::all_of(tokens.begin(), tokens.end(), [&](Token token) { return is_argument(token); });
  if (table_.kind(fact) == FactKind::value && shows_arguments) return false;
  const auto amount = [&](const Effect& effect) -> std::optional<long double> {
    const Token before = effect.before->at(fact);
    const Token after = effect.after->at(fact);
    if (before == after) return 0;
    const auto from = table_.number(before);
    const auto to = table_.number(after);
    // A change between absent and 0 adds nothing, and yet is one.
    return from && to && *from != *to ? std::optional(*to - *from) : std::nullopt;
  };
  return amount(one) && amount(one) == amount(other);
}

void Consensus::note_step(const RunStep& step) {
  const Effect& own = edits_[step.edit].effect;
  const Facts& before = *step.effect.before;
  const std::vector<Fact> changed_here = differences(before, *step.effect.after);
  const std::vector<Fact> changed_there = differences(*own.before, *own.after);
  if (!changed_here.empty()) with_effect_in_run_ |= UpdateSet{1} << step.edit;
  if (!changed_there.empty()) with_own_effect_ |= UpdateSet{1} << step.edit;

  std::vector<Fact> changed;
  std::set_union(changed_here.begin(), changed_here.end(), changed_there.begin(), changed_there.end(),
                 std::back_inserter(changed));
  bool meets_removal = changed_here.empty() && !changed_there.empty();
  for (const Fact fact : changed) {
    if (table_.kind(fact) != FactKind::order) note_change(fact, step);
    const bool is_changed_in_both =
        before.at(fact) != step.effect.after->at(fact) && own.before->at(fact) != own.after->at(fact);
    meets_removal |= !is_changed_in_both && own.before->at(fact) != kAbsent && before.at(fact) == kAbsent;
  }
  // An update that meets a removal may win over it, and bring back whatever it saw.
  for (const Facts::Entry& entry : own.after->entries) {
    if (meets_removal && before.at(entry.fact) == kAbsent) has_conflict_ = record(entry.fact).is_free = true;
  }
  has_refusal_ |= step.outcome == RunStep::Outcome::refused;
  // Two withdrawals that are each within a limit pass it together, though one replica would refuse the second.
  const auto is_presence = [&](Fact fact) { return table_.is_presence(fact); };
  has_conflict_ |= step.outcome == RunStep::Outcome::refused &&
                   std::none_of(changed_there.begin(), changed_there.end(), is_presence);
}

void Consensus::note_change(Fact fact, const RunStep& step) {
  const Effect& own = edits_[step.edit].effect;
  const Token before = step.effect.before->at(fact);
  const Token after = step.effect.after->at(fact);
  Record& known = record(fact);
  if (std::find(known.shown.begin(), known.shown.end(), after) == known.shown.end()) known.shown.push_back(after);
  if (table_.is_empty(after) != table_.is_empty(before)) {
    (table_.is_empty(after) ? known.removers : known.fillers) |= UpdateSet{1} << step.edit;
  }
  if (has_same_amount(fact, step.effect, own)) return;

  known.is_additive = false;
  known.absorbs_copies |= table_.kind(fact) == FactKind::element && step.outcome != RunStep::Outcome::target_is_gone &&
                          before != kAbsent && table_.count(own.after->at(fact)) > table_.count(own.before->at(fact));
  if (table_.kind(fact) == FactKind::size) {
    known.is_free = true;
  } else if (after != own.after->at(fact)) {
    has_conflict_ = known.is_free = true;
  }
  if (before == own.before->at(fact) || table_.kind(fact) == FactKind::size) return;
  has_overlap_ = true;
  has_conflict_ |= before != after;
  for (; table_.kind(fact) != FactKind::answer; fact = table_.about(fact).parent) record(fact).is_overwritten = true;
}

/// Whether the update does nothing in the run, although what it did on its own branch has not been done.
bool Consensus::is_blocked(const RunStep& step) const {
  const Effect& own = edits_[step.edit].effect;
  if (!step.effect.is_none() || own.is_none()) return false;
  const std::vector<Fact> changed = differences(*own.before, *own.after);
  // Totals follow from what is there, so they count only if the update adds and removes nothing.
  const bool changes_presence =
      std::any_of(changed.begin(), changed.end(), [&](Fact fact) { return table_.is_presence(fact); });
  return std::any_of(changed.begin(), changed.end(), [&](Fact fact) {
    return (table_.is_presence(fact) || !changes_presence) && step.effect.after->at(fact) != own.after->at(fact);
  });
}

/// A blocked update may win, and undo the one that blocked it: an edit may take its item out of the trash.
void Consensus::free_what_blocks(std::size_t edit) {
  UpdateSet before_blocked = 0;
  UpdateSet before_unblocked = 0;
  for (const Run& run : runs_) {
    UpdateSet earlier = 0;
    auto step = run.begin();
    for (; step->edit != edit; ++step) earlier |= UpdateSet{1} << step->edit;
    if (!is_blocked(*step)) {
      before_unblocked |= earlier;
      continue;
    }
    before_blocked |= earlier;
    blocked_ |= UpdateSet{1} << edit;
    for (const Facts::Entry& entry : edits_[edit].effect.before->entries) {
      removal_blocks_ |=
          table_.kind(entry.fact) == FactKind::anywhere && step->effect.before->at(entry.fact) == kAbsent;
    }
  }
  const UpdateSet suspects = before_blocked & ~before_unblocked & ~edits_[edit].sees;
  for (std::size_t other = 0; other < edits_.size(); ++other) {
    // One that sees another suspect may only happen to follow it.
    if ((suspects >> other & 1U) == 0 || (edits_[other].sees & suspects) != 0) continue;
    const Effect& blocking = edits_[other].effect;
    for (const Fact fact : differences(*blocking.before, *blocking.after)) has_conflict_ = record(fact).is_free = true;
  }
}

bool Consensus::binds_a_concurrent_edit() const {
  for (std::size_t edit = 0; edit < edits_.size(); ++edit) {
    if ((concurrent_ >> edit & 1U) == 0) continue;
    const std::vector<Fact> changed = differences(*edits_[edit].effect.before, *edits_[edit].effect.after);
    if (std::any_of(changed.begin(), changed.end(), [&](Fact fact) { return !is_free(fact); })) return true;
  }
  return false;
}

}  // namespace mrdt::oracle::detail
