// A transaction builds on any earlier versions, but a history can merge only the heads of branches. So before a branch
// moves on from a version that is still needed, a spare branch catches up with it and stays there.

#include <algorithm>
#include <map>

#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/text.hpp"
#include "trace.hpp"

namespace mrdt::detail {
namespace {

// Each step has a vector clock with an entry for each branch, so the memory of a replay grows with this product.
constexpr std::size_t kMostStepsTimesBranches = kMostStepsOfTrace * kMaxBranches;

class TraceConverter {
 public:
  TraceConverter(const Trace& trace, const Vocabulary& vocabulary)
      : trace_(trace),
        insert_(shape_for(vocabulary, "insert", 2)),
        erase_(shape_for(vocabulary, "erase", 2)),
        read_(shape_for(vocabulary, "read", 0)),
        versions_(trace.transactions.size()) {
    for (std::size_t index = 1; index < versions_.size(); ++index) {
      for (const std::size_t parent : trace.transactions[index].parents) ++versions_[parent].children_left;
      last_of_agent_[trace.transactions[index].agent] = index;
    }
    // The final read merges every version without a child.
    for (std::size_t index = 0; index < versions_.size(); ++index) {
      if (versions_[index].children_left > 0) continue;
      versions_[index].children_left = 1;
      childless_.push_back(index);
    }
  }

  History convert() && {
    write(0);
    for (now_ = 1; now_ < versions_.size(); ++now_) {
      const Trace::Transaction& transaction = trace_.transactions[now_];
      const Replica branch = reach(transaction.parents, transaction.agent);
      branches_[branch].agent = transaction.agent;
      write(branch);
    }
    Step read = Step::calling(reach(childless_, trace_.transactions.back().agent), make_call(read_, {}));
    read.stated = std::make_shared<const Value>(Value::of(trace_.end_content));
    history_.push_back(std::move(read));
    return std::move(history_);
  }

 private:
  /// The text after a transaction.
  struct Version {
    Replica written_on = 0;
    Replica held_by = 0;
    std::size_t children_left = 0;
    /// For each branch, the latest ancestor that was written on it. It is dropped with the last child.
    std::vector<std::uint32_t> clock;
  };

  struct Branch {
    std::size_t version = 0;
    std::optional<std::int64_t> agent = std::nullopt;
  };

  const Shape& shape_for(const Vocabulary& vocabulary, const std::string& verb, std::size_t parameters) const {
    for (const Shape& shape : vocabulary.shapes) {
      if (shape.words.front() == verb && shape.parameters.size() == parameters &&
          shape.words.size() == parameters + 1 &&
          (verb != "insert" || shape.parameters.back()->contains(Value::of("a")))) {
        return shape;
      }
    }
    throw error_at(
        trace_.name, 0,
        "a trace needs a subject with the operations of 'text': insert POSITION STRING, erase POSITION COUNT and read");
  }

  [[noreturn]] void refuse(const std::string& limit) const {
    const std::string place = now_ == 0                  ? "startContent"
                              : now_ == versions_.size() ? "the final merge"
                                                         : "txns[" + std::to_string(now_ - 1) + ']';
    throw error_at(trace_.name, 0, place + " takes the trace past the limit of " + limit);
  }

  [[nodiscard]] bool is_ancestor(std::size_t ancestor, std::size_t version) const {
    const std::vector<std::uint32_t>& clock = versions_[version].clock;
    const Replica lane = versions_[ancestor].written_on;
    return lane < clock.size() && ancestor <= clock[lane];
  }

  [[nodiscard]] bool is_holding(Replica branch) const {
    const Version& version = versions_[branches_[branch].version];
    return version.children_left > 0 && version.held_by == branch;
  }

