// Many faults need few updates but many merges, often of versions that no branch is still at. So in a *pool* each
// version stays on a branch of its own while there are branches left, and a merge may take any two of them.

#include <map>

#include "arguments.hpp"
#include "draft.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostPoolSteps = 128;

class PoolBuilder {
 public:
  PoolBuilder(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed)
      : bounds_(bounds),
        random_(seed),
        length_(std::min({bounds.steps, kMostPoolSteps, 8 + 2 * bounds.size.value_or(kMostPoolSteps)})),
        updates_(random_.one_of({3, 4, 4, 4, 5, 5, 6})),
        replicas_(std::min<std::size_t>(random_.one_of({2, 3, 3, 3}), bounds.branches - 1)),
        arguments_(random_, updates_, bounds.distinct_values),
        draft_(bounds.model, bounds.fast_forward, arguments_, length_) {
    const bool has_one_element = random_.percent(85);
    if (has_one_element) arguments_.keep_to_elements(1);
    for (const Shape& shape : vocabulary.shapes) {
      if (shape.is_update && !(has_one_element && shape.is_on_later_element)) shapes_.push_back(&shape);
    }
  }

  History build() && {
    while (events_.size() < replicas_) fork(0);
    keep(0);
    for (std::size_t time = 0; time < updates_ && !shapes_.empty(); ++time) {
      update(time);
      for (std::size_t left = time == 0 ? 0 : random_.below(length_ / (4 * updates_) + 1); left > 0; --left) {
        merge_two_versions();
      }
    }
    for (std::size_t attempts = 0; draft_.history().size() < length_ && attempts < length_; ++attempts) {
      merge_two_versions();
    }
    return std::move(draft_).finish(length_);
  }

 private:
  /// By time, from the lowest bit.
  using Events = std::uint32_t;

  [[nodiscard]] bool can_fork() const { return events_.size() < bounds_.branches; }

  Replica fork(Replica source) {
    const auto branch = static_cast<Replica>(events_.size());
    events_.push_back(events_[source]);
    draft_.add(Step::fork(branch, source));
    return branch;
  }

  /// Puts a replica's version into the pool.
  void keep(Replica replica) {
    const Replica holder = can_fork() ? fork(replica) : replica;
    pool_[events_[holder]].push_back(holder);
  }

  void merge(Replica into, Replica from) {
    if (!draft_.allows_merge(into, from)) return;
    draft_.add(Step::merge(into, from));
    events_[into] |= events_[from];
  }

  /// Each set of events is as likely as any other. Otherwise nearly every version would soon have all of them.
  Replica any_version() {
    const std::vector<Replica>& versions =
        std::next(pool_.begin(), static_cast<std::ptrdiff_t>(random_.below(pool_.size())))->second;
    return random_.percent(50) ? versions.back() : random_.pick(versions);
  }

  void update(std::size_t time) {
    const auto replica = static_cast<Replica>(random_.below(replicas_));
    if (time > 0 && random_.percent(50)) merge(replica, any_version());
    const CallPtr call = arguments_.draw(*random_.pick(shapes_), replica);
    if (call == nullptr) return;
    draft_.add(Step::calling(replica, call));
    events_[replica] |= Events{1} << time;
    keep(replica);
  }

  void merge_two_versions() {
    Replica ours = any_version();
    Replica theirs = any_version();
    // A merge in which one side has all the events is less often at fault, and far more often drawn.
    for (int again = 0;
         again < 3 && ((events_[ours] & ~events_[theirs]) == 0 || (events_[theirs] & ~events_[ours]) == 0); ++again) {
      ours = any_version();
      theirs = any_version();
    }
    const Replica branch = can_fork() ? fork(ours) : ours;
    merge(branch, theirs);
    pool_[events_[branch]].push_back(branch);
  }

  const Bounds& bounds_;
  Random random_;
  std::size_t length_;
  std::size_t updates_;
  std::size_t replicas_;
  ArgumentSource arguments_;
  std::vector<const Shape*> shapes_;
  Draft draft_;
  std::vector<Events> events_{0};  // by branch
  std::map<Events, std::vector<Replica>> pool_;
};

History pool_history(const Vocabulary& vocabulary, const Bounds& bounds, std::uint64_t seed, Random& /*random*/) {
  return PoolBuilder(vocabulary, bounds, seed).build();
}

/// Pools matter most where the closure engine lacks only a way to compare states. Replicas with steps of their own, and
/// arguments from the state, need more of the plain histories.
double share_of_pools(const SubjectKind& subject) {
  const Vocabulary& vocabulary = subject.vocabulary;
  if (vocabulary.replicas.has_server) return 0;
  return subject.identifies_states || vocabulary.replicas.has_identity || vocabulary.asks_state ? 0.04 : 0.6;
}

}  // namespace

extern const Family kPools{.name = "pools",
                           .make = pool_history,
                           .calls_per_history = 100,
                           .share = share_of_pools,
                           .fewest_branches = 3,
                           .description = "had a few updates, and many merges of old versions",
                           .has_few_updates = true};

}  // namespace mrdt::detail
