#pragma once

// The rule of `keeps-edits`. A *run* makes the updates of a version on one replica, in an order in which each follows
// those that it sees. What all runs agree on is their *consensus*, and the version must show it.

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "mrdt/oracle/detail/facts.hpp"

namespace mrdt::oracle::detail {

/// Some of a version's updates, one bit for each.
using UpdateSet = std::uint32_t;

/// The facts just before an update, and just after it.
struct Effect {
  const Facts* before;
  const Facts* after;

  [[nodiscard]] bool is_none() const { return *before == *after; }
};

/// An update as it happened on its own branch.
struct Edit {
  Effect effect;
  UpdateSet sees = 0;
  std::vector<Token> arguments = {};
};

struct RunStep {
  enum class Outcome { made, refused, target_is_gone };

  std::size_t edit;
  Effect effect;
  Outcome outcome = Outcome::made;
};

using Run = std::vector<RunStep>;

/// A fact that a version has otherwise than every run.
struct Anomaly {
  enum class Kind { lost, returned, doubled, altered };
  /// How the version's count or value must compare with `expected`.
  enum class Bound { exactly, at_most, at_least };

  Kind kind;
  Fact fact;
  /// The update that made the fact so in the runs. There is none if the initial state did.
  std::optional<std::size_t> edit;
  Token expected;
  Bound bound = Bound::exactly;
};

class Consensus {
 public:
  /// How many updates put a value in the place of this element when they get other arguments. Concurrent writes of one
  /// value may each keep their copy of it, but concurrent adds to a set may not.
  using CountWriters = std::function<std::size_t(Fact element)>;

  /// All arguments must outlive it. There must be a run, and `runs` must have all of them.
  Consensus(const FactTable& table, std::span<const Edit> edits, std::span<const Run> runs);

  /// Whether some update has an effect on its own branch and in no run, so that the runs do not stand for it.
  [[nodiscard]] bool misses_an_edit() const { return (with_own_effect_ & ~with_effect_in_run_) != 0; }
  /// Whether a concurrent update shows no effect on its own branch, and so may have a hidden one.
  [[nodiscard]] bool has_idle_edit() const { return (concurrent_ & ~with_own_effect_) != 0; }
  /// Whether the version is bound by some fact that a concurrent update changed.
  [[nodiscard]] bool binds_a_concurrent_edit() const;
  /// Call it once. It frees the further facts that the version's way to settle a conflict explains.
  std::optional<Anomaly> anomaly_in(const Facts& version, const CountWriters& count_writers);

 private:
  /// What the runs and the updates' own branches did to a fact.
  struct Record {
    bool is_free = false;
    /// Each update adds the same amount to it wherever it is made.
    bool is_additive = true;
    /// Some update found it otherwise than on its own branch, and overwrote it or something under it.
    bool is_overwritten = false;
    /// An update that adds this element on its own branch found it there in a run, and left it at that.
    bool absorbs_copies = false;
    /// The updates that make it empty, and those that fill it.
    UpdateSet removers = 0;
    UpdateSet fillers = 0;
    /// What the runs show, at any point.
    std::vector<Token> shown;
  };

  Record& record(Fact fact);
  [[nodiscard]] bool is_free(Fact fact) const;
  [[nodiscard]] bool is_shown(Fact fact);
  [[nodiscard]] bool is_argument(Token token) const;
  [[nodiscard]] bool has_same_amount(Fact fact, const Effect& one, const Effect& other) const;

  void note_step(const RunStep& step);
  void note_change(Fact fact, const RunStep& step);
  [[nodiscard]] bool is_blocked(const RunStep& step) const;
  void free_what_blocks(std::size_t edit);

  std::optional<Anomaly> doubled_in(const Facts& version, const CountWriters& count_writers);
  [[nodiscard]] bool settles_as_some_run(const Facts& version);
  [[nodiscard]] bool has_new_neighbour(Fact fact, const Facts& version);
  [[nodiscard]] bool is_elsewhere(Fact fact, const Facts& version) const;
  [[nodiscard]] bool removal_may_win(Fact fact, Token given);
  [[nodiscard]] bool may_differ(Fact fact, const Facts& version, bool settles_otherwise);
  [[nodiscard]] bool is_rounding(Fact fact, Token given);
  [[nodiscard]] std::pair<bool, bool> how_much_is_gone(const Effect& effect, const Facts& version) const;
  [[nodiscard]] Anomaly blamed(Fact fact, const Facts& version) const;

  const FactTable& table_;
  std::span<const Edit> edits_;
  std::span<const Run> runs_;
  const Facts& start_;
  /// Of the first run. The others differ only in free facts.
  const Facts& end_;
  UpdateSet concurrent_;
  UpdateSet with_own_effect_ = 0;
  UpdateSet with_effect_in_run_ = 0;
  /// Concurrent updates wrote to one place.
  bool has_overlap_ = false;
  /// They also wrote different things there, or one of them changed what another does.
  bool has_conflict_ = false;
  bool has_refusal_ = false;
  /// The updates that do nothing in some run, and whether a removal is the cause for one of them.
  UpdateSet blocked_ = 0;
  bool removal_blocks_ = false;
  std::map<Fact, Record> records_;
};

}  // namespace mrdt::oracle::detail
