// Nothing says which updates fill a state, so a start grows by whichever update makes the answers largest. That is
// done twice, with opposite choices among equals. The first way appends to a list and makes siblings in a tree, and
// the second prepends and makes a chain. The last start has had something removed.

#include "starts.hpp"

#include <set>
#include <tuple>

#include "mrdt/detail/exhaustive/pair_search.hpp"

namespace mrdt::detail {
namespace {

/// A start grows further only while some update is still impossible.
constexpr std::size_t kUsualStart = 3;

/// Is higher for later positions, and for simpler values of any other kind.
std::int64_t preference_for(const Call& planned) {
  std::int64_t preference = 0;
  for (std::size_t i = 0; i < planned.arguments.size(); ++i) {
    const Domain& domain = planned.domain(i);
    if (domain.is(Domain::Role::fresh)) continue;
    const auto ordinal =
        static_cast<std::int64_t>(std::min<std::uint64_t>(domain.complexity(planned.arguments[i]), INT32_MAX));
    preference += domain.is_index() ? ordinal : -ordinal;
  }
  return preference;
}

class StartMaker {
 public:
  StartMaker(const Vocabulary& vocabulary, PossibleUpdates& possible, std::size_t most_updates,
             const std::function<bool(const Start&)>& take)
      : vocabulary_(vocabulary),
        possible_(possible),
        most_updates_(std::min(most_updates, kLongestStart)),
        take_(take) {}

  void run() && {
    Start first;
    Start second;
    if (!take_(first) || !grow(first, 1) || !grow(second, -1) || first.empty() || first.size() == most_updates_) return;
    const std::vector<PossibleUpdate> next = possible_.after(history_of(first), 0);
    const auto smallest = std::min_element(next.begin(), next.end(),
                                           [](const auto& one, const auto& other) { return one.size < other.size; });
    if (smallest == next.end() || smallest->size >= first.back().size) return;
    first.push_back(*smallest);
    take_if_new(first);
  }

 private:
  /// Gives false if no more starts are wanted. `sign` says which way to choose among equals.
  bool grow(Start& start, std::int64_t sign) {
    ShapeSet used;
    while (start.size() < most_updates_) {
      const std::vector<PossibleUpdate> next = possible_.after(history_of(start), 0);
      for (const PossibleUpdate& update : next) was_possible_.insert(update.planned->shape->index);
      const bool lacks_some = was_possible_.size() < vocabulary_.updates();
      if (next.empty() || (start.size() >= kUsualStart && !lacks_some)) break;
      // A card may need a list, and that a board. So while some update is impossible, unused ones come first.
      const auto merit = [&](const PossibleUpdate& update) {
        const bool may_enable =
            lacks_some && !used.has(*update.planned->shape) && (start.empty() || update.size >= start.back().size);
        return std::tuple(may_enable, update.size, sign * preference_for(*update.planned));
      };
      start.push_back(*std::max_element(next.begin(), next.end(),
                                        [&](const auto& one, const auto& other) { return merit(one) < merit(other); }));
      used.add(*start.back().planned->shape);
      if (!take_if_new(start)) return false;
    }
    return true;
  }

  bool take_if_new(const Start& start) {
    std::vector<std::string> texts;
    for (const PossibleUpdate& update : start) texts.push_back(call_text(*update.taken));
    return !taken_.insert(texts).second || take_(start);
  }

  const Vocabulary& vocabulary_;
  PossibleUpdates& possible_;
  std::size_t most_updates_;
  const std::function<bool(const Start&)>& take_;
  std::set<std::size_t> was_possible_;  // the shapes, in some start
  std::set<std::vector<std::string>> taken_;
};

}  // namespace

History history_of(const Start& start) {
  History history;
  for (const PossibleUpdate& update : start) history.push_back(Step::calling(0, update.planned));
  return history;
}

void for_each_start(const Vocabulary& vocabulary, PossibleUpdates& possible, std::size_t most_updates,
                    const std::function<bool(const Start&)>& take) {
  StartMaker(vocabulary, possible, most_updates, take).run();
}

}  // namespace mrdt::detail
