#pragma once

#include <string>

#include "mrdt/oracle/detail/fold.hpp"
#include "mrdt/oracle/detail/manuscript.hpp"
#include "mrdt/oracle/detail/text_monitor.hpp"
#include "mrdt/signatures/text.hpp"

namespace mrdt::oracle {

/// RGA's order, letter by letter. Take the edits by time: an insert goes directly after the letter that it saw on its
/// left, and an erase strikes out the letters that it saw. The text is the letters that no erase struck out.
struct Text : detail::BuiltIn<Text> {
  using Signature = text::Signature;
  using Letter = detail::Manuscript::Letter;
  static constexpr auto name = "text";
  static constexpr bool orders_by_time = true;

  static std::string answer(text::Read, const Events& events) {
    std::string text;
    for_each_letter(events, [&](const Letter& letter) {
      if (letter.is_shown) text += letter.text;
    });
    return text;
  }

  /// The erased ones too.
  static void for_each_letter(const Events& events, const std::function<void(const Letter&)>& visit) {
    detail::Fold<Edits, text::Insert, text::Erase>::over(events).manuscript.for_each_letter(events, visit);
  }

 private:
  struct Edits {
    detail::Manuscript manuscript;

    void take(EventOf<text::Insert> insert) { manuscript.insert(insert, insert->position, insert->text); }
    void take(EventOf<text::Erase> erase) { manuscript.erase(erase, erase->position, erase->count); }
  };
};

/// `ListOrder`, letter by letter, so any way of breaking ties passes. Letters may repeat.
struct TextOrder : detail::BuiltIn<TextOrder> {
  using Signature = text::Signature;
  using Monitor = detail::TextMonitor;
  static constexpr auto name = "text-order";
};

}  // namespace mrdt::oracle
