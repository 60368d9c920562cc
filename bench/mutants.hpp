#pragma once

// Faults that nobody picked. Each is a sound merge that makes one *slip* in one *situation*, and every slip is paired
// with every situation.

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "mrdt/check.hpp"

namespace mrdt::bench {

/// A subject has no parameters, so the mutant that is being checked is named here.
struct Mutation {
  std::size_t situation = 0;
  std::size_t slip = 0;
};

inline Mutation mutation;

/// A reference type that knows its events, and gets the arguments of its merge wrong in some situation.
template <class Sound>
struct Misled {
  using Signature = typename Sound::Signature;
  using Events = std::map<Time, Replica>;
  static constexpr std::size_t kSituations = 12;
  static constexpr std::size_t kSlips = 4;

  Sound sound;
  Events events;

  auto apply(const auto& update, Context at) -> decltype(sound.apply(update, at)) {
    events[at.time] = at.replica;
    return sound.apply(update, at);
  }

  template <class Query, class S = Sound>
  [[nodiscard]] auto query(const Query& asked) const -> decltype(S{}.query(asked)) {
    return sound.query(asked);
  }

  static Misled merge(const Misled& base, const Misled& ours, const Misled& theirs) {
    Misled merged{{}, ours.events};
    merged.events.insert(theirs.events.begin(), theirs.events.end());
    if (!is_in_situation(base.events, ours.events, theirs.events, merged.events)) {
      merged.sound = Sound::merge(base.sound, ours.sound, theirs.sound);
    } else if (mutation.slip < 2) {
      merged.sound = mutation.slip == 0 ? ours.sound : theirs.sound;
    } else {
      merged.sound =
          mutation.slip == 2 ? Sound::merge({}, ours.sound, theirs.sound) : Sound::merge(base.sound, ours.sound, {});
    }
    return merged;
  }

  static bool is_in_situation(const Events& base, const Events& ours, const Events& theirs, const Events& all) {
    const std::size_t shared = base.size();
    const std::size_t our_own = ours.size() - shared;
    const std::size_t their_own = theirs.size() - shared;
    if (our_own == 0 || their_own == 0) return mutation.situation == 0 && shared >= 3 && our_own + their_own == 1;
    const auto replicas = [](const Events& some) {
      std::set<Replica> distinct;
      for (const auto& [time, replica] : some) distinct.insert(replica);
      return distinct.size();
    };
    const bool base_is_latest =
        shared > 0 && std::any_of(all.begin(), all.find(base.rbegin()->first),
                                  [&](const auto& event) { return !base.contains(event.first); });
    const std::array<bool, kSituations> holds{false,
                                              shared == 1,
                                              shared == 3,
                                              our_own == 3,
                                              our_own == 2 && their_own == 2,
                                              replicas(base) == 2,
                                              replicas(base) == 3,
                                              replicas(all) == 3 && shared == 2,
                                              replicas(all) >= 4,
                                              base_is_latest && shared == 2,
                                              replicas(ours) == 3 && replicas(theirs) == 2 && shared == 1,
                                              our_own + their_own + shared == 7 && shared == 2};
    return holds.at(mutation.situation);
  }
};

/// An add-wins set with version vectors. Its slips leave the answers right, and spoil what a later merge reads.
struct DottedSet {
  using Signature = set::Signature<int>;
  using Dots = std::map<Replica, Time>;
  static constexpr std::size_t kSituations = 8;
  static constexpr std::size_t kSlips = 6;

  Dots seen;
  std::map<int, Dots> elements;

  void apply(set::Add<int> add, Context at) { elements[add.element] = {{at.replica, seen[at.replica] = at.time}}; }
  void apply(set::Remove<int> remove, Context) { elements.erase(remove.element); }
  [[nodiscard]] bool query(set::Contains<int> asked) const { return elements.contains(asked.element); }
  [[nodiscard]] std::vector<int> query(set::Read) const {
    std::vector<int> all;
    for (const auto& [element, dots] : elements) all.push_back(element);
    return all;
  }

  static DottedSet merge(DottedSet ours, DottedSet theirs) {
    DottedSet merged{joined(ours.seen, theirs.seen), {}};
    for (const auto& [element, dots] : theirs.elements) ours.elements[element];
    for (const auto& [element, our] : ours.elements) {
      const Dots& their = theirs.elements[element];
      Dots kept = joined(alive(our, their, theirs.seen), alive(their, our, ours.seen));
      if (kept.empty()) continue;
      const bool slips = !our.empty() && !their.empty() && is_in_situation(our, their, ours.seen, theirs.seen);
      merged.elements[element] = slips ? slipped(kept, our, their) : kept;
    }
    return merged;
  }

  static Dots joined(Dots one, const Dots& other) {
    for (const auto& [replica, time] : other) one[replica] = std::max(one[replica], time);
    return one;
  }

  static Dots alive(Dots dots, const Dots& others, const Dots& seen_by_other) {
    std::erase_if(dots, [&](const auto& dot) {
      return covers(seen_by_other, {dot}) && std::count(others.begin(), others.end(), dot) == 0;
    });
    return dots;
  }

  static bool covers(const Dots& one, const Dots& other) { return joined(one, other) == one; }

  static bool is_in_situation(const Dots& our, const Dots& their, const Dots& our_seen, const Dots& their_seen) {
    const bool are_concurrent = !covers(our_seen, their_seen) && !covers(their_seen, our_seen);
    const bool share_a_dot = std::find_first_of(our.begin(), our.end(), their.begin(), their.end()) != our.end();
    const std::size_t replicas = joined(our_seen, their_seen).size();
    const std::array<bool, kSituations> holds{
        true,
        our.size() >= 2,
        their.size() >= 2 && are_concurrent,
        replicas >= 3,
        !share_a_dot && replicas < our_seen.size() + their_seen.size(),
        share_a_dot && our != their && are_concurrent,
        our != their && covers(our_seen, their_seen),
        our != their && our.size() + their.size() == 2 && std::min(our_seen.size(), their_seen.size()) >= 2};
    return holds.at(mutation.situation);
  }

  static Dots slipped(const Dots& kept, const Dots& our, const Dots& their) {
    Dots only_ours = kept;
    std::erase_if(only_ours, [&](const auto& dot) { return !our.contains(dot.first); });
    const auto latest = std::max_element(kept.begin(), kept.end(),
                                         [](const auto& one, const auto& other) { return one.second < other.second; });
    const std::array<Dots, kSlips> results{joined(our, their),  joined(kept, our),
                                           joined(kept, their), Dots{*latest},
                                           Dots{*kept.begin()}, only_ours.empty() ? kept : only_ours};
    return results.at(mutation.slip);
  }
};

}  // namespace mrdt::bench
