// What a C++ type's `replication` declares, and the members that this needs.
#pragma once

#include <concepts>
#include <string_view>
#include "mrdt/concepts.hpp"
#include "mrdt/detail/binding/describe.hpp"
#include "mrdt/detail/binding/subject.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {

template <class T>
concept Forks = requires(T& state, Replica newcomer) {
  { state.fork(newcomer) } -> std::convertible_to<T>;
};

template <class T>
concept HasUpkeep = requires(T& state, std::string_view name, Replica own) {
  state.upkeep(name, own);
};

template <class T>
concept UpkeepReturnsNewState = HasUpkeep<T> && requires(const T& state, std::string_view name, Replica own) {
  { state.upkeep(name, own) } -> std::same_as<T>;
};

template <class T>
concept Receives = requires(T& state, const T& other, Replica own) {
  state.receive(other, other, own);
};

template <class T>
concept IsLive = requires {
  typename T::AlwaysForks;
};

template <class T>
concept Creates = requires(Replica client) {
  { T::create(client) } -> std::convertible_to<T>;
};

template <class T>
concept ExchangeMayConflict = IsClient<T> && requires(T& client, typename T::Server& server, const Sync& sync) {
  { client.exchange(server, sync) } -> std::same_as<bool>;
};

/// An exchange that can take its server as const, or by value, could never change it.
template <class T>
concept CannotChangeServer = requires(T& client, const typename T::Server& server, const Sync& sync) {
  client.exchange(server, sync);
};

/// For a type that is no client, it is one that is never used.
template <class T>
struct ServerOf : std::type_identity<int> {};

template <IsClient T>
struct ServerOf<T> : std::type_identity<typename T::Server> {
  static_assert(std::semiregular<typename T::Server>,
                "mrdt: `Server` must be copyable, and have a default constructor");
  static_assert(!CannotChangeServer<T>, "mrdt: `exchange` must take `Server&`, so that it can change the server");
};

template <Replicated T>
Replication declared_by() {
  Replication declared = T::replication;
  declared.forks |= IsLive<T>;
  return declared;
}

/// The declaration is no constant, so a member that it needs and the type lacks shows only at run time.
template <class T>
Replicas replicas_of() {
  if constexpr (Replicated<T>) {
    const Replication declared = declared_by<T>();
    const auto require = [](bool is_there, const std::string& what, const std::string& member) {
      if (!is_there) throw Error(type_name(typeid(T)) + " declares " + what + ", but lacks " + member);
    };
    const bool has_exchanges = !declared.exchanges.empty();
    require(!has_exchanges || IsClient<T>, "exchanges",
            "`using Server = ...;` and `exchange(Server&, const mrdt::Sync&)`");
    require(has_exchanges || Merges<T>, "no exchanges", "a merge");
    require(!declared.forks || has_exchanges || Forks<T>, "forks", "`T fork(mrdt::Replica)`");
    require(!declared.forks || !has_exchanges || Creates<T>, "forks and exchanges", "`static T create(mrdt::Replica)`");
    require(declared.restarts.empty() || HasUpkeep<T>, "restarts", "`upkeep`, which takes a name and a replica");
    require(declared.upkeep.empty() || HasUpkeep<T>, "upkeep", "`upkeep`, which takes a name and a replica");
    require(!declared.receives || Receives<T>, "receives",
            "`receive`, which takes the states before and after an update");
    constexpr bool kReceiveIsConst = requires(const T& state) { state.receive(state, state, Replica{}); };
    require(!declared.receives || !kReceiveIsConst, "receives", "a `receive` that changes the state: its own is const");
    require(declared.syncs.size() < 2 || MergesKnowingSync<T, T, T, T> || MergesKnowingSync<T, T, T>, "several syncs",
            "a merge that takes `const mrdt::Sync&`");
    Replicas replicas(declared, MergesThreeWay<T>);
    replicas.has_identity = true;  // its merge may read the source
    return replicas;
  } else {
    Replicas replicas;
    replicas.has_base = MergesThreeWay<T>;
    return replicas;
  }
}

template <class T>
const Vocabulary& vocabulary_of_type() {
  const Vocabulary& operations = vocabulary_of<typename T::Signature>();
  if constexpr (MergesThreeWay<T> && !Replicated<T>) {
    return operations;
  } else {
    static const Vocabulary vocabulary = operations.with(replicas_of<T>());
    return vocabulary;
  }
}

template <class T>
void note_on_replication(Notes& notes) {
  Replication declared;
  if constexpr (Replicated<T>) {
    declared = declared_by<T>();
  } else if constexpr (requires { T::replication; }) {
    notes.emplace_back("The type's `replication` is not used. It must be a `static const mrdt::Replication`.");
    return;
  }
  const auto note = [&](bool is_unused, const std::string& member) {
    if (is_unused) {
      notes.push_back("The type's " + member + " is never called, since `replication` does not declare it.");
    }
  };
  note(Forks<T> && !declared.forks, "fork");
  note(HasUpkeep<T> && declared.upkeep.empty() && declared.restarts.empty(), "upkeep");
  note(IsClient<T> && declared.exchanges.empty(), "exchange");
  note(Receives<T> && !declared.receives, "receive");
}

}  // namespace mrdt::detail
