#pragma once

#include <array>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "mrdt/concepts.hpp"
#include "mrdt/detail/binding/composites.hpp"
#include "mrdt/detail/binding/describe.hpp"
#include "mrdt/detail/binding/identity.hpp"
#include "mrdt/detail/binding/replicated.hpp"
#include "mrdt/detail/binding/show.hpp"
#include "mrdt/detail/binding/target.hpp"

namespace mrdt::detail {

/// A set class whose elements come in no known order: it neither sorts them nor hashes them.
template <class T>
concept OwnSet = SetLike<T> && !Hashed<T> && !requires {
  typename T::key_compare;
};

template <class Operation, class Answer>
inline constexpr AnswerForm kFormOf = std::is_void_v<Answer>                ? AnswerForm::none
                                      : Unordered<Operation>                ? AnswerForm::unordered
                                      : OwnSet<std::remove_cvref_t<Answer>> ? AnswerForm::own_set
                                                                            : AnswerForm::ordered;

template <class T, class Update>
using UpdateAnswer = decltype(std::declval<T&>().apply(std::declval<const Update&>(), Context{}));

template <class T, class Query>
using QueryAnswer = decltype(std::declval<const T&>().query(std::declval<const Query&>()));

template <class Answer, class T>
inline constexpr bool kCarriesState = OneOf<Answer, T, std::optional<T>>;
template <class T, class First, class Second>
inline constexpr bool kCarriesState<std::pair<First, Second>, T> = OneOf<T, First, Second>;
template <class T, class... Parts>
inline constexpr bool kCarriesState<std::tuple<Parts...>, T> = (std::same_as<T, Parts> || ...);

/// The update is written in the functional style: it cannot change its state, and returns a new one. `apply` must
/// change the state in place, so such an update is never applied, and the report says how to write it.
template <class T, class Update>
concept ReturnsNewState = Applies<const T, Update> && kCarriesState<std::remove_cv_t<UpdateAnswer<T, Update>>, T>;

template <class T, class UpdateList = typename T::Signature::Updates, class QueryList = typename T::Signature::Queries>
class StatesOf;

template <class T, class... U, class... Q>
class StatesOf<T, Updates<U...>, Queries<Q...>> final : public States {
 public:
  static constexpr bool kMayDecline =
      ((MayConflict<T> || ExchangeMayConflict<T>) || ... || (MayRefuse<T, U> || ReturnsNewState<T, U>));

  static std::vector<AnswerForm> forms() {
    return {kFormOf<U, UpdateAnswer<T, U>>..., kFormOf<Q, QueryAnswer<T, Q>>...};
  }

  void init(Slot to) override { reserve(to) = T{}; }

  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    static constexpr std::array<Value (*)(T&, const Call&, Context), sizeof...(U)> kUpdates{&apply_as<U>...};
    T& state = reserve(to);
    if constexpr (kMayDecline) {
      static constexpr std::array<bool (*)(const T&, const Call&, Context), sizeof...(U)> kAccepts{&accepts_as<U>...};
      declined_ = !kAccepts.at(update.shape->index)(states_[from], update, at);
      if (declined_) return {};
    }
    if (to != from) state = states_[from];
    return kUpdates.at(update.shape->index)(state, update, at);
  }

  void merge(Slot to, [[maybe_unused]] Slot base, [[maybe_unused]] Slot ours, [[maybe_unused]] Slot theirs,
             [[maybe_unused]] const Sync& sync) override {
    [[maybe_unused]] T& state = reserve(to);
    if constexpr (MayConflict<T>) {
      std::optional<T> merged = merge_result(states_[base], states_[ours], states_[theirs], sync);
      declined_ = !merged;
      if (merged) state = std::move(*merged);
    } else if constexpr (Merges<T>) {
      state = merge_result(states_[base], states_[ours], states_[theirs], sync);
      declined_ = false;
    }
  }

  void create([[maybe_unused]] Slot to, [[maybe_unused]] Replica client) override {
    if constexpr (IsClient<T> && Creates<T>) reserve(to) = T::create(client);
  }

  void init_server(Slot to) override { reserve_server(to) = Server{}; }

  void exchange([[maybe_unused]] Ends to, [[maybe_unused]] Ends from, [[maybe_unused]] const Sync& sync) override {
    if constexpr (IsClient<T>) {
      Server& server = reserve_server(to.server);
      server = servers_[from.server];
      T& client = copy(to.client, from.client);
      if constexpr (ExchangeMayConflict<T>) {
        declined_ = !client.exchange(server, sync);
      } else {
        static_assert(std::is_void_v<decltype(client.exchange(server, sync))>,
                      "mrdt: `exchange` changes the client in place, and returns nothing, or false for a conflict");
        client.exchange(server, sync);
        declined_ = false;
      }
    }
  }

  std::string show_server(Slot slot) override {
    std::string text;
    detail::show(servers_[slot], text);
    return text == "?" ? "" : text;
  }

