// Holds a version to the facts that the runs do not leave open, and says which update a wrong one goes back to.

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

#include "mrdt/oracle/detail/consensus.hpp"

namespace mrdt::oracle::detail {
namespace {

/// A size or an `anywhere` only sums up other facts. It bounds the version from below, and it is reported only if no
/// more exact fact is wrong.
bool is_summary(FactTable::Kind kind) { return kind == FactTable::Kind::size || kind == FactTable::Kind::anywhere; }

}  // namespace

std::optional<Anomaly> Consensus::anomaly_in(const Facts& version, const CountWriters& count_writers) {
  if (std::optional<Anomaly> doubled = doubled_in(version, count_writers)) return doubled;
  if (has_idle_edit()) return std::nullopt;
  const bool settles_otherwise = has_overlap_ && !settles_as_some_run(version);
  std::vector<Fact> wrong = differences(version, end_);
  std::stable_partition(wrong.begin(), wrong.end(), [&](Fact fact) { return !is_summary(table_.kind(fact)); });
  for (const Fact fact : wrong) {
    if (is_free(fact)) continue;
    if (!may_differ(fact, version, settles_otherwise)) return blamed(fact, version);
    if (!is_summary(table_.kind(fact))) record(fact).is_free = true;
  }
  return std::nullopt;
}

std::optional<Anomaly> Consensus::doubled_in(const Facts& version, const CountWriters& count_writers) {
  const auto is_fewer = [&](Token one, Token other) { return table_.count(one) < table_.count(other); };
  for (const auto& [fact, token] : version.entries) {
    if (table_.kind(fact) != FactTable::Kind::element || table_.count(token) < 2 || !is_shown(fact)) continue;
    Record& known = record(fact);
    const Token most = *std::max_element(known.shown.begin(), known.shown.end(), is_fewer);
    if (!is_fewer(most, token)) continue;

    std::size_t made = table_.count(start_.at(fact));
    std::optional<std::size_t> last_maker;
    for (std::size_t edit = 0; edit < edits_.size(); ++edit) {
      const std::size_t before = table_.count(edits_[edit].effect.before->at(fact));
      const std::size_t after = table_.count(edits_[edit].effect.after->at(fact));
      if (after <= before) continue;
      made += after - before;
      last_maker = edit;
    }
    // Updates may each have made an equal element, which no run happens to show at once.
    const bool are_separate = !known.absorbs_copies && table_.count(token) <= made;
    if (!are_separate && table_.count(token) > count_writers(fact)) {
      return Anomaly{Anomaly::Kind::doubled, fact, last_maker, most, Anomaly::Bound::at_most};
    }
    has_overlap_ = known.is_free = true;
  }
  return std::nullopt;
}

/// Whether some run has all that is open as the version has it.
bool Consensus::settles_as_some_run(const Facts& version) {
  const auto is_open = [&](Fact fact) {
    const FactTable::Kind kind = table_.kind(fact);
    return !is_summary(kind) && kind != FactTable::Kind::order && (is_free(fact) || !is_shown(fact));
  };
  return std::any_of(runs_.begin(), runs_.end(), [&](const Run& run) {
    const std::vector<Fact> different = differences(version, *run.back().effect.after);
    return std::none_of(different.begin(), different.end(), is_open);
  });
}

/// Whether the version has something of the same kind beside it that no run shows, such as a copy under a new name.
bool Consensus::has_new_neighbour(Fact fact, const Facts& version) {
  const FactTable::About about = table_.about(fact);
  return std::any_of(version.entries.begin(), version.entries.end(), [&](const Facts::Entry& entry) {
    return table_.kind(entry.fact) == about.kind && table_.about(entry.fact).parent == about.parent &&
           !is_shown(entry.fact);
  });
}

bool Consensus::is_elsewhere(Fact fact, const Facts& version) const {
  return std::any_of(version.entries.begin(), version.entries.end(), [&](const Facts::Entry& entry) {
    return table_.kind(entry.fact) == FactTable::Kind::anywhere &&
           table_.about(entry.fact).name == table_.about(fact).name;
  });
}

/// In a design where removals win, an update fills a place only if it has seen every removal of it.
bool Consensus::removal_may_win(Fact fact, Token given) {
  const Record& known = record(fact);
  if (!table_.is_empty(given) || known.removers == 0) return false;
  for (std::size_t edit = 0; edit < edits_.size(); ++edit) {
    if ((known.fillers >> edit & 1U) != 0 && (known.removers & ~edits_[edit].sees) == 0) return false;
  }
  return true;
}

/// Sums of fractions depend on their order in the last digits.
bool Consensus::is_rounding(Fact fact, Token given) {
  constexpr long double kPrecisionOfFloat = 1e-6L;
  long double largest = 0;
  bool has_fraction = table_.value(given).get_if<double>() != nullptr;
  for (const Token token : record(fact).shown) {
    largest = std::max(largest, std::abs(table_.number(token).value_or(0)));
    has_fraction |= table_.value(token).get_if<double>() != nullptr;
  }
  const auto ours = table_.number(given);
  const auto theirs = table_.number(end_.at(fact));
  return has_fraction && ours && theirs && std::abs(*ours - *theirs) <= kPrecisionOfFloat * largest;
}

bool Consensus::may_differ(Fact fact, const Facts& version, bool settles_otherwise) {
  const Token given = version.at(fact);
  const Token expected = end_.at(fact);
  if (!is_shown(fact) || removal_may_win(fact, given)) return true;
  // Two moves that would make a cycle block each other. Beside a removal, a merge may let one of them take anything to
  // what is removed, though no order does.
  if (removal_blocks_ && std::popcount(blocked_) > 1 && table_.kind(fact) != FactTable::Kind::value &&
      table_.count(given) < table_.count(expected)) {
    return true;
  }
  const Record& known = record(fact);
  switch (table_.kind(fact)) {
    case FactTable::Kind::size: {
      const auto is_smaller = [&](Token token) { return table_.count(token) < table_.count(expected); };
      return given == kAbsent || !is_smaller(given) || std::none_of(known.shown.begin(), known.shown.end(), is_smaller);
    }
    case FactTable::Kind::anywhere:
      return given != kAbsent || has_new_neighbour(fact, version);
    case FactTable::Kind::value: {
      // A merge may record a conflict, in a flag or in a total that counts its copies.
      const bool is_new = std::find(known.shown.begin(), known.shown.end(), given) == known.shown.end();
      return settles_otherwise || (is_new && (table_.number(given) ? has_conflict_ : has_overlap_)) ||
             is_rounding(fact, given);
    }
    default:
      // A merge may take in more than one replica would, and put the surplus aside, as on a waiting list.
      return given == kAbsent && ((known.is_overwritten && has_new_neighbour(fact, version)) ||
                                  (has_refusal_ && is_elsewhere(fact, version)));
  }
}

/// Whether the version lacks all that the update added or removed, and whether it lacks any of its effect.
std::pair<bool, bool> Consensus::how_much_is_gone(const Effect& effect, const Facts& version) const {
  std::pair gone(true, false);
  for (const Fact fact : differences(*effect.before, *effect.after)) {
    if (is_summary(table_.kind(fact)) || table_.kind(fact) == FactTable::Kind::order) continue;
    const bool is_kept = version.at(fact) == effect.after->at(fact);
    gone.first &= !is_kept || !table_.is_presence(fact);
    gone.second |= !is_kept;
  }
  return gone;
}

Anomaly Consensus::blamed(Fact fact, const Facts& version) const {
  const Token given = version.at(fact);
  const Token expected = end_.at(fact);
  const bool is_value = table_.kind(fact) == FactTable::Kind::value;
  Anomaly anomaly{Anomaly::Kind::lost, fact, std::nullopt, expected,
                  is_summary(table_.kind(fact)) ? Anomaly::Bound::at_least : Anomaly::Bound::exactly};
  const auto amount = [&](Token from, Token to) {
    return table_.number(from) && table_.number(to) ? *table_.number(to) - *table_.number(from) : 0;
  };
  const long double missing = amount(given, expected);
  const auto known = records_.find(fact);
  const bool is_sum = missing != 0 && known != records_.end() && known->second.is_additive;

  // Of the updates that changed the fact, the best to name is one that accounts for the difference, and then one of
  // which the version shows nothing, or at least not all.
  std::pair<bool, std::pair<bool, bool>> best;
  long double its_amount = 0;
  for (std::size_t edit = 0; edit < edits_.size(); ++edit) {
    const Effect& own = edits_[edit].effect;
    if (own.before->at(fact) == own.after->at(fact)) continue;
    const long double added = amount(own.before->at(fact), own.after->at(fact));
    const bool accounts_for_sum = is_value ? std::abs(added) == std::abs(missing) : added * missing > 0;
    const std::pair merit(is_sum ? accounts_for_sum : own.after->at(fact) == expected, how_much_is_gone(own, version));
    if (anomaly.edit && merit < best) continue;
    std::tie(best, anomaly.edit, its_amount) = std::tuple(merit, edit, added);
  }

  if (!is_value) {
    if (missing < 0) anomaly.kind = Anomaly::Kind::returned;
  } else if (is_sum && best.first && its_amount == -missing) {
    anomaly.kind = Anomaly::Kind::doubled;
  } else if (!anomaly.edit ||
             (is_sum ? !best.first : !std::count(known->second.shown.begin(), known->second.shown.end(), given))) {
    anomaly.kind = Anomaly::Kind::altered;
  }
  return anomaly;
}

}  // namespace mrdt::oracle::detail
