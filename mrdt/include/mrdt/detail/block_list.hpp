#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

namespace mrdt::detail {

/// A list's entries in order, the erased ones included, in blocks that know how many of theirs are present. So an edit
/// steps over whole blocks, and moves the entries of only one. An entry's `value` is an optional, empty once erased.
template <class Entry>
class BlockList {
 public:
  /// Before the entry with this offset, or at the end of the list.
  struct Place {
    std::size_t block = 0;
    std::size_t offset = 0;
  };

  BlockList() = default;

  explicit BlockList(std::vector<Entry> entries) {
    for (Entry& entry : entries) push_back(std::move(entry));
  }

  void push_back(Entry entry) {
    if (blocks_.empty()) blocks_.emplace_back();
    if (std::ssize(blocks_.back().entries) >= kBlockSize) blocks_.emplace_back().entries.reserve(kBlockSize);
    blocks_.back().present += static_cast<std::size_t>(entry.value.has_value());
    blocks_.back().entries.push_back(std::move(entry));
  }

  /// Appends the entries from `our` on for as long as they are `alike` those from `their` on, and moves both places
  /// past them. The sides of a merge are mostly alike, and this is far quicker than taking each entry alone.
  template <class Alike>
  void push_back_while(Alike alike, const BlockList& ours, Place& our, const BlockList& theirs, Place& their) {
    while (ours.at(our) != nullptr && theirs.at(their) != nullptr) {
      const auto rest = [](const BlockList& list, Place place) {
        return std::span(list.blocks_[place.block].entries).subspan(place.offset);
      };
      const std::span<const Entry> own = rest(ours, our);
      const std::span<const Entry> other = rest(theirs, their);
      const auto end = std::mismatch(own.begin(), own.end(), other.begin(), other.end(), alike).first;
      const auto count = static_cast<std::size_t>(end - own.begin());
      if (count == 0) return;
      if (blocks_.empty() || blocks_.back().entries.size() + count > kBlockSize * 3 / 2) blocks_.emplace_back();
      Block& block = blocks_.back();
      block.entries.insert(block.entries.end(), own.begin(), end);
      block.present += count == ours.blocks_[our.block].entries.size() ? ours.blocks_[our.block].present
                                                                       : present_in(own.begin(), end);
      our = ours.after({our.block, our.offset + count - 1});
      their = theirs.after({their.block, their.offset + count - 1});
    }
  }

  /// Null at the end.
  [[nodiscard]] const Entry* at(Place place) const {
    const bool is_end = blocks_.empty() || place.offset == blocks_[place.block].entries.size();
    return is_end ? nullptr : &blocks_[place.block].entries[place.offset];
  }

  [[nodiscard]] std::size_t present() const {
    std::size_t count = 0;
    for (const Block& block : blocks_) count += block.present;
    return count;
  }

  /// Of the present entry with this position, which must exist.
  [[nodiscard]] Place find(std::size_t position) const {
    Place place;
    for (; position >= blocks_[place.block].present; ++place.block) position -= blocks_[place.block].present;
    const std::vector<Entry>& entries = blocks_[place.block].entries;
    while (!entries[place.offset].value || position-- > 0) ++place.offset;
    return place;
  }

  [[nodiscard]] Place after(Place place) const {
    const bool moves_on = ++place.offset == blocks_[place.block].entries.size() && place.block + 1 < blocks_.size();
    return moves_on ? Place{place.block + 1, 0} : place;
  }

  [[nodiscard]] bool empty() const { return blocks_.empty(); }
  Entry& operator[](Place place) { return blocks_[place.block].entries[place.offset]; }

  void insert(Place place, Entry entry) {
    if (blocks_.empty()) blocks_.emplace_back();
    Block& block = blocks_[place.block];
    block.entries.insert(block.entries.begin() + static_cast<std::ptrdiff_t>(place.offset), std::move(entry));
    ++block.present;
    if (std::ssize(block.entries) < 2 * kBlockSize) return;
    Block later = block_of(block.entries.begin() + kBlockSize, block.entries.end());
    block.entries.erase(block.entries.begin() + kBlockSize, block.entries.end());
    block.present -= later.present;
    blocks_.insert(blocks_.begin() + static_cast<std::ptrdiff_t>(place.block) + 1, std::move(later));
  }

  /// Past the end, it does nothing.
  void erase(std::size_t position) {
    if (position >= present()) return;
    const Place place = find(position);
    (*this)[place].value.reset();
    --blocks_[place.block].present;
  }

  [[nodiscard]] std::vector<Entry> entries() const {
    std::vector<Entry> all;
    std::size_t size = 0;
    for (const Block& block : blocks_) size += block.entries.size();
    all.reserve(size);
    for (const Block& block : blocks_) all.insert(all.end(), block.entries.begin(), block.entries.end());
    return all;
  }

  [[nodiscard]] auto values() const {
    std::vector<typename decltype(Entry::value)::value_type> all;
    all.reserve(present());
    for (const Block& block : blocks_) {
      for (const Entry& entry : block.entries) {
        if (entry.value) all.push_back(*entry.value);
      }
    }
    return all;
  }

  bool operator==(const BlockList& other) const { return entries() == other.entries(); }

 private:
  static constexpr std::ptrdiff_t kBlockSize = 128;

  struct Block {
    std::vector<Entry> entries;
    std::size_t present = 0;
  };

  template <class Iterator>
  static std::size_t present_in(Iterator first, Iterator last) {
    return static_cast<std::size_t>(
        std::count_if(first, last, [](const Entry& entry) { return entry.value.has_value(); }));
  }

  static Block block_of(typename std::vector<Entry>::iterator first, typename std::vector<Entry>::iterator last) {
    const std::size_t present = present_in(first, last);
    return {{std::make_move_iterator(first), std::make_move_iterator(last)}, present};
  }

  std::vector<Block> blocks_;
};

}  // namespace mrdt::detail
