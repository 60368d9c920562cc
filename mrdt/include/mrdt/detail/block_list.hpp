#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace mrdt::detail {

/// A list's entries in order, the erased ones included. An entry's `value` is an optional, which is empty once the
/// entry is erased. An *index* counts all entries, and a *position* counts only the present ones.
///
/// The entries lie in blocks, which are the leaves of a B-tree, so an edit is O(log n). Copies of a list share their
/// nodes, and an edit copies the shared nodes on its path before it changes them.
template <class Entry>
class BlockList {
 public:
  /// Reads a list from its start, a block at a time.
  class Cursor {
   public:
    explicit Cursor(const BlockList& list) : list_(list), rest_(list.block_from(0)) {}

    [[nodiscard]] const BlockList& list() const { return list_; }
    [[nodiscard]] std::size_t index() const { return index_; }
    /// Null at the end.
    [[nodiscard]] const Entry* entry() const { return rest_.empty() ? nullptr : rest_.data(); }

    void advance(std::size_t count = 1) {
      index_ += count;
      rest_ = count < rest_.size() ? rest_.subspan(count) : list_.block_from(index_);
    }

    /// Advances both cursors while their entries are `alike`. The nodes that the two lists share are not even read.
    template <class Alike>
    void skip_while(Alike alike, Cursor& other) {
      while (!rest_.empty() && !other.rest_.empty()) {
        const auto count =
            rest_.data() == other.rest_.data()
                ? shared_run(&list_.root_, index_, &other.list_.root_, other.index_)
                : static_cast<std::size_t>(
                      std::mismatch(rest_.begin(), rest_.end(), other.rest_.begin(), other.rest_.end(), alike).first -
                      rest_.begin());
        if (count == 0) return;
        advance(count);
        other.advance(count);
      }
    }

   private:
    const BlockList& list_;
    std::size_t index_ = 0;
    std::span<const Entry> rest_;
  };

