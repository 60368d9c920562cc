#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "mrdt/oracle/events.hpp"

namespace mrdt::oracle::detail {

/// The code points of a text. A stray continuation byte goes with the bytes before it, up to four in all.
std::vector<std::string_view> code_points_of(std::string_view text);

/// Every letter that any branch has inserted, in one order, with the events that inserted and erased it. A version
/// *shows* a letter if it has the insert and none of the erases.
class Manuscript {
 public:
  struct Letter {
    std::string_view text;
    Time inserted_at;
    bool is_shown;
  };

  /// Puts the text directly after the letter that the event saw before `position`, or at the very start.
  void insert(Event event, std::size_t position, std::string_view text);
  /// Strikes out the letters that the event saw from `position` on.
  void erase(Event event, std::size_t position, std::size_t count);

  /// Visits the letters that these events inserted, in order.
  void for_each_letter(const Events& events, const std::function<void(const Letter&)>& visit) const;

 private:
  struct Written {
    Tick time;
    Replica replica;
    std::uint32_t last_strike;  // a place in `strikes_`, or 0
    std::uint32_t size;
    std::array<char, 4> bytes;
  };

  struct Strike {
    Tick time;
    Replica replica;
    std::uint32_t earlier;
  };

  /// How many letters of a page some edits show.
  struct Count {
    Cut edits;
    std::size_t shown = 0;
  };

  /// An edit can step over a page without reading it, if it sees all of the page's edits, or the same ones as its
  /// replica's last edit did.
  struct Page {
    std::vector<Written> letters;
    std::size_t unstruck = 0;
    Cut edits;
    mutable std::vector<Count> last_counts = {};  // by replica
  };

  struct Place {
    std::size_t page = 0;
    std::size_t offset = 0;
  };

  [[nodiscard]] bool shows(const Cut& cut, const Written& letter) const;
  [[nodiscard]] std::size_t shown_on(const Page& page, const Cut& cut, Replica asker) const;
  /// Directly after the first `count` letters that are shown, or after all of them if there are fewer.
  [[nodiscard]] Place after(std::size_t count, const Cut& cut, Replica asker) const;
  void split(std::size_t page);

  std::vector<Page> pages_;
  std::vector<Strike> strikes_;  // from place 1
};

}  // namespace mrdt::oracle::detail
