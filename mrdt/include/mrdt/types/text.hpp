#pragma once

#include <algorithm>
#include <string>

#include "mrdt/detail/letters.hpp"
#include "mrdt/signatures/text.hpp"
#include "mrdt/types/list.hpp"

namespace mrdt {

/// Collaborative text: a `List` of letters. The letters of one insert share its time, and since a state has all of them
/// or none, that is enough to merge by. Each letter costs what an edit of a list does; read and merge are O(n).
struct RgaText {
  using Signature = text::Signature;

  List<detail::Letter> letters;

  void apply(const text::Insert& insert, Context at) {
    std::size_t position = std::min(insert.position, letters.blocks.present());
    for (const detail::Letter letter : detail::letters_of(insert.text)) letters.apply({position++, letter}, at);
  }

  void apply(text::Erase erase, Context at) {
    for (std::size_t left = erase.count; left > 0 && erase.position < letters.blocks.present(); --left) {
      letters.apply(list::Erase{erase.position}, at);
    }
  }

  [[nodiscard]] std::string query(text::Read) const { return detail::text_of_letters(letters.query(list::Read{})); }

  static RgaText merge(const RgaText& ours, const RgaText& theirs) {
    return {List<detail::Letter>::merge({}, ours.letters, theirs.letters)};
  }

  [[nodiscard]] std::string show() const { return '"' + query(text::Read{}) + '"'; }
  bool operator==(const RgaText&) const = default;
};

}  // namespace mrdt
