// The specifications lean on indexes and lemmas for speed. Here they meet their literal formulas.

#include <map>

#include "mrdt/oracle.hpp"
#include "mrdt/oracle/detail/execution.hpp"
#include "mrdt/rapidcheck.hpp"
#include "support/plain_model.hpp"
#include "support/support.hpp"

namespace mrdt::oracle {
namespace {

using detail::Execution;
using support::Set;

/// An add or enqueue, or a remove or dequeue. A dequeue's value is its answer.
struct PlainEvent {
  bool inserts;
  std::optional<int> value;
  Set sees;
};

/// The same history in both forms. The event at position i has time i + 1.
struct Both {
  Execution execution;
  std::vector<Events> heads{execution.initial()};
  std::vector<PlainEvent> events;
  std::vector<Set> plain_heads{Set{}};

  /// Events that nothing sees move the history's own to either side of the time at which their form changes.
  Both() {
    const int unseen = *rc::gen::element(0, 45, 55, 60, 63, 64);
    Events aside = execution.initial();
    for (int done = 0; done < unseen; ++done) aside = execution.perform(aside, 16, flag::Enable{});
    events.resize(static_cast<std::size_t>(unseen));
  }

  template <class Operation>
  void perform(Replica branch, Operation operation, bool inserts, std::optional<int> value) {
    heads[branch] = execution.perform(heads[branch], branch, operation, Value::of(value));
    events.push_back({inserts, value, plain_heads[branch]});
    plain_heads[branch].insert(events.size() - 1);
  }

  template <class Signature, class Update>
  void play(const gen::History<Signature>& history, Update update) {
    for (const auto& step : history.steps()) {
      std::visit(
          [&]<class Step>(const Step& one) {
            if constexpr (std::same_as<Step, gen::Fork>) {
              heads.push_back(heads[one.source]);
              plain_heads.push_back(plain_heads[one.source]);
            } else if constexpr (std::same_as<Step, gen::Merge>) {
              heads[one.into] = Execution::merge(heads[one.into], heads[one.from]);
              plain_heads[one.into].insert(plain_heads[one.from].begin(), plain_heads[one.from].end());
            } else {
              update(one.branch, one.operation);
            }
          },
          step);
    }
  }

