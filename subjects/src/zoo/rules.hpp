#pragma once

// Types that converge on a wrong value, so that only a rule of their own shows it. Each comes with its repair.

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "mrdt/oracle/events.hpp"
#include "mrdt/oracle/reason.hpp"
#include "mrdt/three_way.hpp"
#include "mrdt/types.hpp"

namespace mrdt::faulty {

/// Documents under a unique index. A create checks the index, but the faulty merge does not.
template <bool IsRepaired>
struct UniqueIndex {
  struct Create {
    using Domains = mrdt::Domains<Colliding>;
    std::string name;
  };
  struct Names {
    static constexpr bool unordered = true;
  };
  using Signature = mrdt::Signature<Updates<Create>, Queries<Names>>;

  std::map<Time, std::string> documents;

  [[nodiscard]] bool accepts(const Create& create) const { return count(create.name) == 0; }
  void apply(const Create& create, Context at) { documents[at.time] = create.name; }

  [[nodiscard]] std::vector<std::string> query(Names) const {
    std::vector<std::string> names;
    for (const auto& [time, name] : documents) names.push_back(name);
    return names;
  }

  [[nodiscard]] std::optional<std::string> broken_invariant() const {
    for (const auto& [time, name] : documents) {
      if (count(name) > 1) return "two documents are named " + name;
    }
    return std::nullopt;
  }

  static UniqueIndex merge(UniqueIndex ours, const UniqueIndex& theirs) {
    ours.documents.insert(theirs.documents.begin(), theirs.documents.end());
    std::set<std::string> taken;
    if (IsRepaired) {
      std::erase_if(ours.documents, [&](const auto& document) { return !taken.insert(document.second).second; });
    }
    return ours;
  }

  [[nodiscard]] std::ptrdiff_t count(const std::string& name) const {
    return std::count_if(documents.begin(), documents.end(),
                         [&](const auto& document) { return document.second == name; });
  }
};

/// Of three letters, those from `start` to before `end` become bold.
struct Bold {
  using Domains = mrdt::Domains<Between<0, 2>, Between<1, 3>>;
  int start;
  int end;
  auto operator<=>(const Bold&) const = default;
};

struct Styles {};

struct BoldLetters {
  using Signature = mrdt::Signature<Updates<Bold>, Queries<Styles>>;

  // A letter is bold if any event made it so.
  static std::array<bool, 3> answer(Styles, const oracle::Events& events) {
    const auto is_bold = [&](int letter) {
      return events.any<Bold>([&](auto bold) { return bold->start <= letter && letter < bold->end; });
    };
    return {is_bold(0), is_bold(1), is_bold(2)};
  }

  static oracle::Reason explain(Styles, const Value& /*given*/, const oracle::Events& events) {
    return oracle::Reason() << "Every letter is bold that lies in a span of " << events.all<Bold>() << ".";
  }
};

/// Bold is a pair of markers. When spans overlap, the faulty reader lets the first end marker end them all.
template <bool IsRepaired>
struct BoldMarkers {
  using Signature = BoldLetters::Signature;

  std::vector<Stamped<Bold>> spans;

  /// One span replaces those that it overlaps, so only a merge brings overlapping ones together.
  void apply(Bold bold, Context at) {
    if (bold.start >= bold.end) return;
    const auto overlaps = [asked = bold](const Stamped<Bold>& span) {
      return span.value.start < asked.end && asked.start < span.value.end;
    };
    for (const Stamped<Bold>& span : spans) {
      if (overlaps(span)) bold = {std::min(bold.start, span.value.start), std::max(bold.end, span.value.end)};
    }
    std::erase_if(spans, overlaps);
    spans.push_back({bold, at.time});
  }

  [[nodiscard]] std::array<bool, 3> query(Styles) const {
    std::array<bool, 3> styles{};
    int open = 0;
    for (int letter = 0; letter < 3; ++letter) {
      for (const Stamped<Bold>& span : spans) {
        if (span.value.end == letter) open = IsRepaired ? open - 1 : 0;
      }
      for (const Stamped<Bold>& span : spans) open += span.value.start == letter ? 1 : 0;
      styles.at(static_cast<std::size_t>(letter)) = open > 0;
    }
    return styles;
  }

  static BoldMarkers merge(const BoldMarkers& base, const BoldMarkers& ours, const BoldMarkers& theirs) {
    return {three_way_merge(base.spans, ours.spans, theirs.spans, ByTime{})};
  }
};

struct Set {
  using Domains = mrdt::Domains<Fresh>;
  int value;
};

struct Unset {};

struct GuardedField {
  using Signature = mrdt::Signature<Updates<Set, Unset>, Queries<reg::Read>>;

  // The value of the latest event. The field starts as 0.
  static std::optional<int> answer(reg::Read, const oracle::Events& events) {
    const auto set = events.all<Set>().latest();
    if (latest(events) == 0) return 0;
    return set && set->time() == latest(events) ? std::optional((*set)->value) : std::nullopt;
  }

  // Each side's latest event is news to the other, and only one of them is an unset.
  static bool conflicts(const oracle::Events& ours, const oracle::Events& theirs) {
    return !holds(theirs, latest(ours)) && !holds(ours, latest(theirs)) &&
           answer({}, ours).has_value() != answer({}, theirs).has_value();
  }

  static Time latest(const oracle::Events& events) {
    Time time = 0;
    events.in_time_order<Set, Unset>([&](auto event) { time = event.time(); });
    return time;
  }

  static bool holds(const oracle::Events& events, Time time) {
    const auto is_it = [&](auto event) { return event.time() == time; };
    return time == 0 || events.any<Set>(is_it) || events.any<Unset>(is_it);
  }
};

/// A field of a document. In the faulty merge, deleting it wins silently over changing it.
template <bool IsRepaired>
struct DeletedField {
  using Signature = GuardedField::Signature;

  std::optional<int> value = 0;
  Time changed = 0;

  void apply(Set set, Context at) { *this = {set.value, at.time}; }
  void apply(Unset, Context at) { *this = {std::nullopt, at.time}; }
  [[nodiscard]] std::optional<int> query(reg::Read) const { return value; }

  static std::optional<DeletedField> merge(const DeletedField& base, const DeletedField& ours,
                                           const DeletedField& theirs) {
    const bool both_changed = ours.changed != base.changed && theirs.changed != base.changed;
    if (!both_changed || ours.value.has_value() == theirs.value.has_value()) {
      return ours.changed > theirs.changed ? ours : theirs;
    }
    if (IsRepaired) return std::nullopt;
    return ours.value ? theirs : ours;
  }
};

}  // namespace mrdt::faulty
