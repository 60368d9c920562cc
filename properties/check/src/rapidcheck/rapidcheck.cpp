#include "mrdt/rapidcheck.hpp"

#include <algorithm>

#include "mrdt/detail/shrink/passes.hpp"

namespace mrdt::detail {
namespace {

// RapidCheck's size starts at 0, and no merge goes wrong in fewer steps than these.
constexpr std::size_t kStepsAtSizeZero = 8;

/// The candidates of each pass are made lazily, once RapidCheck has tried those of the earlier passes.
rc::Seq<History> shrinks(const Vocabulary& vocabulary, const Bounds& bounds, const History& history) {
  if (history.empty()) return {};
  return rc::seq::mapcat(rc::seq::fromContainer(std::vector(all_passes().begin(), all_passes().end())),
                         [&vocabulary, bounds, history](const Pass& pass) {
                           const std::vector<std::uint64_t> key = simplicity_key(history);
                           std::vector<History> simpler;
                           pass.edit(history, vocabulary, [&](History candidate) {
                             const bool is_simpler =
                                 candidate.size() < history.size() || simplicity_key(candidate) < key;
                             if (is_simpler && bounds.admits(candidate)) simpler.push_back(std::move(candidate));
                             return false;
                           });
                           return rc::seq::fromContainer(std::move(simpler));
                         });
}

}  // namespace

rc::Gen<History> histories(const Vocabulary& vocabulary, const Bounds& bounds) {
  bounds.validate();
  if (vocabulary.asks_state) throw Error("gen::history runs no subject, so it cannot draw arguments from the state");
  // One seed is all that is drawn: RapidCheck's generators cost more than a whole step of a history.
  return [&vocabulary, bounds](const rc::Random& random, int size) {
    Bounds sized = bounds;
    const std::size_t scaled = bounds.steps * static_cast<std::size_t>(std::max(size, 0)) / rc::kNominalSize;
    sized.steps = std::min(bounds.steps, std::max(scaled, kStepsAtSizeZero));
    History history = generate(vocabulary, sized, rc::Random(random).next());
    std::erase_if(history, [](const Step& step) { return !step.counts(); });
    return rc::shrinkable::shrinkRecur(std::move(history), [&vocabulary, bounds](const History& parent) {
      return shrinks(vocabulary, bounds, parent);
    });
  };
}

}  // namespace mrdt::detail
