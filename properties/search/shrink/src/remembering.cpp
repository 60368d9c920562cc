#include "remembering.hpp"
#include <array>
#include <map>
#include <numeric>
#include <unordered_map>
#include "mrdt/detail/history/random.hpp"

namespace mrdt::detail {
namespace {

// Then it starts again, so that the subject's memory stays small.
constexpr std::size_t kMostRememberedCalls = 50'000;

/// Each slot names a state that the inner subject keeps for good.
class RememberingStates final : public States {
 public:
  explicit RememberingStates(const Subject& subject) : subject_(subject), inner_(subject.start(false)) {}

  void init(Slot to) override {
    if (outcomes_.size() > kMostRememberedCalls) forget();
    make(to, {Kind::init}, [&](Slot fresh) { return inner_->init(fresh), Value{}; });
  }

  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    return make(to, {Kind::apply, {kept_[from], number_of(update), static_cast<std::uint64_t>(at.time), at.replica}},
                [&](Slot fresh) { return inner_->apply(fresh, kept_[from], update, at); });
  }

  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override {
    const std::uint64_t how = subject_.vocabulary->replicas.has_identity
                                  ? mix(std::hash<std::string_view>{}(sync.via),
                                        std::uint64_t{sync.replica.value_or(~0U)} << 32U | sync.source.value_or(~0U))
                                  : 0;
    make(to, {Kind::merge, {kept_[base], kept_[ours], kept_[theirs], how}},
         [&](Slot fresh) { return inner_->merge(fresh, kept_[base], kept_[ours], kept_[theirs], sync), Value{}; });
  }

  /// The old replica's state lies in the slot after the new one's.
  void fork(Slot child, Slot parent, Slot from, Replica newcomer) override {
    make(child, {Kind::fork, {kept_[from], newcomer}},
         [&](Slot fresh) { return inner_->fork(fresh, next_++, kept_[from], newcomer), Value{}; });
    keep(parent, kept_[child] + 1);
  }

  void upkeep(Slot to, Slot from, std::string_view name, Replica own) override {
    make(to, {Kind::upkeep, {kept_[from], std::hash<std::string_view>{}(name), own}},
         [&](Slot fresh) { return inner_->upkeep(fresh, kept_[from], name, own), Value{}; });
  }

  void receive(Slot to, Slot from, Change change, Replica own) override {
    const Change kept{kept_[change.before], kept_[change.after]};
    make(to, {Kind::receive, {kept_[from], kept.before, kept.after, own}},
         [&](Slot fresh) { return inner_->receive(fresh, kept_[from], kept, own), Value{}; });
  }

  Value query(Slot from, const Call& query) override {
    return outcome_of({Kind::query, {kept_[from], number_of(query)}},
                      [&] { return Outcome{.answer = inner_->query(kept_[from], query)}; })
        .answer;
  }

  [[nodiscard]] bool declined() const override { return declined_; }
  std::optional<std::string> broken_invariant(Slot slot) override { return inner_->broken_invariant(kept_[slot]); }

 private:
  enum class Kind : std::uint8_t { init, apply, merge, fork, upkeep, receive, query };

  struct Request {
    Kind kind;
    std::array<std::uint64_t, 4> parts = {};
    bool operator==(const Request&) const = default;
  };

  struct RequestHash {
    std::size_t operator()(const Request& request) const {
      return std::accumulate(request.parts.begin(), request.parts.end(), static_cast<std::uint64_t>(request.kind), mix);
    }
  };

  struct Outcome {
    Slot state = 0;
    Value answer = {};
    bool is_declined = false;
  };

  template <class Ask>
  const Outcome& outcome_of(const Request& request, Ask ask) {
    if (const auto known = outcomes_.find(request); known != outcomes_.end()) return known->second;
    try {
      return outcomes_.emplace(request, ask()).first->second;
    } catch (const Crash& crash) {
      if (crash.ended_process) forget();
      throw;
    }
  }

  template <class Make>
  Value make(Slot to, const Request& request, Make make_in) {
    const Outcome& outcome = outcome_of(request, [&] {
      const Slot fresh = next_++;
      Value answer = make_in(fresh);
      return Outcome{inner_->declined() ? fresh : first_with_key_of(fresh), std::move(answer), inner_->declined()};
    });
    declined_ = outcome.is_declined;
    if (!declined_) keep(to, outcome.state);
    return outcome.answer;
  }

  Slot first_with_key_of(Slot slot) {
    const std::optional<std::uint64_t> hash = subject_.identifies_states ? inner_->hash(slot) : std::nullopt;
    return hash ? by_key_.try_emplace(*hash, slot).first->second : slot;
  }

  void keep(Slot slot, Slot state) {
    kept_.resize(std::max<std::size_t>(kept_.size(), slot + 1));
    kept_[slot] = state;
  }

  std::uint64_t number_of(const Call& call) {
    return calls_.try_emplace({call.shape->index, call.arguments}, calls_.size()).first->second;
  }

  void forget() {
    outcomes_.clear();
    by_key_.clear();
    next_ = 0;
  }

  const Subject& subject_;
  std::unique_ptr<States> inner_;
  std::vector<Slot> kept_;  // by slot
  std::unordered_map<Request, Outcome, RequestHash> outcomes_;
  std::unordered_map<std::uint64_t, Slot> by_key_;
  std::map<std::pair<std::size_t, std::vector<Value>>, std::uint64_t> calls_;
  Slot next_ = 0;
  bool declined_ = false;
};

}  // namespace

Subject remembering(const Subject& subject) {
  Subject quicker = subject;
  quicker.looks_ahead = false;
  quicker.start = [&subject](bool /*afresh*/) { return std::make_unique<RememberingStates>(subject); };
  return quicker;
}

}  // namespace mrdt::detail
