#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "mrdt/oracle/events.hpp"

namespace mrdt::oracle::detail {

/// The code points of a text. A stray continuation byte goes with the bytes before it, up to four in all.
std::vector<std::string_view> code_points_of(std::string_view text);

/// Every letter that any branch has inserted, in one order, with the events that inserted and erased it. A version
/// *shows* a letter if it has the insert and none of the erases. The events must come in the order of their times.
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
  struct Edit {
    Tick time;
    Replica replica;
  };

  struct Written {
    Edit insert;
    std::uint32_t last_strike;  // a place in `strikes_`, or 0
    std::uint32_t size;
    std::array<char, 4> bytes;
  };

  struct Strike {
    Edit erase;
    std::uint32_t earlier;
  };

  /// How many letters of a section a replica showed when it last asked. `progress` measures how many of the section's
  /// late edits the replica had seen. A replica only ever sees more, so the same progress means the same edits.
  struct Count {
    Replica asker;
    EarlyEvents early;
    std::uint64_t progress;
    std::size_t shown;
  };

  /// A stretch of the manuscript: a page of letters, or else a run of smaller sections. An edit can step over a section
  /// without reading it, if it sees all of the section's edits, or the same ones as its replica's last edit did.
  struct Section {
    /// Places in `letters_`. An insert moves these, so they are kept small.
    std::vector<std::uint32_t> letters = {};
    std::vector<Section> parts = {};
    std::size_t unstruck = 0;
    /// Of each replica that has edited here, the latest edit. The whole manuscript is never stepped over, and has none.
    std::vector<Edit> latest_edits = {};
    mutable std::vector<Count> last_counts = {};

    void note(Edit edit);
  };

  /// An edit, with the events that it sees.
  struct Editor {
    Edit edit;
    const Cut& seen;
    /// Whether it is known to see every edit of the section that it has reached, and so of the parts of that section.
    bool sees_all = false;

    [[nodiscard]] Editor entering(const Section& section) const;
  };

  [[nodiscard]] bool shows(const Cut& cut, const Written& letter) const;
  [[nodiscard]] std::size_t shown_in(const Section& section, const Editor& editor) const;
  void insert_in(Section& section, const Editor& editor, std::size_t position, std::span<const std::uint32_t> run);
  /// Lowers `count` by the letters that it strikes out.
  void erase_in(Section& section, const Editor& editor, std::size_t position, std::size_t& count);
  /// Replaces this part by smaller ones, if it has grown too large.
  void divide(Section& section, std::size_t part) const;
  void sum_up(Section& section) const;
  void visit_letters(const Section& section, const Cut& cut, const std::function<void(const Letter&)>& visit) const;

  Section whole_;
  std::vector<Written> letters_;  // as they were inserted
  std::vector<Strike> strikes_;   // from place 1
};

}  // namespace mrdt::oracle::detail
