#pragma once

#include <algorithm>
#include <span>

#include "mrdt/oracle/detail/known_order.hpp"

namespace mrdt::oracle::detail {

/// Goes through the ways to match the letters of a read with the elements that its branch has, such that no element
/// comes before one that it is known to follow. Elements that the branch lacks are passed as soon as they can be.
class Matcher {
 public:
  using Id = KnownOrder::Id;
  using Ids = KnownOrder::Ids;

  /// `letters` are by element. Each element that is passed takes one from `effort_left`.
  Matcher(const KnownOrder& order, Replica branch, std::span<const std::uint32_t> letters,
          std::span<const std::uint32_t> read, std::int64_t& effort_left)
      : order_(order),
        branch_(branch),
        letters_(letters),
        read_(read),
        effort_left_(effort_left),
        waiting_for_(order.leader_counts()) {
    for (Id id = 0; id < order.elements(); ++id) {
      if (order.leader_counts()[id] == 0) reach(id);
    }
    release_followers();
  }

  /// Finds the next way. False if there is none, or no effort left.
  bool next() {
    for (bool is_stuck = std::exchange(has_started_, true); effort_left_ > 0;) {
      if (is_stuck && choices_.empty()) return false;
      const std::size_t untried = is_stuck ? go_back() : ready_.size();
      if (matched_.size() == read_.size() && ready_.empty()) return true;
      is_stuck = matched_.size() == read_.size() || !match_one_of(untried);
    }
    return false;
  }

  [[nodiscard]] const Ids& matched() const { return matched_; }

 private:
  /// A point at which another element could have been matched.
  struct Choice {
    std::size_t passed;
    std::size_t matched;
    Ids ready;
    std::size_t untried;
  };

  void reach(Id id) { (order_.status(branch_, id) == KnownOrder::Status::present ? ready_ : passed_).push_back(id); }

  void release_followers() {
    for (; released_ < passed_.size(); ++released_, --effort_left_) {
      for (const Id follower : order_.followers(passed_[released_])) {
        if (--waiting_for_[follower] == 0) reach(follower);
      }
    }
  }

  /// The element that became ready last is tried first, since it goes on with the same run of typing.
  bool match_one_of(std::size_t untried) {
    const auto fits = [&](Id id) { return letters_[id] == read_[matched_.size()]; };
    const auto found = std::find_if(ready_.rend() - static_cast<std::ptrdiff_t>(untried), ready_.rend(), fits);
    if (found == ready_.rend()) return false;
    if (std::any_of(found + 1, ready_.rend(), fits)) {
      choices_.push_back(
          {passed_.size(), matched_.size(), ready_, static_cast<std::size_t>(ready_.rend() - found) - 1});
    }
    matched_.push_back(*found);
    passed_.push_back(*found);
    ready_.erase(found.base() - 1);
    release_followers();
    return true;
  }

  std::size_t go_back() {
    Choice choice = std::move(choices_.back());
    choices_.pop_back();
    for (; passed_.size() > choice.passed; passed_.pop_back()) {
      for (const Id follower : order_.followers(passed_.back())) ++waiting_for_[follower];
    }
    released_ = passed_.size();
    matched_.resize(choice.matched);
    ready_ = std::move(choice.ready);
    return choice.untried;
  }

  const KnownOrder& order_;
  Replica branch_;
  std::span<const std::uint32_t> letters_;
  std::span<const std::uint32_t> read_;
  std::int64_t& effort_left_;
  std::vector<std::uint32_t> waiting_for_;
  Ids ready_;
  Ids passed_;
  std::size_t released_ = 0;  // of `passed_`
  Ids matched_;
  std::vector<Choice> choices_;
  bool has_started_ = false;
};

}  // namespace mrdt::oracle::detail
