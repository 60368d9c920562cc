#pragma once

// Trees, movable lists, texts and documents, each with one fault.

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "mrdt/types.hpp"

namespace mrdt::faulty {

/// Gives each node the parent of its latest move. Two concurrent moves can make a ring, which hangs on nothing.
struct RingOfMoves : MovableTree {
  static RingOfMoves merge(const MovableTree& ours, const MovableTree& theirs) {
    RingOfMoves merged{MovableTree::merge(ours, theirs)};
    std::map<Node, std::optional<Node>> latest;
    for (const auto& placing : merged.log) latest[placing.value.node] = placing.value.parent;
    merged.parents = latest;
    // A walk up from a ring would never end, so each node that does not lead to the root loses its parent.
    for (auto& [node, parent] : merged.parents) {
      std::optional<Node> above = parent;
      for (std::size_t left = latest.size(); left > 0 && above && above != tree::kRoot; --left) {
        above = latest.at(*above);
      }
      if (above && above != tree::kRoot) parent.reset();
    }
    return merged;
  }
};

/// A remove marks each node that it sees under its own. So it also takes a subtree that is concurrently moved out.
struct LostSubtree : MovableTree {
  std::set<Node> marked = {};

  using MovableTree::apply;
  void apply(tree::Remove remove, Context at) {
    const tree::Edges before = query({});
    MovableTree::apply(remove, at);
    const tree::Edges after = query({});
    for (const tree::Edge& edge : before) {
      if (edge.first != remove.node && !after.contains(edge)) marked.insert(edge.first);
    }
  }

  static LostSubtree merge(const LostSubtree& ours, const LostSubtree& theirs) {
    LostSubtree merged{MovableTree::merge(ours, theirs), ours.marked};
    merged.marked.insert(theirs.marked.begin(), theirs.marked.end());
    for (const Node node : merged.marked) merged.parents.at(node).reset();
    return merged;
  }
};

enum class MoveFault {
  /// A move names the element on its left and not that one's slot, so it follows if that element moves concurrently.
  follows_its_anchor,
  /// A move erases the slot that it saw and inserts a new one, so two concurrent moves leave two.
  doubles,
};

/// A movable list that keeps its edits, and takes them again by time. Slots and elements go by their times.
template <MoveFault Fault>
struct ReplayedList {
  using Signature = list::MovableSignature<std::int64_t>;

  struct Slot {
    Time time = 0;
    Time element = 0;
  };

  struct Edit {
    /// The slot that it saw the element in. An insert has none.
    Slot target = {};
    std::optional<Slot> after = std::nullopt;
    std::optional<std::int64_t> value = std::nullopt;
  };

  std::map<Time, Edit> edits;

  void apply(list::Insert<std::int64_t> insert, Context at) {
    edits[at.time] = {{0, at.time}, left_of(shown(), insert.position), insert.value};
  }
  void apply(list::Erase erase, Context at) {
    if (const auto list = shown(); erase.position < list.size()) edits[at.time] = {list[erase.position]};
  }
  void apply(list::Set<std::int64_t> set, Context at) {
    if (const auto list = shown(); set.position < list.size()) edits[at.time] = {list[set.position], {}, set.value};
  }
  void apply(list::Move move, Context at) {
    std::vector<Slot> list = shown();
    if (move.from >= list.size()) return;
    const Slot target = list[move.from];
    list.erase(list.begin() + static_cast<std::ptrdiff_t>(move.from));
    edits[at.time] = {target, left_of(list, move.to)};
  }

  [[nodiscard]] std::vector<std::int64_t> query(list::Read) const {
    std::map<Time, std::int64_t> latest;
    for (const auto& [time, edit] : edits) {
      if (edit.value) latest[edit.target.element] = *edit.value;
    }
    std::vector<std::int64_t> values;
    for (const Slot& slot : shown()) values.push_back(latest.at(slot.element));
    return values;
  }

  static ReplayedList merge(ReplayedList ours, const ReplayedList& theirs) {
    ours.edits.insert(theirs.edits.begin(), theirs.edits.end());
    return ours;
  }

  [[nodiscard]] auto show() const { return query({}); }

  static Slot left_of(const std::vector<Slot>& list, std::size_t position) {
    return position == 0 || list.empty() ? Slot{} : list[std::min(position, list.size()) - 1];
  }

