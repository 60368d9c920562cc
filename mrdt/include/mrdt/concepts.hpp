#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <utility>

#include "mrdt/context.hpp"
#include "mrdt/replication.hpp"
#include "mrdt/signature.hpp"

namespace mrdt {
namespace detail {

template <class T, class Update>
concept Applies = requires(T& state, const Update& update, Context at) {
  state.apply(update, at);
};

template <class T, class Query>
concept Answers = requires(const T& state, const Query& query) {
  state.query(query);
};

template <class Result, class T>
concept MergeResultOf = std::convertible_to<Result, T> || std::same_as<Result, std::optional<T>>;

template <class T>
concept Replicated = std::same_as < std::remove_reference_t<decltype(T::replication)>,
const Replication > ;

template <class T, class... Arguments>
concept MergesWith = requires(const Arguments&... arguments) {
  { T::merge(arguments...) } -> MergeResultOf<T>;
};

template <class T, class... Sides>
concept MergesKnowingSync = Replicated<T> && MergesWith<T, Sides..., Sync>;

template <class T>
concept MergesThreeWay = MergesWith<T, T, T, T> || MergesKnowingSync<T, T, T, T>;

template <class T>
concept MergesTwoWay = MergesWith<T, T, T> ||(!MergesThreeWay<T> && MergesKnowingSync<T, T, T>);

template <class T>
concept Merges = MergesThreeWay<T> || MergesTwoWay<T>;

template <class T>
concept IsClient = Replicated<T> && requires(T& client, typename T::Server& server, const Sync& sync) {
  client.exchange(server, sync);
};

template <class T>
decltype(auto) merge_result(const T& base, const T& ours, const T& theirs, const Sync& sync = {}) {
  if constexpr (MergesKnowingSync<T, T, T, T>) {
    return T::merge(base, ours, theirs, sync);
  } else if constexpr (MergesThreeWay<T>) {
    return T::merge(base, ours, theirs);
  } else if constexpr (MergesKnowingSync<T, T, T>) {
    return T::merge(ours, theirs, sync);
  } else {
    return T::merge(ours, theirs);
  }
}

/// The merge gives an optional, which is empty for a conflict.
template <class T>
concept MayConflict = Merges<T> &&
    !std::convertible_to<decltype(merge_result(std::declval<T>(), std::declval<T>(), std::declval<T>())), T>;

template <class T, class Update>
concept MayRefuse = requires(const T& state, const Update& update) {
  { state.accepts(update) } -> std::convertible_to<bool>;
}
|| requires(const T& state, const Update& update, Context at) {
  { state.accepts(update, at) } -> std::convertible_to<bool>;
};

template <class T, class Update>
bool accepts([[maybe_unused]] const T& state, [[maybe_unused]] const Update& update, [[maybe_unused]] Context at) {
  if constexpr (requires {
                  { state.accepts(update, at) } -> std::convertible_to<bool>;
                }) {
    return state.accepts(update, at);
  } else if constexpr (MayRefuse<T, Update>) {
    return state.accepts(update);
  } else {
    return true;
  }
}

template <class T>
concept HasInvariant = requires(const T& state) {
  { state.broken_invariant() } -> std::convertible_to<std::optional<std::string>>;
};

template <class T>
std::optional<std::string> broken_invariant([[maybe_unused]] const T& state) {
  if constexpr (HasInvariant<T>) return state.broken_invariant();
  return std::nullopt;
}

template <class T>
concept HasSignature = requires {
  typename T::Signature::Updates;
  typename T::Signature::Queries;
};

template <class T, class UpdateList, class QueryList>
inline constexpr bool kImplements = false;

template <class T, class... U, class... Q>
inline constexpr bool kImplements<T, Updates<U...>, Queries<Q...>> = (Applies<T, U> && ...) && (Answers<T, Q> && ...);

}  // namespace detail

/// A copyable value, initial when default-constructed, with a `Signature`, an `apply` for each update, a `query` for
/// each query, and a static `merge(base, ours, theirs)` or `merge(ours, theirs)`.
template <class T>
concept Mergeable = std::semiregular<T> && detail::HasSignature<T> &&
    detail::kImplements<T, typename T::Signature::Updates, typename T::Signature::Queries> && detail::Merges<T>;

namespace detail {

template <class T>
T merge_states(const T& base, const T& ours, const T& theirs) {
  static_assert(!MayConflict<T>, "mrdt: a type whose merge can conflict cannot be part of a map or a record");
  static_assert(!Replicated<T>, "mrdt: a type that declares `replication` cannot be part of a map or a record");
  return merge_result(base, ours, theirs);
}

// One instantiation for each operation, so that the compiler's note names the one that is missing.
template <class T, class Update>
constexpr void require_apply() {
  static_assert(Applies<T, Update>, "mrdt: the type lacks `apply(Update, mrdt::Context)` for this update");
}

template <class T, class Query>
constexpr void require_query() {
  static_assert(Answers<T, Query>, "mrdt: the type lacks `query(Query) const` for this query");
}

template <class T, class... U, class... Q>
constexpr void require_operations(Updates<U...> /*updates*/, Queries<Q...> /*queries*/) {
  (require_apply<T, U>(), ...);
  (require_query<T, Q>(), ...);
}

/// `Mergeable<T>`, or the same for a client of a server, with a short compile error that names whatever is missing.
template <class T>
constexpr bool require_mergeable() {
  static_assert(std::default_initializable<T>, "mrdt: the type lacks a default constructor for its initial state");
  static_assert(std::copyable<T>, "mrdt: the type must be copyable and assignable");
  static_assert(HasSignature<T>, "mrdt: the type lacks `using Signature = ...;`");
  static_assert(Merges<T> || IsClient<T>,
                "mrdt: the type lacks `static T merge(const T& base, const T& ours, const T& theirs)`. A merge that "
                "takes a Sync needs the member `replication`, and a client needs that, `Server` and `exchange`");
  if constexpr (HasSignature<T>) {
    require_operations<T>(typename T::Signature::Updates{}, typename T::Signature::Queries{});
    return std::semiregular<T> && kImplements<T, typename T::Signature::Updates, typename T::Signature::Queries> &&
           (Merges<T> || IsClient<T>);
  }
  return false;
}

}  // namespace detail
}  // namespace mrdt
