// The monitors of the list specifications, against their definitions.

#include <map>
#include <set>

#include "literal.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail::literal {

/// The strong list specification, and the rule on runs, for the reads of one history.
class LiteralListOrder {
 public:
  /// The elements that the branch's next read must have.
  Past elements(const Past& events) const {
    return those(all(events, "insert"), [&](const Event* insert) {
      return those(events, [&](const Event* erase) { return took_.contains(erase) && took_.at(erase) == insert; })
          .empty();
    });
  }

  /// `edit` is the step's event, or null. `before` is the branch's previous read.
  void note(const Step& step, const Event* edit, const Past& before) {
    const Event* previous = std::exchange(last_edit_[step.branch], edit);
    if (edit == nullptr) return;
    const std::size_t position = std::min(position_of(edit), before.size());
    const Event* right = position < before.size() ? before[position] : nullptr;
    const Event* left = position > 0 ? before[position - 1] : nullptr;
    if (edit->is("erase")) return (void)took_.emplace(edit, right);
    neighbours_[edit] = {left, right};
    if (previous != nullptr && previous == left) typed_after_[previous] = edit;
    if (previous != nullptr && previous == right) typed_before_[previous] = edit;
  }

  bool allows(const Past& read, const Event* edit, const Past& events, bool keeps_runs_apart) {
    const Past present = elements(events);
    if (!std::is_permutation(read.begin(), read.end(), present.begin(), present.end())) return false;
    if (edit != nullptr && edit->is("insert") && read[std::min(position_of(edit), read.size() - 1)] != edit) {
      return false;
    }
    reads_.push_back(read);
    return one_order_fits_every_read() && !(keeps_runs_apart && mixes_runs(read));
  }

 private:
  /// Some element must be able to come first, then one of the rest, and so on.
  bool one_order_fits_every_read() const {
    std::vector<Past> left = reads_;
    while (std::erase(left, Past{}), !left.empty()) {
      const auto first = std::find_if(left.begin(), left.end(), [&](const Past& one) {
        return std::none_of(left.begin(), left.end(),
                            [&](const Past& other) { return std::count(other.begin() + 1, other.end(), one[0]) > 0; });
      });
      if (first == left.end()) return false;
      const Event* element = first->front();
      for (Past& read : left) std::erase(read, element);
    }
    return true;
  }

  Past run_from(const Event* first) const {
    const auto& next = typed_after_.contains(first) ? typed_after_ : typed_before_;
    Past run{first};
    while (next.contains(run.back())) run.push_back(next.at(run.back()));
    return run;
  }

  bool mixes_runs(const Past& read) const {
    for (const auto& [one, its_neighbours] : neighbours_) {
      for (const auto& [other, neighbours] : neighbours_) {
        if (one >= other || other->sees(one) || neighbours != its_neighbours) continue;
        std::string owners;
        for (const Event* element : read) {
          for (const Event* first : {one, other}) {
            const Past run = run_from(first);
            owners.append(static_cast<std::size_t>(std::count(run.begin(), run.end(), element)),
                          first == one ? 'x' : 'y');
          }
        }
        if (owners.find("xy") != std::string::npos && owners.find("yx") != std::string::npos) return true;
      }
    }
    return false;
  }

  std::map<Replica, const Event*> last_edit_;
  std::map<const Event*, const Event*> took_, typed_after_, typed_before_;
  std::map<const Event*, std::pair<const Event*, const Event*>> neighbours_;
  std::vector<Past> reads_;
};

/// Keeps the order of what the branch showed, and puts each new element where it belongs, or at times anywhere.
Past plausible_read(Past read, const Past& present, const Past& theirs, const Event* edit, Random& random) {
  read = those(read, [&](const Event* element) { return std::count(present.begin(), present.end(), element) > 0; });
  auto place = read.begin();
  for (const Event* element : edit != nullptr ? Past{edit} : theirs) {
    if (std::count(present.begin(), present.end(), element) == 0) continue;
    const auto known = std::find(read.begin(), read.end(), element);
    if (edit != nullptr) place += std::min(static_cast<std::ptrdiff_t>(position_of(edit)), std::ssize(read));
    if (place != read.end() && random.percent(edit != nullptr ? 2 : 30)) ++place;
    place = (known != read.end() ? known : read.insert(place, element)) + 1;
  }
  if (!read.empty() && random.percent(1)) read.pop_back();
  return read;
}

void compare_until_objection(const Specification& spec, bool keeps_runs_apart, std::uint64_t seed,
                             std::set<std::string>& kinds_of_objection) {
  const History history = generate(*spec.vocabulary, {.steps = 20, .branches = 3, .distinct_values = true}, seed);
  Random random(seed);
  BothForms both(history);
  LiteralListOrder literal;
  const auto monitor = spec.monitor();
  std::vector<Past> reads{Past{}};
  for (const Step& step : history) {
    both.take(step);
    if (step.makes_branch()) {
      monitor->fork(step.source);
      reads.push_back(Past(reads[step.source]));
      continue;
    }
    const Past& events = both.plain[step.branch];
    const Event* edit = step.has_call() ? events.back() : nullptr;
    edit != nullptr ? monitor->update(step.branch, step.call->shape->type, step.call->typed.get())
                    : monitor->merge(step.branch, step.source);
    Past& read = reads[step.branch];
    literal.note(step, edit, read);
    read = plausible_read(read, literal.elements(events), reads[step.source], edit, random);
    const std::optional<std::string> objection = monitor->objection(step.branch, values(read));
    ASSERT_EQ(!objection, literal.allows(read, edit, events, keeps_runs_apart)) << history_text({.history = history});
    if (!objection) continue;
    for (const char* kind : {"not erased", "at position", "no one order", "mixes"}) {
      if (objection->find(kind) != std::string::npos) kinds_of_objection.insert(kind);
    }
    return;
  }
}

TEST(Specifications, ListMonitorsAreTheirDefinitions) {
  for (const bool keeps_runs_apart : {false, true}) {
    const Specification& spec = support::catalogue().spec(keeps_runs_apart ? "list-no-interleaving" : "list-order");
    std::set<std::string> kinds_of_objection;
    for (std::uint64_t seed = 0; seed < 1'000; ++seed) {
      compare_until_objection(spec, keeps_runs_apart, seed, kinds_of_objection);
      if (HasFailure()) return;
    }
    EXPECT_EQ(kinds_of_objection.size(), keeps_runs_apart ? 4 : 3);
  }
}

}  // namespace mrdt::detail::literal
