#include "mrdt/detail/check/surviving.hpp"

#include <cstdlib>

#include "mrdt/detail/check/child.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "process/watched.hpp"
#include "validate.hpp"

namespace mrdt::detail {
namespace {

bool stays_in_process() {
  const char* wish = std::getenv("MRDT_IN_PROCESS");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  return wish != nullptr && std::string_view(wish) == "1";
}

/// Runs the work in a child process, and throws its errors again here. The child marks its text with R or E.
Ending attempt(const std::function<std::string()>& work, const ChildOptions& options) {
  const auto lettered = [&]() -> std::string {
    try {
      return 'R' + work();
    } catch (const std::bad_alloc&) {
      return "Eout of memory";
    } catch (const std::exception& exception) {
      return std::string("E") + exception.what();
    }
  };
  Ending ending = run_watched(lettered, options);
  if (ending.result && ending.result->starts_with('E')) throw Error(ending.result->substr(1));
  if (ending.result) ending.result->erase(0, 1);
  if (ending.hung) ending.crash.what = hang_text(options.call_timeout.count());
  return ending;
}

bool was_in_closure(const Ending& ending) {
  return std::any_of(ending.trails.begin(), ending.trails.end(),
                     [](const Trail& trail) { return trail.is_in_closure; });
}

std::string survive(const ChildOptions& options, const std::function<std::string()>& work,
                    const std::function<std::string(const Ending& first)>& investigate) {
  if (stays_in_process()) return work();
  Ending first = attempt(work, options);
  if (!first.result && was_in_closure(first)) {
    // It dies at the same call again, and this time each call has a history.
    first = attempt(
        [&] {
          Trail::wants_closure_histories = true;
          return work();
        },
        options);
  }
  if (!first.result && std::any_of(first.trails.begin(), first.trails.end(), std::mem_fn(&Trail::is_in_trial))) {
    const std::string death = first.crash.what;
    first = attempt(
        [&] {
          Trail::death_in_trial = death;
          return work();
        },
        options);
  }
  if (first.result) return *first.result;
  const Ending second = attempt(
      [&] {
        start_scouting(options.call_timeout, first.hung);
        return investigate(first);
      },
      {options.call_timeout});
  if (second.result) return *second.result;
  throw Inconclusive(
      "the subject's process " + first.crash.what +
      ", and then so did the one that looked for the cause, although each of its runs had "
      "survived a trial. The subject is nondeterministic or overwrites memory: build it with -fsanitize=address.");
}

/// The child has written the report's answers with a stack like ours, so any depth will do.
Report report_in(const std::string& json) { return report_from(parse_json(json, nullptr, SIZE_MAX).value()); }

}  // namespace

Report surviving_check(const Target& target, const Settings& settings, const Supervised& supervised) {
  validate(settings, {});
  const Clock::time_point start = Clock::now();
  const auto search = [&](const std::optional<Death>& death) {
    return supervised([&](Supervision supervision) {
             supervision.death = death;
             supervision.start = std::min(supervision.start, start);
             return check(target, settings, supervision);
           })
        .json();
  };
  return report_in(survive(
      {std::chrono::duration<double>(settings.call_timeout), settings.jobs}, [&] { return search(std::nullopt); },
      [&](const Ending& first) {
        Death death{first.crash.what, {}, was_in_closure(first)};
        for (const Trail& trail : first.trails) {
          if (trail.calls > 0) death.histories.push_back(trail.read(target.vocabulary()));
        }
        return search(death);
      }));
}

std::string surviving_text(double call_timeout, const std::function<std::string()>& work) {
  return survive({std::chrono::duration<double>(call_timeout)}, work, [&](const Ending& /*first*/) { return work(); });
}

Report surviving_report(double call_timeout, const std::function<Report()>& work) {
  return report_in(survive(
      {std::chrono::duration<double>(call_timeout)}, [&] { return work().json(); },
      [&](const Ending& first) {
        const Report report = work();
        if (!report.holds()) return report.json();
        throw Inconclusive("the subject's process " + first.crash.what +
                           ", but not when the same history ran again, so it is nondeterministic");
      }));
}

}  // namespace mrdt::detail
