#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "mrdt/concepts.hpp"
#include "mrdt/detail/version_graph.hpp"
#include "mrdt/model.hpp"

namespace mrdt {

struct StoreOptions {
  /// As Git does, skip the type's merge when one side is an ancestor of the other.
  bool fast_forward = false;
};

/// An in-memory store of one value on Git-like branches. A branch is named by its replica number.
///
/// It keeps the heads, and the versions that were forked or merged from, since only those can become bases. Any other
/// head is updated in place, so an `apply` that throws leaves whatever it had done. A `merge` that throws changes no
/// branch. A reference to a state is good until the next update or merge. Not thread-safe.
template <class T>
class Store {
  static_assert(detail::require_mergeable<T>());
  static_assert(!detail::Replicated<T>, "mrdt: the store holds plain values, and this type declares `replication`");

 public:
  static constexpr Replica kRoot = 0;

  struct Conflict : std::runtime_error {
    Conflict() : std::runtime_error("mrdt::Store: the merge conflicts") {}
  };

  explicit Store(StoreOptions options = {}) : graph_(options.fast_forward) { keep(0, T{}); }

  [[nodiscard]] std::size_t branches() const { return graph_.branches(); }
  [[nodiscard]] const T& state(Replica branch) const { return *versions_[head(branch)].state; }

  Replica fork(Replica source) {
    versions_[head(source)].shared = true;
    return graph_.fork(source);
  }

  /// Gives whatever the type's `apply` returns. Throws `std::invalid_argument` if the type refuses the update.
  template <class Update>
  auto update(Replica branch, const Update& operation) {
    Version& old = versions_[head(branch)];
    if (!detail::accepts(*old.state, operation, {time_ + 1, branch})) {
      throw std::invalid_argument("mrdt::Store: the update is refused");
    }
    std::unique_ptr<T> state = old.shared ? std::make_unique<T>(*old.state) : std::move(old.state);
    T& updated = *state;
    at(graph_.update(branch)).state = std::move(state);
    return updated.apply(operation, Context{++time_, branch});
  }

  template <class Query>
  [[nodiscard]] auto query(Replica branch, const Query& operation) const {
    return state(branch).query(operation);
  }

  /// Throws `Conflict` if the type's merge, or one that the base needs, conflicts.
  void merge(Replica into, Replica from) {
    const detail::VersionId ours = head(into);
    const detail::VersionId theirs = head(from);
    if (into == from) throw std::invalid_argument("mrdt::Store: a branch cannot merge itself");
    if (graph_.skips_merge(into, from)) {
      graph_.merge(into, from);
    } else {
      T merged = merged_or_thrown(base(into, from), state(into), state(from));
      keep(graph_.merge(into, from), std::move(merged));
    }
    versions_[theirs].shared = true;
    if (!versions_[ours].shared && ours != head(into)) versions_[ours].state.reset();
  }

  /// The base that a merge of these branches would get. It is virtual if they have several lowest common ancestors.
  const T& base(Replica one, Replica other) {
    using Id = detail::VersionId;
    const Id found = graph_.base(head(one), head(other), [this](Id result, Id base, Id ours, Id theirs) {
      keep(result, merged_or_thrown(*versions_[base].state, *versions_[ours].state, *versions_[theirs].state));
    });
    return *versions_[found].state;
  }

  /// The narrowest model that allows a merge of these branches.
  [[nodiscard]] Model model(Replica one, Replica other) const { return graph_.model(head(one), head(other)); }

 private:
  struct Version {
    std::unique_ptr<T> state;
    bool shared = false;
  };

  [[nodiscard]] detail::VersionId head(Replica branch) const {
    if (branch >= branches()) throw std::out_of_range("mrdt::Store: there is no branch " + std::to_string(branch));
    return graph_.head(branch);
  }

  Version& at(detail::VersionId version) {
    if (version >= versions_.size()) versions_.resize(std::size_t{version} + 1);
    return versions_[version];
  }

  static T merged_or_thrown(const T& base, const T& ours, const T& theirs) {
    std::optional<T> merged = detail::merge_result(base, ours, theirs);
    if (!merged) throw Conflict();
    return std::move(*merged);
  }

  void keep(detail::VersionId version, T state) { at(version).state = std::make_unique<T>(std::move(state)); }

  detail::VersionGraph graph_;
  std::vector<Version> versions_;
  Time time_ = 0;
};

}  // namespace mrdt