  template <class Predicate>
  bool any(const Set& set, Predicate predicate) const {
    return std::any_of(set.begin(), set.end(), [&](std::size_t event) { return predicate(event, events[event]); });
  }
};

template <class Update>
Set positions(const Selection<Update>& selection) {
  Set found;
  for (const auto event : selection) {
    if (!found.empty()) RC_ASSERT(static_cast<Time>(*found.rbegin()) + 1 < event.time());
    found.insert(static_cast<std::size_t>(event.time() - 1));
  }
  RC_ASSERT(found.size() == selection.size());
  return found;
}

TEST(AbstractState, DoMergeAndLcaAreInsertionUnionAndIntersection) {
  support::for_all(200, [] {
    Both both;
    both.play(*gen::history<counter::Signature>({.steps = 50}),
              [&](Replica branch, counter::Inc inc) { both.perform(branch, inc, true, std::nullopt); });
    for (std::size_t one = 0; one < both.heads.size(); ++one) {
      const auto all = both.heads[one].all<counter::Inc>();
      RC_ASSERT(positions(all) == both.plain_heads[one]);
      RC_ASSERT(positions(Execution::lca(both.heads[one], both.heads[0]).all<counter::Inc>()) ==
                support::intersection(both.plain_heads[one], both.plain_heads[0]));
      for (const auto event : all) {
        const Set& sees = both.events[static_cast<std::size_t>(event.time() - 1)].sees;
        RC_ASSERT(positions(event.past().all<counter::Inc>()) == sees);
        RC_ASSERT(all.sees(event) == both.any(both.plain_heads[one], [&](std::size_t, const PlainEvent& other) {
          return other.sees.contains(static_cast<std::size_t>(event.time() - 1));
        }));
        RC_ASSERT(all.earliest()->time() <= event.time() && event.time() <= all.latest()->time());
        for (const auto other : all) {
          RC_ASSERT(event.sees(other) == sees.contains(static_cast<std::size_t>(other.time() - 1)));
        }
      }
    }
  });
}

std::vector<int> literal_or_set(const Both& both, const Set& visible) {
  std::set<int> elements;
  for (const std::size_t add : visible) {
    const PlainEvent& added = both.events[add];
    const auto removes_it = [&](std::size_t, const PlainEvent& other) {
      return !other.inserts && other.value == added.value && other.sees.contains(add);
    };
    if (added.inserts && !both.any(visible, removes_it)) elements.insert(added.value.value());
  }
  return {elements.begin(), elements.end()};
}

TEST(Specifications, OrSetIsItsFormula) {
  support::for_all(300, [] {
    Both both;
    both.play(*gen::history<set::Signature<int>>({.steps = 50}), [&]<class Operation>(Replica branch,
                                                                                      Operation update) {
      RC_ASSERT(OrSet<int>::answer(set::Read{}, both.heads[branch]) == literal_or_set(both, both.plain_heads[branch]));
      both.perform(branch, update, std::same_as<Operation, set::Add<int>>, update.element);
    });
  });
}

TEST(Specifications, QueueIsItsFormulaAlsoWithRepeatedValues) {
  support::for_all(300, [] {
    Both both;
    std::map<std::size_t, std::size_t> took;
    both.play(*gen::history<queue::Signature<int>>({.steps = 50}),
              [&]<class Operation>(Replica branch, Operation update) {
                if constexpr (std::same_as<Operation, queue::Dequeue>) {
                  Set waiting = both.plain_heads[branch];
                  std::erase_if(waiting, [&](std::size_t event) { return !both.events[event].inserts; });
                  for (const auto& [dequeue, enqueue] : took) {
                    if (both.plain_heads[branch].contains(dequeue)) waiting.erase(enqueue);
                  }
                  const auto answer = waiting.empty() ? std::nullopt : both.events[*waiting.begin()].value;
                  RC_ASSERT(Queue<int>::answer(update, both.heads[branch]) == answer);
                  if (answer) took[both.events.size()] = *waiting.begin();
                  both.perform(branch, update, false, answer);
                } else {
                  both.perform(branch, queue::Enqueue<int>{update.value % 3}, true, update.value % 3);
                }
              });
  });
}

/// The paper's four axioms, on every event of the abstract state.
bool literal_axioms(const Both& both, const Set& all) {
  const auto match = [&](std::size_t enqueue, std::size_t dequeue) {
    const PlainEvent& one = both.events[enqueue];
    const PlainEvent& other = both.events[dequeue];
    return one.inserts && !other.inserts && one.value == other.value;
  };
  const auto matched_in = [&](std::size_t enqueue, const Set& set) {
    return both.any(set, [&](std::size_t dequeue, const PlainEvent&) { return match(enqueue, dequeue); });
  };
  const auto has_unmatched = [&](const Set& enqueues, const Set& dequeues) {
    return both.any(enqueues, [&](std::size_t one, const PlainEvent& event) {
      return event.inserts && !matched_in(one, dequeues);
    });
  };
  return !both.any(all, [&](std::size_t dequeue, const PlainEvent& event) {
    if (event.inserts) return false;
    if (!event.value) return has_unmatched(event.sees, event.sees);  // Empty
    const auto source =
        std::find_if(all.begin(), all.end(), [&](std::size_t enqueue) { return match(enqueue, dequeue); });
    if (source == all.end()) return true;                                     // AddRem
    if (has_unmatched(both.events[*source].sees, all)) return true;           // FIFO1
    return both.any(all, [&](std::size_t later, const PlainEvent& enqueue) {  // FIFO2
      return enqueue.sees.contains(*source) && matched_in(later, event.sees);
    });
  });
}

TEST(Specifications, QueueAxiomsAreThePapers) {
  std::map<bool, int> verdicts;
  support::for_all(200, [&](std::uint64_t choice) {
    Both both;
    int enqueued = 0;
    both.play(*gen::history<queue::Signature<int>>({.steps = 24}),
              [&]<class Operation>(Replica branch, Operation update) {
                if constexpr (std::same_as<Operation, queue::Dequeue>) {
                  std::vector<std::optional<int>> allowed;
                  for (int value = 0; value <= enqueued + 1; ++value) {
                    const auto answer = value == 0 ? std::nullopt : std::optional(value);
                    Set with_it = both.plain_heads[branch];
                    both.events.push_back({false, answer, with_it});
                    with_it.insert(both.events.size() - 1);
                    const bool literal = literal_axioms(both, with_it);
                    both.events.pop_back();
                    RC_ASSERT(QueueAxioms<int>::allows(update, Value::of(answer), both.heads[branch]) == literal);
                    ++verdicts[literal];
                    if (literal) allowed.push_back(answer);
                  }
                  // Any allowed answer will do, so the run strays far from what a real queue does.
                  both.perform(branch, update, false, allowed.at((choice = choice / 3 + 7) % allowed.size()));
                } else {
                  ++enqueued;
                  both.perform(branch, queue::Enqueue<int>{enqueued}, true, enqueued);
                }
              });
  });
  EXPECT_GT(verdicts[true], 500);
  EXPECT_GT(verdicts[false], 500);
}

TEST(Selections, FilterKeepsExactlyTheEventsThatFit) {
  support::for_all(100, [] {
    Both both;
    // Past 64 events, the oracle keeps them in another form.
    both.play(*rc::gen::resize(100, gen::history<counter::Signature>({.steps = 200, .branches = 4})),
              [&](Replica branch, counter::Inc inc) { both.perform(branch, inc, true, std::nullopt); });
    const auto bits = *rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>());
    const auto fits = [&](std::size_t position) { return (bits >> position % 61 & 1U) != 0; };
    const auto all = both.heads[0].all<counter::Inc>();
    const auto kept = all.filter([&](Event event) { return fits(static_cast<std::size_t>(event.time() - 1)); });
    Set expected = both.plain_heads[0];
    std::erase_if(expected, [&](std::size_t position) { return !fits(position); });
    RC_ASSERT(positions(kept) == expected);
    RC_ASSERT(kept.size() == expected.size());
    Set unseen = both.plain_heads[0];
    std::erase_if(unseen, [&](std::size_t position) {
      return both.any(expected, [&](std::size_t, const PlainEvent& other) { return other.sees.contains(position); });
    });
    RC_ASSERT(positions(all.unseen_by(kept)) == unseen);
    for (const Event event : all) {
      RC_ASSERT(kept.sees(event) == !unseen.contains(static_cast<std::size_t>(event.time() - 1)));
    }
  });
}

TEST(Events, ForgetWhatIsTakenBack) {
  using Add = map::Set<int, set::Add<int>>;
  const auto read = [](const Events& events) {
    return GMap<int, int>::answer(map::Get<int, set::Read>{1, {}}, events);
  };
  Execution execution;
  const Events first = execution.perform(execution.initial(), 0, Add{1, {10}});
  EXPECT_THAT(read(execution.perform(first, 0, Add{1, {20}})), testing::ElementsAre(10, 20));
  execution.rewind(1);
  EXPECT_THAT(read(execution.perform(first, 0, Add{1, {30}})), testing::ElementsAre(10, 30));
  execution.rewind(0);
  EXPECT_THAT(read(execution.perform(execution.initial(), 0, Add{2, {40}})), testing::IsEmpty());
}

TEST(Events, KeepNothingForAKeyThatWasOnlyAskedAbout) {
  detail::Groups<int, detail::Chains> groups;
  EXPECT_TRUE(groups.find_or_empty(1).empty());
  EXPECT_THAT(groups.by_key(), testing::IsEmpty());
}

TEST(Events, OfferQuantifiers) {
  Execution execution;
  const Events first = execution.perform(execution.initial(), 0, flag::Enable{});
  const Events disabled = execution.perform(first, 0, flag::Disable{});
  const Events concurrent = execution.perform(first, 1, flag::Enable{});
  const auto enabled = [](const Events& events) {
    return events.any<flag::Enable>([&](Event enable) { return !events.seen_by_any<flag::Disable>(enable); });
  };
  EXPECT_FALSE(enabled(disabled));
  EXPECT_TRUE(enabled(Execution::merge(disabled, concurrent)));
}

}  // namespace
}  // namespace mrdt::oracle
