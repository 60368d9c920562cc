#include "merge_coverage.hpp"

#include <algorithm>
#include <bit>

#include "mrdt/detail/history/random.hpp"
#include "mrdt/oracle/detail/cut.hpp"

namespace mrdt::detail {
namespace {

using oracle::detail::Cut;
using oracle::detail::Tick;

/// `std::bit_width` returns `int` in newer standard libraries, and its argument's type in older ones.
std::uint64_t order_of(std::size_t count) { return static_cast<std::uint64_t>(std::bit_width(count)); }

std::uint64_t hashed(std::initializer_list<std::uint64_t> parts) {
  std::uint64_t hash = 0;
  for (const std::uint64_t part : parts) hash = mix(hash, part);
  return hash;
}

class MergeMarker {
 public:
  MergeMarker(bool fast_forward, std::span<std::uint8_t> counters) : counters_(counters), graph_(fast_forward) {}

  void take(const Step& step) {
    if (step.origin() >= branches_.size()) branches_.resize(std::size_t{step.origin()} + 1);
    switch (step.kind) {
      case Step::Kind::fork:
        branches_.push_back(Branch(branches_[step.source]));
        break;
      case Step::Kind::merge:
        merge(step);
        break;
      case Step::Kind::update:
        updates_.push_back(&step);
        branches_[step.branch].events.add(step.branch, static_cast<Tick>(updates_.size()));
        break;
      case Step::Kind::exchange:
        mark({7, step.way->number, std::exchange(branches_[step.branch].last_merge, step.way->number + 1)});
        break;
      case Step::Kind::upkeep:
      case Step::Kind::receive:
        mark({6, static_cast<std::uint64_t>(step.kind), step.way == nullptr ? 0 : step.way->number,
              branches_[step.branch].last_merge});
        break;
      case Step::Kind::query:
        break;
    }
    advance(graph_, step);
  }

 private:
  struct Branch {
    Cut events;
    std::uint64_t last_merge = 0;
  };

  /// The events that only one side of a merge has, or that both have.
  struct Part {
    std::size_t count = 0;
    Tick latest = 0;

    [[nodiscard]] std::uint64_t none_one_or_more() const { return std::min<std::size_t>(count, 2); }
  };

  void mark(std::initializer_list<std::uint64_t> parts) { counters_[hashed(parts) % counters_.size()] = 1; }

  void merge(const Step& step) {
    Branch& into = branches_[step.branch];
    const Branch& from = branches_[step.source];
    Part ours;
    Part theirs;
    Part shared;
    for (Tick time = 1; time <= updates_.size(); ++time) {
      const bool is_ours = into.events.contains(updates_[time - 1]->branch, time);
      const bool is_theirs = from.events.contains(updates_[time - 1]->branch, time);
      Part& part = !is_theirs ? ours : is_ours ? shared : theirs;
      if (is_ours || is_theirs) part = {part.count + 1, time};
    }
    const auto model = static_cast<std::uint64_t>(graph_.model(graph_.head(step.branch), graph_.head(step.source)));
    mark({1, hashed({model, ours.none_one_or_more(), theirs.none_one_or_more()}), shared.none_one_or_more()});
    mark({2, model, into.last_merge, from.last_merge});
    mark({3, order_of(ours.count), order_of(theirs.count)});
    mark({4, model, order_of(branches_.size())});
    if (ours.count > 0 && theirs.count > 0) {
      const Call& our = *updates_[ours.latest - 1]->call;
      const Call& their = *updates_[theirs.latest - 1]->call;
      mark({5, model, our.shape->index, their.shape->index,
            static_cast<std::uint64_t>(our.element() == their.element()),
            static_cast<std::uint64_t>(shared.latest > std::min(ours.latest, theirs.latest))});
    }
    into.events.unite(from.events);
    into.last_merge = model + 1;
  }

  std::span<std::uint8_t> counters_;
  VersionGraph graph_;
  std::vector<Branch> branches_{1};
  std::vector<const Step*> updates_;  // by time
};

}  // namespace

void mark_merges(const History& history, bool fast_forward, std::span<std::uint8_t> counters) {
  MergeMarker marker(fast_forward, counters);
  for (const Step& step : history) marker.take(step);
}

}  // namespace mrdt::detail
