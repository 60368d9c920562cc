// How the time of each reference type's merge grows. Keys and elements grow with the operations, so that states do.

#include <benchmark/benchmark.h>

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "mrdt/detail/reference/reference_types.hpp"
#include "subjects.hpp"
#include "workloads.hpp"

namespace mrdt::bench {
namespace {

constexpr int kMergesTimed = 9;
constexpr std::array<std::size_t, 3> kOperations{5'000, 50'000, 500'000};

detail::CallPtr call_for(const detail::Vocabulary& vocabulary, const Draw& draw) {
  // Three in four are the first update, which is the one that makes a state grow.
  const bool has_second = vocabulary.shapes.size() > 1 && vocabulary.shapes[1].is_update;
  const detail::Shape& shape = vocabulary.shapes[has_second && draw.percent >= 75 ? 1 : 0];
  std::vector<Value> arguments;
  for (const detail::DomainPtr& domain : shape.parameters) {
    arguments.push_back(domain->traits.type == detail::Domain::Type::text ? Value::of(std::to_string(draw.value))
                                                                          : Value::of(draw.value));
  }
  return make_call(shape, std::move(arguments));
}

/// What is measured on two sides that have diverged. The copy is of what the merge gave, so it runs second.
struct Actions {
  std::function<void()> merge;
  std::function<void()> copy;
};

Actions subject_actions(const detail::Subject& subject, std::size_t operations) {
  const std::shared_ptr<detail::States> states = subject.start(detail::Purpose::plain);
  states->init(0);
  std::size_t done = 0;
  for (const Draw& draw : draws(3 * operations, operations)) {
    const auto slot = static_cast<detail::Slot>(done / operations);
    const detail::Slot from = done % operations == 0 ? 0 : slot;
    states->apply(slot, from, *call_for(*subject.vocabulary, draw), {static_cast<Time>(++done), slot / 2});
  }
  // An update into another slot copies the state. Like a merge, it must find new memory.
  const detail::CallPtr update = call_for(*subject.vocabulary, {});
  return {[states] { states->merge(3, 0, 1, 2, {}); },
          [states, update, done] {
            states->init(4);
            states->apply(4, 3, *update, {static_cast<Time>(done + 1), 0});
          }};
}

/// An update of these takes linear time, so their states come from the tree, which holds the same entries.
template <class Set>
Actions list_set_actions(std::size_t operations) {
  const auto trees = diverged<OrSetSpacetime<Integer>>(operations, kAddsAndRemoves, false, operations);
  const auto as_list = [](const auto& tree) { return Set{detail::sorted_by(ByTime{}, tree.entries())}; };
  const Diverged<Set> sides{as_list(trees.base), as_list(trees.ours), as_list(trees.theirs)};
  return {[sides] { benchmark::DoNotOptimize(sides.merged()); },
          [merged = sides.merged()] { benchmark::DoNotOptimize(Set(merged)); }};
}

Actions actions_of(const std::string& name, std::size_t operations) {
  if (name == "or-set") return list_set_actions<OrSet<Integer>>(operations);
  if (name == "or-set-space") return list_set_actions<OrSetSpace<Integer>>(operations);
  return subject_actions(*target_named(name).subject, operations);
}

double action_ms(const std::function<void()>& action) {
  return median_ms(kMergesTimed, [&] {
    action();
    return true;
  });
}

void merge_scaling(benchmark::State& state, const std::string& name) {
  while (state.KeepRunning()) {
    std::vector<double> merges;
    std::vector<double> copies;
    for (const std::size_t operations : kOperations) {
      const Actions actions = actions_of(name, operations);
      merges.push_back(action_ms(actions.merge));
      copies.push_back(action_ms(actions.copy));
    }
    state.counters["5000_ms"] = merges[0];
    state.counters["at_10_times"] = merges[1] / merges[0];
    state.counters["at_100_times"] = merges[2] / merges[0];
    // Large states outgrow the caches, which makes even a copy grow faster than its size.
    state.counters["copy_at_100_times"] = copies[2] / copies[0];
  }
}

/// `merge_instructions.sh` finds this by its name, and counts the instructions of each call.
[[gnu::noinline]] void counted_merge(const Actions& actions) {
  actions.merge();
  benchmark::ClobberMemory();  // Keeps the call above from becoming a jump.
}

void merge_once(benchmark::State& state, const std::string& name) {
  while (state.KeepRunning()) {
    for (const std::size_t operations : kOperations) counted_merge(actions_of(name, operations));
  }
}

[[maybe_unused]] const bool kScalingRegistered = register_in_main([] {
  for (const detail::Catalogue::Entry& entry : detail::built_in_catalogue().entries) {
    const std::string& name = entry.subject.name;
    // The paper's workload has plain numbers as arguments, which make no tree, document or real editing.
    const bool fits = name != "text" && name != "movable-list" && name != "tree" && name != "document";
    if (entry.is_reference() && fits) {
      benchmark::RegisterBenchmark(("merge_scaling/" + name).c_str(), merge_scaling, name)->Iterations(1);
      benchmark::RegisterBenchmark(("merge_once/" + name).c_str(), merge_once, name)->Iterations(1);
    }
  }
});

}  // namespace
}  // namespace mrdt::bench
