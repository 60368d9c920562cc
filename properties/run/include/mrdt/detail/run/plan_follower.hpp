#pragma once

#include <functional>
#include <optional>
#include <set>
#include <vector>
#include "mrdt/detail/run/branches.hpp"

namespace mrdt::detail {

/// A search plans a history without the subject. This turns its steps into those that can be taken, once it is known
/// what the subject offers and what it has refused.
class PlanFollower {
 public:
  /// Gives the call with arguments that the branch offers, or null.
  using Fit = std::function<CallPtr(const Step& step, Offers& offers)>;

  PlanFollower(const Replicas& replicas, Model model) : replicas_(replicas), model_(model) {}

  void restart() {
    used_values_.clear();
    time_before_.clear();
    clients_.clear();
    update_named_last_client_ = false;
    has_ended_ = false;
  }

  /// The plan ends at a fork that cannot be made, since its later steps name that branch.
  [[nodiscard]] bool has_ended() const { return has_ended_; }

  /// Must get each planned step in turn, after `branches` has taken the earlier ones. Gives nothing for a step to leave
  /// out.
  std::optional<Step> next(Step step, const Branches& branches, const Fit& fit);

 private:
  /// Gives false for a step to leave out.
  bool renumber_client(Step& step, const VersionGraph& graph);

  const Replicas& replicas_;
  Model model_;
  bool has_ended_ = false;
  std::set<std::int64_t> used_values_;
  /// For each planned update: how many were made before it.
  std::vector<std::size_t> time_before_;
  /// The clients that have been named so far, by their planned numbers.
  std::vector<Replica> clients_;
  bool update_named_last_client_ = false;
};

/// The steps of a planned history that the subject takes, with the arguments that it offers. It stops at a crash.
History as_taken(const Target& target, const History& planned, bool fast_forward);

}  // namespace mrdt::detail