  /// Brings a branch that nothing needs to the version, or forks a new one there.
  Replica spare_at(std::size_t version) {
    const Replica holder = versions_[version].held_by;
    const bool has_few_branches = branches_.size() < kMaxBranches;
    for (Replica spare = 0; spare < branches_.size(); ++spare) {
      Branch& branch = branches_[spare];
      // An agent that will type again keeps its branch, and so its replica number, while branches are cheap.
      const bool is_reserved = has_few_branches && branch.agent && last_of_agent_.at(*branch.agent) >= now_;
      if (spare == holder || is_reserved || is_holding(spare) || !is_ancestor(branch.version, version)) continue;
      if (branch.version != version) history_.push_back(Step::merge(spare, holder));
      branch = {version};
      return spare;
    }
    if (branches_.size() == kMostBranchesOfTrace) {
      refuse(grouped(kMostBranchesOfTrace) + " branches, since it has so many concurrent lines of editing");
    }
    history_.push_back(Step::fork(static_cast<Replica>(branches_.size()), holder));
    branches_.push_back({version});
    return history_.back().branch;
  }

  Replica branch_for(const std::vector<std::size_t>& parents, std::int64_t agent) {
    for (Replica branch = 0; branch < branches_.size(); ++branch) {
      const auto descends = [&](std::size_t parent) { return is_ancestor(branches_[branch].version, parent); };
      if (branches_[branch].agent == agent && std::any_of(parents.begin(), parents.end(), descends)) return branch;
    }
    const Version& last = versions_[parents.back()];
    const std::optional<std::int64_t> owner = branches_[last.held_by].agent;
    const bool is_free = !owner || last_of_agent_.at(*owner) < now_;
    return is_free && last.children_left == 1 ? last.held_by : spare_at(parents.back());
  }

  /// Gives a branch whose head has just the events of the parents.
  Replica reach(const std::vector<std::size_t>& parents, std::int64_t agent) {
    const Replica branch = branch_for(parents, agent);
    const std::size_t start = branches_[branch].version;
    const bool is_parent = std::binary_search(parents.begin(), parents.end(), start);
    if (is_holding(branch) && versions_[start].children_left > (is_parent ? 1U : 0U)) {
      versions_[start].held_by = spare_at(start);
    }
    for (const std::size_t parent : parents) {
      const Replica holder = versions_[parent].held_by;
      const bool has_it = parent == start || (!versions_[start].clock.empty() && is_ancestor(parent, start));
      if (!has_it) history_.push_back(Step::merge(branch, holder));
    }
    return branch;
  }

  void write(Replica branch) {
    const Trace::Transaction& transaction = trace_.transactions[now_];
    for (const Trace::Patch& patch : transaction.patches) {
      if (patch.erased > 0) {
        history_.push_back(
            Step::calling(branch, make_call(erase_, {Value::of(patch.position), Value::of(patch.erased)})));
      }
      if (!patch.inserted.empty()) {
        history_.push_back(
            Step::calling(branch, make_call(insert_, {Value::of(patch.position), Value::of(patch.inserted)})));
        if (const auto limit = growth_.passed_by(*history_.back().call)) refuse(*limit);
      }
    }
    if (history_.size() > kMostStepsOfTrace) refuse(counted(kMostStepsOfTrace, "step", "steps"));
    if (history_.size() * branches_.size() > kMostStepsTimesBranches) {
      refuse(counted(kMostStepsTimesBranches / branches_.size(), "step", "steps") + " on " +
             counted(branches_.size(), "branch", "branches"));
    }

    Version& version = versions_[now_];
    version.written_on = version.held_by = branch;
    version.clock.resize(branches_.size());
    for (const std::size_t parent : transaction.parents) {
      std::vector<std::uint32_t>& clock = versions_[parent].clock;
      for (std::size_t lane = 0; lane < clock.size(); ++lane) {
        version.clock[lane] = std::max(version.clock[lane], clock[lane]);
      }
      if (--versions_[parent].children_left == 0) clock = std::vector<std::uint32_t>();
    }
    version.clock[branch] = static_cast<std::uint32_t>(now_);
    branches_[branch].version = now_;
  }

  const Trace& trace_;
  const Shape& insert_;
  const Shape& erase_;
  const Shape& read_;
  std::vector<Version> versions_;  // by transaction
  std::vector<std::size_t> childless_;
  std::map<std::int64_t, std::size_t> last_of_agent_;
  std::vector<Branch> branches_{1};
  std::size_t now_ = 0;
  GrowthLimits growth_;
  History history_;
};

}  // namespace

HistoryFile history_of(const Trace& trace, const Vocabulary& vocabulary) {
  return {.name = trace.name, .history = TraceConverter(trace, vocabulary).convert()};
}

}  // namespace mrdt::detail
