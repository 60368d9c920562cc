#include "shape.hpp"

#include <algorithm>
#include <bit>
#include <bitset>

#include "mrdt/detail/encoding.hpp"
#include "run/situation_log.hpp"
#include "search/random.hpp"

namespace mrdt::detail {
namespace {

/// The updates that a version holds, by their number.
using Held = std::bitset<kMaxEncodedSteps>;

/// `std::bit_width` returns `int` in newer standard libraries, and its argument's type in older ones.
std::uint64_t order_of(std::size_t count) { return static_cast<std::uint64_t>(std::bit_width(count)); }
std::uint64_t none_one_or_more(const Held& held) { return std::min<std::size_t>(held.count(), 2); }

class ShapeMarker {
 public:
  ShapeMarker(bool fast_forward, std::span<std::uint8_t> counters) : counters_(counters), graph_(fast_forward) {}

  void take(const Step& step) {
    if (step.kind == Step::Kind::fork) branches_.push_back(Branch(branches_[step.source]));
    if (step.kind == Step::Kind::merge) merge(step);
    if (step.kind == Step::Kind::update && updates_.size() < kMaxEncodedSteps) {
      branches_[step.branch].held.set(updates_.size());
      updates_.push_back(step.call.get());
    }
    advance(graph_, step);
  }

 private:
  struct Branch {
    Held held;
    std::uint64_t last_merge = 0;
  };

  static std::uint64_t hashed(std::initializer_list<std::uint64_t> parts) {
    std::uint64_t hash = 0;
    for (const std::uint64_t part : parts) hash = mix(hash, part);
    return hash;
  }

  void mark(std::initializer_list<std::uint64_t> parts) { counters_[hashed(parts) % counters_.size()] = 1; }

  [[nodiscard]] std::size_t latest(const Held& held) const {
    std::size_t number = updates_.size() - 1;
    while (!held[number]) --number;
    return number;
  }

  void merge(const Step& step) {
    Branch& into = branches_[step.branch];
    const Branch& from = branches_[step.source];
    const Held ours = into.held & ~from.held;
    const Held theirs = from.held & ~into.held;
    const Held shared = into.held & from.held;
    const auto model = static_cast<std::uint64_t>(graph_.model(graph_.head(step.branch), graph_.head(step.source)));
    const std::uint64_t kind = hashed({model, none_one_or_more(ours), none_one_or_more(theirs)});
    mark({1, kind, none_one_or_more(shared)});
    mark({2, model, into.last_merge, from.last_merge});
    mark({3, order_of(ours.count()), order_of(theirs.count())});
    mark({4, model, order_of(branches_.size())});
    if (ours.any() && theirs.any()) {
      const Call& our = *updates_[latest(ours)];
      const Call& their = *updates_[latest(theirs)];
      const bool rivals = element_of(our) == element_of(their);
      mark({5, model, our.shape->index, their.shape->index, static_cast<std::uint64_t>(rivals),
            static_cast<std::uint64_t>(shared.any() && latest(shared) > std::min(latest(ours), latest(theirs)))});
    }
    into.held |= from.held;
    into.last_merge = model + 1;
  }

  std::span<std::uint8_t> counters_;
  VersionGraph graph_;
  std::vector<Branch> branches_{1};
  std::vector<const Call*> updates_;
};

}  // namespace

void mark_shape(const History& history, bool fast_forward, std::span<std::uint8_t> counters) {
  ShapeMarker marker(fast_forward, counters);
  for (const Step& step : history) marker.take(step);
}

}  // namespace mrdt::detail
