#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/context.hpp"
#include "mrdt/detail/history/vocabulary.hpp"
#include "mrdt/error.hpp"
#include "mrdt/ignores.hpp"
#include "mrdt/oracle/events.hpp"

namespace mrdt::detail {

/// Names a stored state. Writing to a slot replaces its state.
using Slot = std::uint32_t;

/// An update, as the states just before and after it.
struct Change {
  Slot before = 0;
  Slot after = 0;
};

/// The states of a client and of the server.
struct Ends {
  Slot client = 0;
  Slot server = 0;
};

/// Thrown when the subject fails to answer a call. It is never used for the specification or the checker.
struct Crash {
  /// Completes the sentence "The subject ...".
  std::string what;
  /// The end of what the subject's process wrote to the standard error stream.
  std::string log = {};
  bool ended_process = false;
  bool hung = false;
  /// Where an adapter says that its error was thrown.
  std::string stack = {};
  /// The adapter lives on, but not through many such errors. Each WebAssembly trap loses some of the module's stack.
  bool is_harmful = false;
};

/// The subject cannot be talked to. Unlike a `Crash`, this is not blamed on a history.
class Unusable : public Error {
 public:
  using Error::Error;
};

/// The run ended without a verdict, and without a report to say so.
class Inconclusive : public Unusable {
 public:
  using Unusable::Unusable;
};

/// The states of a running subject. A call changes only the state at `to`, so a search goes back a step just by using
/// the earlier slot again.
class States {
 public:
  virtual ~States() = default;

  virtual void init(Slot to) = 0;
  /// Works in place if the slots are the same.
  virtual Value apply(Slot to, Slot from, const Call& update, Context at) = 0;
  /// A subject without a base gets `ours` in its place.
  virtual void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) = 0;
  virtual Value query(Slot from, const Call& query) = 0;
  /// These three are called only if the subject's `Replicas` declare them. `parent` gets the old replica's next state.
  /// A fork may be made of a merge, and so gets the `clock` that a `Sync` would have.
  virtual void fork(Slot /*child*/, Slot /*parent*/, Slot /*from*/, Replica /*newcomer*/, Time /*clock*/) {}
  virtual void upkeep(Slot /*to*/, Slot /*from*/, std::string_view /*name*/, Replica /*own*/) {}
  virtual void receive(Slot /*to*/, Slot /*from*/, Change /*change*/, Replica /*own*/) {}
  /// These four are called only for a subject with its own exchanges. `create` starts a client other than the first, if
  /// the subject `forks`. The state of a server gets no other call, and it is shown as nothing if it cannot be.
  virtual void create(Slot /*to*/, Replica /*client*/) {}
  virtual void init_server(Slot /*to*/) {}
  virtual void exchange(Ends /*to*/, Ends /*from*/, const Sync& /*sync*/) {}
  virtual std::string show_server(Slot /*slot*/) { return ""; }

  /// Only if the subject `may_decline`: whether the last `apply` was refused, or the last `merge` or `exchange` was a
  /// conflict. Such a call makes no state.
  [[nodiscard]] virtual bool declined() const { return false; }
  /// Only if the subject `has_invariant`: why the state breaks it, if it does.
  virtual std::optional<std::string> broken_invariant(Slot /*slot*/) { return std::nullopt; }
  virtual std::string show(Slot /*slot*/) { return "?"; }
  /// Only if the subject `has_equality`.
  virtual bool equal(Slot one, Slot other) { return one == other; }
  /// Only if the subject `identifies_states`. Identical states behave alike, and have equal hashes. A state for which
  /// an adapter gave no key has no hash.
  virtual std::optional<std::uint64_t> hash(Slot /*slot*/) { return std::nullopt; }
  virtual bool identical(Slot one, Slot other) { return one == other; }
  /// From now on, each call's result will stand for that of the same call on any identical states.
  virtual void expect_reuse() {}
  /// Why some result since then must not stand for others, as a clause. Only an adapter with derived keys objects.
  [[nodiscard]] virtual std::optional<std::string> objection_to_reuse() const { return std::nullopt; }
  /// Only if the subject `has_simulation`.
  virtual bool simulates(Slot /*slot*/, const oracle::Events& /*events*/) { return false; }
};

/// Whether an operation answers, and whether the order of the answer's elements matters.
enum class AnswerForm {
  none,
  ordered,
  /// A set class of the author's, whose order is arbitrary unless its own `==` says otherwise.
  own_set,
  /// The operation or the specification says that order does not matter.
  unordered,
};

/// Sentences for the report, each about something that the author supplied and the check does not use.
using Notes = std::vector<std::string>;

/// What new states are wanted for. Only a subject in another process treats these differently.
enum class Purpose {
  /// Every call reaches the subject.
  plain,
  /// The same, in a new process, and each call gets the whole timeout.
  confirming,
  /// A call may get the result that it gave before. The lanes of one thread share a process.
  searching,
};

/// A type under test, without its C++ type.
struct Subject {
  std::string name;
  const Vocabulary* vocabulary = nullptr;
  std::vector<AnswerForm> forms;  // by shape
  /// Each call gives new states, for one thread at a time.
  std::function<std::unique_ptr<States>(Purpose)> start;
  bool has_equality = false;
  bool has_simulation = false;
  bool has_invariant = false;
  /// An adapter that says nothing of an invariant may still report a broken state. No report says that one holds.
  bool invariant_is_undeclared = false;
  /// Whether it can tell that two states are the same: by their members, by `==`, or by an adapter's keys.
  bool identifies_states = false;
  /// A package made those keys from the states' contents. A wrong key is then no mistake of the author's.
  bool has_derived_keys = false;
  /// Whether a merge can see its replica and its source, and whether upkeep can see its replica.
  bool merge_reads_replica = false;
  bool upkeep_reads_replica = false;
  /// Whether it may refuse an update, or a merge.
  bool may_decline = false;
  /// Whether its answers were read from JSON text, which can spell one value in several ways.
  bool answers_in_json = false;
  Ignores ignores = {};
  /// How much of a check's budget one call takes: 1 for a C++ type, and more for a slower subject.
  double cost = 1;
  bool cost_is_measured = false;
  /// In how many lanes it is worth calling: see lanes.hpp.
  std::size_t lanes = 1;
  /// Only for a subject in other processes: ends those that are idle, and so frees the states that they still hold.
  std::function<void()> end_idle_processes = nullptr;
  /// Whether its merge reads the base that it gets. Finding out may run the subject.
  std::function<bool()> uses_bases = [] { return true; };
  /// The notes may grow while the subject runs.
  std::function<Notes()> notes = [] { return Notes{}; };
  /// Completes the sentence "To see the states in place of '?', ...".
  std::string printing_advice = "give the type a `show() const` that returns text, or an operator<<";

  [[nodiscard]] bool gives_answers() const {
    return std::any_of(forms.begin(), forms.end(), [](AnswerForm form) { return form != AnswerForm::none; });
  }
};

}  // namespace mrdt::detail
