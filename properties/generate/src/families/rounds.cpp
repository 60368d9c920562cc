// Many faults need only a few concurrent updates that touch the same part of a small state. A *round* has just those: a
// short shared start, a few updates on two or three replicas, and then syncs until all replicas have all of them.

#include <algorithm>

#include "arguments.hpp"
#include "detours.hpp"
#include "draft.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostUpdatesInRound = 8;

class RoundBuilder {
 public:
  RoundBuilder(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed)
      : vocabulary_(vocabulary),
        bounds_(bounds),
        random_(seed),
        replicas_(static_cast<Replica>(std::min(random_.one_of({2, 2, 2, 3}), bounds.branches))),
        arguments_(random_, kMostUpdatesInRound, bounds.distinct_values),
        draft_(bounds.model, bounds.fast_forward, arguments_, kMostUpdatesInRound) {
    if (random_.percent(70)) arguments_.keep_to_elements(1);
  }

  History build() && {
    const std::vector<const Shape*> adding = adding_updates(vocabulary_);
    for (std::size_t left = random_.one_of({0, 1, 1, 1, 1, 2, 2, 3}); left > 0; --left) {
      update(0, adding.empty() || random_.percent(10) ? nullptr : random_.pick(adding));
    }
    draft_.fork_up_to(replicas_);
    for (const Replica author : authors()) {
      update(author, nullptr);
      // A third replica may hear of some updates early, and of the rest only with everyone's.
      if (replicas_ > 2 && random_.percent(40)) draft_.merge_if_allowed(any_replica(), author);
    }
    draft_.sync_all(any_replica(), replicas_);
    return std::move(draft_).finish(bounds_.steps);
  }

 private:
  Replica any_replica() { return static_cast<Replica>(random_.below(replicas_)); }

  /// The replica of each update, in order. At least two replicas have one.
  std::vector<Replica> authors() {
    std::vector<Replica> all(random_.one_of({2, 3, 3, 3, 4, 4, 5}));
    std::generate(all.begin(), all.end(), [&] { return any_replica(); });
    if (std::count(all.begin(), all.end(), all.front()) == std::ssize(all)) {
      Replica& changed = all[random_.below(all.size())];
      changed = (changed + 1) % replicas_;
    }
    return all;
  }

  /// Without a shape, it takes any update.
  void update(Replica replica, const Shape* shape) {
    if (vocabulary_.updates() == 0) return;
    draft_.update(replica, shape != nullptr ? *shape : vocabulary_.shapes[random_.below(vocabulary_.updates())]);
  }

  const Vocabulary& vocabulary_;
  const Bounds& bounds_;
  Random random_;
  Replica replicas_;
  ArgumentSource arguments_;
  Draft draft_;
};

History round_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, Random& random) {
  History history = RoundBuilder(vocabulary, bounds, seed).build();
  return bounds.detours && random.percent(30) ? with_detours(std::move(history), bounds, random) : std::move(history);
}

/// For a quick subject, the exhaustive and closure engines cover such histories, unless it has a server or a clock.
double share_of_rounds(const SubjectKind& subject) {
  const Replicas& replicas = subject.vocabulary.replicas;
  return subject.is_slow || replicas.has_server || replicas.has_clock ? 0.15 : 0;
}

}  // namespace

extern const Family kRounds{.name = "rounds",
                            .make = round_history,
                            .calls_per_history = 25,
                            .share = share_of_rounds,
                            .fewest_branches = 2,
                            .description = "were short: a few concurrent updates, and the syncs that spread them",
                            .has_few_updates = true,
                            .is_short = true,
                            .percent_with_replica_steps = 20};

}  // namespace mrdt::detail