  void fork(Slot child, Slot parent, [[maybe_unused]] Slot from, [[maybe_unused]] Replica newcomer,
            [[maybe_unused]] Time clock) override {
    reserve(std::max(child, parent));
    if constexpr (IsLive<T> && requires(T & live) { live.fork(newcomer, clock); }) {
      states_[child] = copy(parent, from).fork(newcomer, clock);
    } else if constexpr (Replicated<T> && Forks<T>) {
      states_[child] = copy(parent, from).fork(newcomer);
    }
  }

  void upkeep([[maybe_unused]] Slot to, [[maybe_unused]] Slot from, [[maybe_unused]] std::string_view name,
              [[maybe_unused]] Replica own) override {
    if constexpr (Replicated<T> && UpkeepReturnsNewState<T>) {
      T& state = reserve(to);
      state = std::as_const(states_[from]).upkeep(name, own);
    } else if constexpr (Replicated<T> && HasUpkeep<T>) {
      copy(to, from).upkeep(name, own);
    }
  }

  void receive([[maybe_unused]] Slot to, [[maybe_unused]] Slot from, [[maybe_unused]] Change change,
               [[maybe_unused]] Replica own) override {
    if constexpr (Replicated<T> && Receives<T>) {
      T& state = copy(to, from);
      state.receive(std::as_const(states_[change.before]), std::as_const(states_[change.after]), own);
    }
  }

  [[nodiscard]] bool declined() const override { return declined_; }
  std::optional<std::string> broken_invariant(Slot slot) override { return detail::broken_invariant(states_[slot]); }

  Value query(Slot from, const Call& query) override {
    static constexpr std::array<Value (*)(const T&, const Call&), sizeof...(Q)> kQueries{&query_as<Q>...};
    return kQueries.at(query.shape->index - sizeof...(U))(states_[from], query);
  }

  std::string show(Slot slot) override {
    std::string text;
    detail::show(states_[slot], text);
    return text;
  }

  bool equal([[maybe_unused]] Slot one, [[maybe_unused]] Slot other) override {
    if constexpr (std::equality_comparable<T>) return states_[one] == states_[other];
    return false;
  }

  std::optional<std::uint64_t> hash([[maybe_unused]] Slot slot) override {
    if constexpr (is_comparable<T>()) return detail::hash_of_state(states_[slot]);
    return std::nullopt;
  }

  bool identical([[maybe_unused]] Slot one, [[maybe_unused]] Slot other) override {
    if constexpr (is_comparable<T>()) return detail::identical(states_[one], states_[other]);
    return false;
  }

  bool simulates([[maybe_unused]] Slot slot, [[maybe_unused]] const oracle::Events& events) override {
    if constexpr (HasSimulation<T>) return Simulation<T>::holds(std::as_const(states_[slot]), events);
    return false;
  }

 private:
  template <class Update>
  static bool accepts_as(const T& state, const Call& call, Context at) {
    return !ReturnsNewState<T, Update> && detail::accepts(state, typed<Update>(call), at);
  }

  template <class Update>
  static Value apply_as(T& state, const Call& call, Context at) {
    if constexpr (std::is_void_v<UpdateAnswer<T, Update>>) {
      state.apply(typed<Update>(call), at);
      return {};
    } else {
      return Value::of(state.apply(typed<Update>(call), at));
    }
  }

  template <class Query>
  static Value query_as(const T& state, const Call& call) {
    if constexpr (std::is_void_v<QueryAnswer<T, Query>>) {
      state.query(typed<Query>(call));
      return {};
    } else {
      return Value::of(state.query(typed<Query>(call)));
    }
  }

  T& reserve(Slot slot) {
    if (slot >= states_.size()) states_.resize(std::size_t{slot} + 1);
    return states_[slot];
  }

  using Server = typename ServerOf<T>::type;

  Server& reserve_server(Slot slot) {
    if (slot >= servers_.size()) servers_.resize(std::size_t{slot} + 1);
    return servers_[slot];
  }

  T& copy(Slot to, Slot from) {
    T& state = reserve(to);
    return state = states_[from];
  }

  std::vector<T> states_;
  std::vector<Server> servers_;
  bool declined_ = false;
};

template <class T>
Subject bind_subject(const std::string& name) {
  return {.name = name,
          .vocabulary = &vocabulary_of_type<T>(),
          .forms = StatesOf<T>::forms(),
          .start = [](Purpose /*purpose*/) -> std::unique_ptr<States> { return std::make_unique<StatesOf<T>>(); },
          .has_equality = std::equality_comparable<T>,
          .has_simulation = HasSimulation<T>,
          .has_invariant = HasInvariant<T>,
          .identifies_states = is_comparable<T>(),
          .merge_reads_replica = MergesKnowingSync<T, T, T, T> || MergesKnowingSync<T, T, T>,
          .upkeep_reads_replica = HasUpkeep<T>,
          .may_decline = StatesOf<T>::kMayDecline,
          .ignores = kIgnores<T>};
}

}  // namespace mrdt::detail