  [[nodiscard]] std::vector<Slot> shown() const {
    std::vector<Slot> slots(1);
    std::map<Time, Time> latest_slot;  // by element
    std::set<Time> vacated{0};
    std::set<Time> erased;
    for (const auto& [time, edit] : edits) {
      const Time element = edit.target.element;
      if (!edit.after && !edit.value) erased.insert(element);
      if (!edit.after) continue;
      const bool follows = Fault == MoveFault::follows_its_anchor && !edit.value;
      const Time anchor = follows ? latest_slot[edit.after->element] : edit.after->time;
      slots.insert(std::find_if(slots.begin(), slots.end(), [&](Slot slot) { return slot.time == anchor; }) + 1,
                   {time, element});
      vacated.insert(Fault == MoveFault::doubles ? edit.target.time : latest_slot[element]);
      latest_slot[element] = time;
    }
    std::erase_if(slots, [&](Slot slot) { return vacated.contains(slot.time) || erased.contains(slot.element); });
    return slots;
  }
};

/// An erase is sent as its first and last letter, so it also takes what is concurrently inserted between them.
struct RangeErase : RgaText {
  /// The time of a letter's insert, and its place in that insert.
  using Name = std::pair<Time, std::size_t>;

  std::set<std::pair<Name, Name>> ranges = {};

  using RgaText::apply;
  void apply(text::Erase erase, Context at) {
    std::vector<Name> shown;
    std::map<Time, std::size_t> counts;
    for (const auto& entry : letters.entries()) {
      const Name name{entry.time, counts[entry.time]++};
      if (entry.value) shown.push_back(name);
    }
    if (erase.position >= shown.size() || erase.count == 0) return;
    ranges.emplace(shown[erase.position],
                   shown[erase.position + std::min(erase.count, shown.size() - erase.position) - 1]);
    RgaText::apply(erase, at);
  }

  static RangeErase merge(const RangeErase& ours, const RangeErase& theirs) {
    RangeErase merged{{}, ours.ranges};
    merged.ranges.insert(theirs.ranges.begin(), theirs.ranges.end());
    std::map<Time, std::size_t> counts;
    std::set<Name> open_until;
    for (auto entry : RgaText::merge(ours, theirs).letters.entries()) {
      const Name name{entry.time, counts[entry.time]++};
      for (auto range = merged.ranges.lower_bound({name, {}}); range != merged.ranges.end() && range->first == name;
           ++range) {
        open_until.insert(range->second);
      }
      if (!open_until.empty()) entry.value.reset();
      open_until.erase(name);
      merged.letters.blocks.push_back(entry);
    }
    return merged;
  }
};

/// Takes positions for UTF-16 units, of which a letter beyond 16 bits has two.
struct Utf16Positions : RgaText {
  void apply(const text::Insert& insert, Context at) {
    RgaText::apply(text::Insert{letter_at(insert.position), insert.text}, at);
  }
  void apply(text::Erase erase, Context at) { RgaText::apply(text::Erase{letter_at(erase.position), erase.count}, at); }

  static Utf16Positions merge(const RgaText& ours, const RgaText& theirs) { return {RgaText::merge(ours, theirs)}; }

  [[nodiscard]] std::size_t letter_at(std::size_t unit) const {
    std::size_t position = 0;
    for (const detail::Letter letter : letters.query({})) {
      const std::size_t units = letter >> 24U == 0 ? 1 : 2;
      if (unit < units) break;
      unit -= units;
      ++position;
    }
    return position;
  }
};

/// Merges the outermost keys rightly, but under a key that stays it keeps all that either side has. So what was removed
/// there returns from a side that has not heard of the removal.
struct ReturningValue : JsonDocument<std::int64_t> {
  static ReturningValue merge(const JsonDocument& base, const JsonDocument& ours, const JsonDocument& theirs) {
    const auto keys = JsonDocument::merge(base, ours, theirs).query({}).members;
    ReturningValue merged{JsonDocument::merge({}, ours, theirs)};
    std::erase_if(merged.puts, [&](const auto& put) { return !keys.contains(put.value.first.front()); });
    return merged;
  }
};

}  // namespace mrdt::faulty
