#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history_file.hpp"

namespace mrdt::detail {

/// A history with all that happened in it, for a report to draw. Its texts are printable, but not yet escaped.
struct Story {
  /// A place in `scenes`.
  using Index = std::size_t;

  struct Answer {
    std::string call;
    std::string actual;
    /// Empty unless the right answer is known, and is another one.
    std::string expected = {};
    bool is_wrong = false;
  };

  /// The start, or a line of the history.
  struct Scene : Move {
    /// 0 for the start, and for a call that only observes.
    std::size_t number = 0;
    std::string text = {};
    std::string state = {};
    /// What the line's own call gave, or how it crashed.
    std::string outcome = {};

    /// The scenes that had the heads it starts from: the branch's own, and the source's or the received update's.
    std::vector<Index> parents = {};
    /// For a merge that was not skipped. Several scenes make a virtual base.
    std::vector<Index> bases = {};
    std::string base_name = {};
    std::string base_state = {};
    bool is_nested = true;
    bool base_is_wrong = false;

    std::vector<Index> events = {};
    /// For an update: the events that it sees directly, and not only through another event.
    std::vector<Index> sees = {};
    std::vector<Answer> answers = {};
    bool is_wrong = false;
    /// A refused update, or a conflict.
    bool is_declined = false;
    bool is_fast_forward = false;
    /// The branch lacks an update that one of its updates sees, so it was asked nothing.
    bool has_gap = false;
    /// The server's part in the exchange of the scene before. It has the same number, and the last lane.
    bool is_server = false;
    /// For an exchange: which way events move, and the server's state before it, if that can be shown.
    bool sends = false;
    bool fetches = false;
    std::string server_state = {};

    [[nodiscard]] bool is_event() const { return makes_event() && number > 0 && !is_declined; }
  };

  /// The first scene is the start. A long history has no scenes for its first `left_out` lines.
  std::vector<Scene> scenes;
  std::size_t left_out = 0;
  bool has_base = true;
  /// With a server, that comes last.
  std::vector<std::string> branch_names;
  /// Why the last answer was wrong, if the specification says.
  std::string reason;
  bool has_server = false;

  [[nodiscard]] std::optional<Index> first_wrong() const;
  /// `start`, or `step 3`.
  [[nodiscard]] std::string name(Index scene) const;
};

/// Runs the subject again. The first `length` forks, updates and merges count, and the rest only observe.
Story story_of(const Target& target, const HistoryFile& file, std::size_t length, std::size_t most_scenes);

/// `step 2`, `steps 2 and 3`, or `no step`.
std::string steps_named(const std::vector<std::size_t>& numbers, std::size_t most = 8);
/// The branch graph, with each step's state and base.
std::string story_table(const Story& story);
/// The states around the first one that is wrong, or nothing if it is not known which that is. Of two versions that
/// disagree, either may be the wrong one.
std::string first_wrong_text(const Story& story, bool only_disagrees);

}  // namespace mrdt::detail
