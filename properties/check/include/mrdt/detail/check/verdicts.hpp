#pragma once

// What the command and the public functions ask for.

#include <string>
#include <string_view>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/run/audit.hpp"
#include "mrdt/detail/run/run_options.hpp"
#include "mrdt/detail/search/search_control.hpp"
#include "mrdt/report.hpp"
#include "mrdt/settings.hpp"

namespace mrdt::detail {

/// What the command or a test adds to the settings.
struct Supervision {
  Shard shard = {};
  /// Once this is true, the search stops and reports what it covered.
  const std::atomic<bool>* interrupted = nullptr;
  /// Called often, by one thread at a time.
  std::function<void(const Progress&)> progress = nullptr;
  /// Is set if an earlier attempt died. The check then reruns its last histories, and does not search the widest model.
  std::optional<Death> death = std::nullopt;
  /// A crash from before the check. It is reported if the search finds no failure.
  std::optional<Death> earlier_crash = std::nullopt;
  /// The settings' time counts from here.
  Clock::time_point start = Clock::now();
  /// RapidCheck, if it is to draw the random histories.
  std::optional<Sampler> sampler = std::nullopt;
  /// For the report.
  Notes notes = {};
};

/// Lets RapidCheck draw the random histories, and lays RC_PARAMS over the settings. Throws `Error` if it cannot be
/// read. It is part of `mrdt::rapidcheck`.
void sample_with_rapidcheck(Settings& settings, Supervision& supervision);

Report check(const Target& target, const Settings& settings, const Supervision& supervision = {});

/// Is told from time to time how far the work on a long history has come.
using ShowProgress = std::function<void(const std::string& text)>;

/// The file must lie within the model.
Report replay(const Target& target, const HistoryFile& file, Model model = Model::criss_cross,
              const ShowProgress& show = nullptr);
/// As `replay`, with the failure shrunk within the model.
Report replay_and_shrink(const Target& target, const HistoryFile& file, Model model = Model::criss_cross,
                         const std::function<bool()>& must_stop = nullptr, const ShowProgress& show = nullptr);

/// Parses a history for the target, and refuses one that names another specification.
HistoryFile parse_for(const Target& target, const Source& source);
Report replay_text(const Target& target, std::string_view text);
Report shrink_text(const Target& target, std::string_view text);

struct Expectation {
  std::string text;
  std::vector<std::string> corrections;  // `FILE:LINE: ...` for each stated answer that was wrong
};

/// The source with the specification's answers filled in, and its comments and layout kept. It may have the steps of
/// `replicas`.
Expectation expect(const Specification& spec, const Source& source, const Replicas& replicas = {});

}  // namespace mrdt::detail