  BlockList() = default;
  explicit BlockList(const std::vector<Entry>& entries) { insert(0, entries); }

  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] std::size_t size() const { return root_.node ? root_.size : 0; }
  [[nodiscard]] std::size_t present() const { return root_.node ? root_.present : 0; }

  /// The index of the present entry with this position, which must exist.
  [[nodiscard]] std::size_t find(std::size_t position) const {
    std::size_t index = 0;
    const Subtree* tree = &root_;
    while (!tree->is_block()) {
      for (tree = tree->node->children.data(); position >= tree->present; ++tree) {
        position -= tree->present;
        index += tree->size;
      }
    }
    if (tree->present == tree->size) return index + position;
    for (const Entry* entry = tree->node->entries.data(); !entry->value || position-- > 0; ++entry) ++index;
    return index;
  }

  /// The index directly after the first `position` present entries, or after all of them if there are fewer.
  [[nodiscard]] std::size_t gap_at(std::size_t position) const {
    position = std::min(position, present());
    return position == 0 ? 0 : find(position - 1) + 1;
  }

  /// The caller must not erase the entry through this reference.
  Entry& operator[](std::size_t index) {
    Subtree* tree = &root_;
    for (; !tree->is_block(); descend(tree, index)) tree->own();
    return tree->own().entries[index];
  }

  void insert(std::size_t index, std::span<const Entry> entries) {
    if (entries.empty()) return;
    if (!root_.node) root_ = {std::make_shared<Node>()};
    insert_in(root_, index, entries, present_in(entries));
    grow_if_full();
  }
  void insert(std::size_t index, const Entry& entry) { insert(index, std::span(&entry, 1)); }
  void push_back(const Entry& entry) { insert(size(), entry); }

  /// Appends the entries of `source` from the index `first` up to `last`. It shares whole blocks where it can.
  void append(const BlockList& source, std::size_t first, std::size_t last) {
    if (empty() && first == 0 && last == source.size()) {
      root_ = source.root_;
      return;
    }
    while (first < last) {
      const auto [block, offset] = source.locate(first);
      const std::size_t count = std::min(block->size - offset, last - first);
      if (count == block->size && count >= kBlockSize / 2 && !empty()) {
        append_block(root_, *block);
        grow_if_full();
      } else {
        insert(size(), std::span(std::as_const(block->node->entries)).subspan(offset, count));
      }
      first += count;
    }
  }

  /// Erases `count` present entries, or all from the position on if there are fewer.
  void erase(std::size_t position, std::size_t count = 1) {
    if (position < present()) erase_in(root_, position, std::min(count, present() - position));
  }

  [[nodiscard]] std::vector<Entry> entries() const {
    std::vector<Entry> all;
    all.reserve(size());
    while (all.size() < size()) {
      const std::span<const Entry> block = block_from(all.size());
      all.insert(all.end(), block.begin(), block.end());
    }
    return all;
  }

  [[nodiscard]] auto values() const {
    std::vector<typename decltype(Entry::value)::value_type> all;
    all.reserve(present());
    for (Cursor cursor(*this); cursor.entry() != nullptr; cursor.advance()) {
      if (cursor.entry()->value) all.push_back(*cursor.entry()->value);
    }
    return all;
  }

  bool operator==(const BlockList& other) const { return entries() == other.entries(); }

 private:
  // A node that has grown to twice its size is split.
  static constexpr std::size_t kBlockSize = 32;
  static constexpr std::size_t kChildren = 16;

  struct Subtree;

  /// A block has entries, and any other node has children.
  struct Node {
    std::vector<Entry> entries;
    std::vector<Subtree> children;
  };

  struct Subtree {
    std::shared_ptr<Node> node;
    std::size_t size = 0;
    std::size_t present = 0;

    [[nodiscard]] bool is_block() const { return node->children.empty(); }
    [[nodiscard]] bool is_full() const {
      return node->entries.size() >= 2 * kBlockSize || node->children.size() >= 2 * kChildren;
    }

    /// The node, which no other list shares once this returns.
    Node& own() {
      // Dropping this extra share orders our writes after the reads of any thread that has dropped its own share.
      if (const std::shared_ptr<Node> share = node; share.use_count() > 2) node = std::make_shared<Node>(*share);
      return *node;
    }
  };

  static std::size_t present_in(std::span<const Entry> entries) {
    return static_cast<std::size_t>(
        std::count_if(entries.begin(), entries.end(), [](const Entry& entry) { return entry.value.has_value(); }));
  }

  /// Goes down to the child that holds the entry with this index, and makes the index relative to that child.
  template <class Tree>
  static void descend(Tree*& tree, std::size_t& index) {
    for (tree = tree->node->children.data(); index >= tree->size; ++tree) index -= tree->size;
  }

  /// The block that holds the entry with this index, and the entry's offset in that block.
  [[nodiscard]] std::pair<const Subtree*, std::size_t> locate(std::size_t index) const {
    const Subtree* tree = &root_;
    while (!tree->is_block()) descend(tree, index);
    return {tree, index};
  }

  /// For two indexes of one shared entry: how many entries there are from it to the end of the largest shared node.
  static std::size_t shared_run(const Subtree* ours, std::size_t our, const Subtree* theirs, std::size_t their) {
    while (ours->node != theirs->node) {
      const bool is_ours_higher = theirs->is_block() || (!ours->is_block() && ours->size >= theirs->size);
      is_ours_higher ? descend(ours, our) : descend(theirs, their);
    }
    return ours->size - our;
  }

  /// The entries from this index to the end of their block. It is empty at the end of the list.
  [[nodiscard]] std::span<const Entry> block_from(std::size_t index) const {
    if (index >= size()) return {};
    const auto [block, offset] = locate(index);
    return std::span(std::as_const(block->node->entries)).subspan(offset);
  }

  static void insert_in(Subtree& tree, std::size_t index, std::span<const Entry> entries, std::size_t present) {
    Node& node = tree.own();
    if (tree.is_block()) {
      node.entries.insert(node.entries.begin() + static_cast<std::ptrdiff_t>(index), entries.begin(), entries.end());
    } else {
      auto child = node.children.begin();
      for (; index > child->size; ++child) index -= child->size;
      insert_in(*child, index, entries, present);
      split_if_full(node.children, child);
    }
    tree.size += entries.size();
    tree.present += present;
  }

  static void append_block(Subtree& tree, const Subtree& block) {
    if (tree.is_block()) tree = parent_of({tree});  // only the root can be a block here
    std::vector<Subtree>& children = tree.own().children;
    tree.size += block.size;
    tree.present += block.present;
    if (children.back().is_block()) return children.push_back(block);
    append_block(children.back(), block);
    split_if_full(children, children.end() - 1);
  }

  static void erase_in(Subtree& tree, std::size_t position, std::size_t count) {
    Node& node = tree.own();
    tree.present -= count;
    for (auto entry = node.entries.begin(); entry != node.entries.end() && count > 0; ++entry) {
      if (!entry->value) continue;
      if (position > 0) {
        --position;
      } else {
        entry->value.reset();
        --count;
      }
    }
    for (auto child = node.children.begin(); count > 0; ++child) {
      const std::size_t passed = std::min(position, child->present);
      const std::size_t erased = std::min(count, child->present - passed);
      if (erased > 0) erase_in(*child, passed, erased);
      position -= passed;
      count -= erased;
    }
  }

  static Subtree parent_of(std::vector<Subtree> children) {
    Subtree parent;
    for (const Subtree& child : children) {
      parent.size += child.size;
      parent.present += child.present;
    }
    parent.node = std::make_shared<Node>(Node{{}, std::move(children)});
    return parent;
  }

  static Subtree block_of(std::vector<Entry> entries) {
    const std::size_t size = entries.size();
    const std::size_t present = present_in(entries);
    return {std::make_shared<Node>(Node{std::move(entries), {}}), size, present};
  }

  /// Cuts `items` into even pieces of at least `least` each, and makes a subtree of each piece.
  template <class Item, class Make>
  static std::vector<Subtree> pieces_of(const std::vector<Item>& items, std::size_t least, Make make) {
    const std::size_t count = items.size() / least;
    const auto start = [&](std::size_t piece) {
      return items.begin() + static_cast<std::ptrdiff_t>(items.size() * piece / count);
    };
    std::vector<Subtree> pieces;
    pieces.reserve(count);
    for (std::size_t piece = 0; piece < count; ++piece) {
      std::vector<Item> own;
      // Two pieces come from typing, which will go on. More come from a paste, which should take no spare room.
      if (count == 2) own.reserve(2 * least);
      own.assign(start(piece), start(piece + 1));
      pieces.push_back(make(std::move(own)));
    }
    return pieces;
  }

  static void split_if_full(std::vector<Subtree>& children, typename std::vector<Subtree>::iterator child) {
    if (!child->is_full()) return;
    const std::vector<Subtree> pieces = child->is_block() ? pieces_of(child->node->entries, kBlockSize, block_of)
                                                          : pieces_of(child->node->children, kChildren, parent_of);
    children.insert(children.erase(child), pieces.begin(), pieces.end());
  }

  void grow_if_full() {
    while (root_.is_full()) {
      root_ = parent_of({root_});
      split_if_full(root_.node->children, root_.node->children.begin());
    }
  }

  Subtree root_;
};

}  // namespace mrdt::detail
