#pragma once

#include <string>
#include <vector>

#include "mrdt/detail/letters.hpp"
#include "mrdt/signatures/text.hpp"
#include "mrdt/types/list.hpp"

namespace mrdt {

/// Collaborative text: a `List` of letters. The letters of one insert share its time, and since a state has all of them
/// or none, that is enough to merge by. An edit of k letters is O(k + log n); read and merge are O(n).
struct RgaText {
  using Signature = text::Signature;

  List<detail::Letter> letters;

  void apply(const text::Insert& insert, Context at) {
    const std::vector<detail::Letter> typed = detail::letters_of(insert.text);
    std::vector<List<detail::Letter>::Entry> run;
    run.reserve(typed.size());
    for (const detail::Letter letter : typed) run.push_back({letter, at.time});
    letters.blocks.insert(letters.blocks.gap_at(insert.position), run);
  }

  void apply(text::Erase erase, Context) { letters.blocks.erase(erase.position, erase.count); }

  [[nodiscard]] std::string query(text::Read) const { return detail::text_of_letters(letters.query(list::Read{})); }

  static RgaText merge(const RgaText& ours, const RgaText& theirs) {
    return {List<detail::Letter>::merge({}, ours.letters, theirs.letters)};
  }

  [[nodiscard]] std::string show() const { return '"' + query(text::Read{}) + '"'; }
  bool operator==(const RgaText&) const = default;
};

}  // namespace mrdt
