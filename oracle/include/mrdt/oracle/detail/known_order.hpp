#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "mrdt/context.hpp"

namespace mrdt::oracle::detail {

/// What the edits and the reads of a history have shown of a list: which elements each branch has, and which element
/// comes before which. An edit says exactly how a list changes. After a merge, only a read tells the order.
class KnownOrder {
 public:
  /// Elements are numbered in the order of their inserts.
  using Id = std::uint32_t;
  using Ids = std::vector<Id>;
  using Neighbours = std::pair<Id, Id>;
  static constexpr Id kNone = ~Id{0};

  enum class Status : std::uint8_t { unknown, present, erased };

  void fork(Replica source) { branches_.push_back(Branch(branches_[source])); }
  void merge(Replica into, Replica from);
  /// The position must be within the list, or its end. It gives the new element's neighbours, `kNone` at an end.
  Neighbours insert(Replica branch, std::size_t position);
  /// The position must be within the list.
  void erase(Replica branch, std::size_t position);
  /// Takes this as the branch's list, and gives the neighbours in it that were never neighbours before.
  std::vector<Neighbours> adopt(Replica branch, const Ids& read);

  [[nodiscard]] std::size_t elements() const { return followers_.size(); }
  [[nodiscard]] Status status(Replica branch, Id id) const {
    const std::vector<Status>& all = branches_[branch].status;
    return id < all.size() ? all[id] : Status::unknown;
  }
  /// False from a merge until the next read.
  [[nodiscard]] bool knows_list(Replica branch) const { return branches_[branch].is_known; }
  [[nodiscard]] std::size_t size(Replica branch) const { return branches_[branch].size; }
  [[nodiscard]] Ids list(Replica branch) const;

  /// The elements that were directly after this one in some list.
  [[nodiscard]] const Ids& followers(Id id) const { return followers_[id]; }
  /// By element: how many others it follows.
  [[nodiscard]] const std::vector<std::uint32_t>& leader_counts() const { return leader_counts_; }
  /// One total order fits every list exactly if there is none.
  [[nodiscard]] bool has_cycle() const;
  /// A shortest chain of followers, or nothing.
  [[nodiscard]] Ids path(Id from, Id to) const;

 private:
  struct Branch {
    /// The list in parts, so that an edit moves few elements.
    std::vector<Ids> parts{1};
    std::size_t size = 0;
    std::vector<Status> status;
    bool is_known = true;
    /// The part that `find` gave last, and the position of its first element. Most edits are near the one before.
    mutable std::size_t recent_part = 0;
    mutable std::size_t recent_start = 0;

    /// The part and the offset in it.
    [[nodiscard]] std::pair<std::size_t, std::size_t> find(std::size_t position) const;
    [[nodiscard]] Id at(std::size_t position) const;
  };

  void link(Id left, Id right);

  std::vector<Ids> followers_;
  std::vector<std::uint32_t> leader_counts_;
  std::vector<Branch> branches_{1};
};

}  // namespace mrdt::oracle::detail
