#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/oracle/detail/known_order.hpp"
#include "mrdt/oracle/detail/monitor.hpp"

namespace mrdt::oracle::detail {

/// Judges the reads of a text as `ListMonitor` does those of a list. But if two branches type the same letter at one
/// place, a read does not say which is which. So it guesses, and tries the other guesses before it objects.
class TextMonitor final : public Monitor {
 public:
  void fork(Replica source) override { take({Act::Kind::fork, source}); }
  void merge(Replica into, Replica from) override { take({Act::Kind::merge, into, from}); }
  void update(Replica branch, Tag type, const void* operation) override;
  std::optional<std::string> objection(Replica branch, const Value& answer) override;
  [[nodiscard]] bool gave_up() const override { return gave_up_; }

 private:
  /// Each letter is the number of its code point's bytes.
  using Letters = std::vector<std::uint32_t>;

  struct Act {
    enum class Kind : std::uint8_t { fork, merge, insert, erase, read };

    Kind kind = Kind::fork;
    Replica branch = 0;
    Replica source = 0;
    std::size_t position = 0;
    std::size_t count = 0;
    /// For the first read after a merge: its letters, which way to match them is guessed, and whether there is a next.
    Letters read = {};
    std::size_t guess = 0;
    bool has_next_guess = false;
  };

  /// Gives false for a read that its guess does not explain.
  bool take(Act act);
  bool perform(Act& act);
  bool explains_by_other_guesses();
  [[nodiscard]] std::string why_not(Replica branch, const Letters& read) const;

  KnownOrder order_;
  Letters letters_;  // by element
  /// The order before the first read that had several guesses, and all that has happened from there on.
  KnownOrder order_before_guesses_;
  std::vector<Act> acts_since_guess_;
  std::size_t letters_kept_ = 0;
  bool has_dropped_guesses_ = false;
  std::int64_t effort_left_ = 2'000'000;
  bool gave_up_ = false;
};

}  // namespace mrdt::oracle::detail
