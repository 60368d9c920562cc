#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mrdt/detail/history/property.hpp"
#include "mrdt/model.hpp"
#include "mrdt/value.hpp"

namespace mrdt {
namespace detail {
struct Certificate;
}

/// `holds` is evidence up to the bound that was searched, not proof.
enum class Verdict { holds, fails, inconclusive };

inline std::string_view name(Verdict verdict) {
  return std::array{"holds", "fails", "inconclusive"}.at(static_cast<std::size_t>(verdict));
}

struct Failure {
  Property property = Property::spec;
  /// The narrowest model that allows the history.
  Model model = Model::nested;
  /// Forks, updates and merges, without the final calls that observe the fault.
  std::size_t length = 0;
  /// A history file that shows the failure.
  std::string history;
  /// Under `convergence`, the answers of the two versions. Absent where no single answer is at stake.
  std::optional<Value> expected;
  std::optional<Value> actual;
  /// What went wrong, in a sentence.
  std::string message;
  /// The history holds on a store that fast-forwards.
  bool needs_ancestor_merge = false;
  /// The history with its states and bases, for people. Its wording may change.
  std::string explanation;
  /// The field of a record that is at fault, as in `tasks["x"].done`. Empty if there is none, or if it is not known.
  std::string path = {};
  /// What the report's first line says of the subject, such as `hangs`. Empty if the property says it all.
  std::string headline = {};
  /// Under `keeps-edits`: what every serial order has and `actual` has not, as JSON. Otherwise it is null.
  Value fact = {};
};

struct Report {
  std::string subject;
  /// Empty if there was no specification.
  std::string spec;
  Verdict verdict = Verdict::inconclusive;
  /// The widest model that was searched without a failure.
  std::optional<Model> holds_in;
  /// Absent for a replay.
  std::optional<std::uint64_t> seed;
  /// How many histories were run, without those of shrinking.
  std::uint64_t histories = 0;
  std::optional<Failure> failure;
  /// The whole report, for people. Its wording may change.
  std::string text;
  /// What a search covered; null for a replay. `text` and `json()` spell it out.
  std::shared_ptr<const detail::Certificate> certificate;
  /// What the author supplied and the check did not use, each in a sentence. `text` has them too.
  std::vector<std::string> notes = {};
  /// The subject was nondeterministic or changed its inputs, so that no failure of it can be trusted.
  bool unrepeatable = false;

  [[nodiscard]] bool holds() const { return verdict == Verdict::holds; }
  /// What the command's `--json` prints.
  [[nodiscard]] std::string json() const;
};

}  // namespace mrdt
