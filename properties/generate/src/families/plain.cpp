// Plain histories: forks, updates and merges in a mix that is drawn anew for each.

#include <algorithm>
#include <array>
#include <numeric>

#include "arguments.hpp"
#include "detours.hpp"
#include "draft.hpp"

namespace mrdt::detail {
namespace {

/// Most faults need few steps, and long histories cost more than their length, so most histories are short.
std::size_t draw_length(Random& random, std::size_t most, std::optional<std::size_t> size) {
  constexpr std::array<std::size_t, 14> kCeilings{6, 10, 10, 10, 16, 16, 16, 16, 24, 24, 24, 40, 40, 64};
  constexpr std::size_t kFirstLongSize = 97;
  const auto long_ceiling = [&](std::size_t halvings) { return std::max(most >> halvings, kCeilings.back()); };
  std::size_t ceiling = 0;
  if (!size) {
    ceiling = random.pick(kCeilings);
    if (random.percent(4)) ceiling = long_ceiling(random.one_of({0, 1, 2, 2}));
  } else if (*size < kFirstLongSize) {
    ceiling = kCeilings.at(*size * kCeilings.size() / kFirstLongSize);
  } else {
    ceiling = long_ceiling(std::min<std::size_t>(100 - std::min<std::size_t>(*size, 100), 2));
  }
  ceiling = std::min(ceiling, most);
  return ceiling == most && random.percent(25) ? most : random.between((ceiling + 1) / 2, ceiling);
}

Model draw_model(Random& random, Model widest) {
  return random.percent(75) ? widest : kModels.at(random.below(static_cast<std::size_t>(widest) + 1));
}

std::size_t draw_branches(Random& random, Model model, std::size_t most) {
  // Two branches that have merged concurrent work can never merge again in the nested model, so it needs more.
  if (model == Model::nested && random.percent(50)) return most;
  return std::min(most, random.percent(4) ? random.between(1, most) : random.one_of({2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 6}));
}

/// Virtual bases multiply with the branches, and each holds a state that grows with the length. Both at once would fill
/// the memory.
std::size_t most_branches(std::size_t length, std::size_t bound) {
  return std::min(bound, std::max<std::size_t>(32'000 / length, 8));
}

/// Whether some update names a part of the state, by its position or as the state offers it.
bool edits_contents(const Vocabulary& vocabulary) {
  const auto has_position = [](const Shape& shape) {
    return !shape.parameters.empty() && shape.parameters.front()->is_index();
  };
  return vocabulary.asks_state || std::any_of(vocabulary.shapes.begin(), vocabulary.shapes.end(), has_position);
}

/// Builds one history. Its length, branches and mix of steps are drawn anew each time, since no single mix shows every
/// fault.
class Generator {
 public:
  Generator(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed)
      : vocabulary_(vocabulary),
        edits_contents_(edits_contents(vocabulary)),
        random_(seed),
        length_(draw_length(random_, bounds.steps, bounds.size)),
        model_(vocabulary.replicas.has_models() ? draw_model(random_, bounds.model) : bounds.model),
        most_branches_(most_branches(length_, bounds.branches)),
        branches_(draw_branches(random_, model_, most_branches_)),
        arguments_(random_, length_, bounds.distinct_values),
        draft_(model_, bounds.fast_forward, arguments_, length_) {}

  History build() && {
    if (edits_contents_ && random_.percent(60)) furnish();
    if (vocabulary_.replicas.forks && random_.percent(40)) gossip();
    // Some attempts add nothing: the model may forbid the merge, and a signature may have no update.
    for (std::size_t attempts = 0; steps_ < length_ && attempts < 8 * length_; ++attempts) {
      if (steps_ >= phase_end_) start_phase();
      if (draft_.graph().branches() < branches_ &&
          random_.percent(draft_.graph().branches() == 1 ? fork_percent_ : fork_percent_ / 3)) {
        fork(any_branch());
      } else if (draft_.graph().branches() > 1 && random_.percent(merge_percent_)) {
        reconcile();
      } else if (edits_contents_ && draft_.graph().branches() > 1 && random_.percent(30)) {
        clash();
      } else {
        update();
      }
    }
    return std::move(draft_).finish();
  }

 private:
  /// Updates that name a part of the state need something to work on. So the first branch gets a few
  /// elements before it is forked, from the updates that bring a fresh value.
  void furnish() {
    const std::vector<const Shape*> adding = adding_updates(vocabulary_);
    if (adding.empty()) return;
    const Shape& shape = *random_.pick(adding);
    const bool is_always_new = std::any_of(shape.parameters.begin(), shape.parameters.end(),
                                           [](const DomainPtr& domain) { return domain->traits.never_repeats; });
    for (std::size_t left = std::min(random_.one_of({2, 2, 3, 4}), length_ / 3); left > 0; --left) {
      // The simplest arguments put the elements side by side.
      if (CallPtr call = is_always_new && random_.percent(60) ? simplest_call(shape) : arguments_.draw(shape, 0)) {
        add(Step::calling(0, std::move(call)));
      }
    }
  }

  /// A replica with an identity may remember what it has heard from each other one. That goes wrong when news comes by
  /// way of a third, so here a few long-lived replicas make few updates, and keep syncing in pairs.
  void gossip() {
    start_phase();
    const std::size_t replicas = std::min(most_branches_, random_.one_of({3, 3, 3, 4}));
    while (draft_.graph().branches() < replicas && steps_ < length_) fork(0);
    for (std::size_t attempts = 0; replicas > 1 && steps_ < length_ && attempts < 8 * length_; ++attempts) {
      const Replica branch = any_branch();
      if (random_.percent(35)) {
        update(branch);
      } else {
        merge(branch, other_than(branch));
      }
    }
  }

  /// A history may have several phases with different mixes: first adds and then removes, or few merges and then many.
  void start_phase() {
    phase_end_ = steps_ + (random_.percent(60) ? length_ : random_.between(length_ / 4 + 1, length_ / 2 + 1));
    fork_percent_ = random_.one_of({10, 30, 60, 90});
    merge_percent_ = random_.one_of({5, 15, 25, 35, 35, 45, 60});
    stay_percent_ = random_.one_of({0, 0, 40, 85});
    weighted_updates_.clear();
    weighted_queries_.clear();
    const bool even = random_.percent(35);
    const auto [first, last] = updates_in_focus();
    for (const Shape& shape : vocabulary_.shapes) {
      std::size_t weight = even ? 1 : random_.one_of({0, 1, 1, 2, 2, 5});
      if (shape.index < first || shape.index > last) weight = 0;
      if (shape.is_update) weighted_updates_.insert(weighted_updates_.end(), weight, &shape);
      if (!shape.is_update && !shape.parameters.empty()) weighted_queries_.push_back(&shape);
    }
    if (weighted_updates_.empty() && vocabulary_.updates() > 0) start_phase();
  }

  /// The first and last update that a phase may use. With many updates, two on one field would seldom meet by chance,
  /// so most phases use a few neighbours in the signature.
  std::pair<std::size_t, std::size_t> updates_in_focus() {
    const std::size_t updates = vocabulary_.updates();
    if (updates <= 4 || random_.percent(40)) return {0, updates};
    const std::size_t first = random_.below(updates);
    return {first, first + random_.one_of({0, 1, 1, 1, 2})};
  }

  Replica any_branch() { return static_cast<Replica>(random_.below(draft_.graph().branches())); }

  Replica other_than(Replica branch) {
    return static_cast<Replica>((branch + 1 + random_.below(draft_.graph().branches() - 1)) %
                                draft_.graph().branches());
  }

  [[nodiscard]] bool is_snapshot(Replica branch) const {
    return std::count(snapshots_.begin(), snapshots_.end(), branch) > 0;
  }

  Replica working_branch() {
    const Replica branch = any_branch();
    return is_snapshot(branch) ? any_branch() : branch;
  }

  bool add(Step step) {
    if (steps_ == length_) return false;
    const Replica branch = step.branch;
    draft_.add(std::move(step));
    ++steps_;
    // Probes reuse the arguments of the updates, so a few queries with arguments of their own are added.
    if (!weighted_queries_.empty() && random_.percent(15)) {
      draft_.add(Step::calling(branch, arguments_.draw(*random_.pick(weighted_queries_), branch)));
    }
    return true;
  }

  void update() {
    if (!random_.percent(stay_percent_)) current_ = working_branch();
    update(current_);
  }

  void update(Replica branch) {
    if (weighted_updates_.empty()) return;
    if (CallPtr call = arguments_.draw(*random_.pick(weighted_updates_), branch)) {
      add(Step::calling(branch, std::move(call)));
    }
  }

  /// Two branches each make one update and then merge, before other updates can undo those. If the first relates two
  /// elements, the second is often its reverse.
  void clash() {
    const Replica one = any_branch();
    const Replica other = other_than(one);
    const std::size_t before = draft_.history().size();
    update(one);
    const CallPtr reverse = draft_.history().size() > before ? reversed(*draft_.history()[before].call) : nullptr;
    reverse != nullptr&& random_.percent(60) ? (void)add(Step::calling(other, reverse)) : update(other);
    merge(one, other);
  }

  Replica fork(Replica source) {
    const auto branch = static_cast<Replica>(draft_.graph().branches());
    if (!add(Step::fork(branch, source))) return source;
    // A snapshot is seldom touched, so it is old by the time that it is merged.
    if (branch > 1 && random_.percent(25)) snapshots_.push_back(branch);
    return branch;
  }

  bool merge(Replica into, Replica from) {
    if (!draft_.allows_merge(into, from)) return false;
    last_merge_ = {into, from};
    return add(Step::merge(into, from));
  }

  void reconcile() {
    const Replica one = working_branch();
    const Replica other = other_than(one);
    const std::size_t move = random_.below(100);
    if (move < 12) {
      merge(last_merge_.first, last_merge_.second);
    } else if (move < 22) {
      if (merge(one, other)) merge(other, one);
    } else if (move < 40 && model_ == Model::criss_cross && vocabulary_.replicas.has_models()) {
      cross_merge(one, other);
    } else if (move < 44) {
      for (Replica from = 0; from < draft_.graph().branches(); ++from) merge(one, from);
    } else if (!merge(one, other)) {
      merge(one, other_than(one));
    }
  }

  /// Each branch merges the other's earlier head, so that their next merge has two lowest common ancestors.
  void cross_merge(Replica one, Replica other) {
    // That needs two concurrent heads. If one is an ancestor of the other, its branch makes an update first.
    for (int side = 0; side < 2 && draft_.graph().in_line(draft_.graph().head(one), draft_.graph().head(other));
         ++side) {
      update(draft_.graph().head(one) <= draft_.graph().head(other) ? one : other);
    }
    const bool can_fork = draft_.graph().branches() < branches_;
    const Replica copy = can_fork ? fork(one) : other_than(one);
    if (!can_fork && copy != other) merge(copy, one);
    merge(one, other);
    if (copy != other) merge(other, copy);
    last_merge_ = {one, other};
    if (random_.percent(50)) return;
    for (std::size_t left = random_.below(3); left > 0; --left) update(random_.percent(50) ? one : other);
    merge(one, other);
  }

  const Vocabulary& vocabulary_;
  bool edits_contents_;
  Random random_;
  std::size_t length_;
  Model model_;
  std::size_t most_branches_;
  std::size_t branches_;
  ArgumentSource arguments_;

  std::size_t phase_end_ = 0;
  std::size_t fork_percent_ = 0;
  std::size_t merge_percent_ = 0;
  std::size_t stay_percent_ = 0;
  std::vector<const Shape*> weighted_updates_;
  std::vector<const Shape*> weighted_queries_;

  Draft draft_;
  std::size_t steps_ = 0;
  Replica current_ = 0;
  std::pair<Replica, Replica> last_merge_{0, 1};
  std::vector<Replica> snapshots_;
};

History plain_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, Random& random) {
  History history = Generator(vocabulary, bounds, seed).build();
  return bounds.detours ? with_detours(std::move(history), bounds, random) : std::move(history);
}

}  // namespace

extern const Family kPlain{.name = "plain", .make = plain_history, .calls_per_history = 250};

}  // namespace mrdt::detail
