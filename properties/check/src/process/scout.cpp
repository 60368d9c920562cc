#include <optional>

#include "mrdt/detail/check/child.hpp"
#include "mrdt/detail/history/text.hpp"
#include "process/watched.hpp"

namespace mrdt::detail {
namespace {

using namespace std::chrono_literals;

struct ScoutSettings {
  std::chrono::duration<double> call_timeout;
  /// After one hang, only a patient run waits for the whole timeout. Shrinking would otherwise wait again and again.
  bool has_hung;
  Crash fate = {};
};

std::optional<ScoutSettings> scouting;

void run_in_child(const std::function<void()>& run, bool is_patient) {
  Trail& trail = *Trail::current;
  trail.doomed_call = Trail::kNever;
  const auto timeout = scouting->has_hung && !is_patient
                           ? std::min<std::chrono::duration<double>>(100ms, scouting->call_timeout)
                           : scouting->call_timeout;
  const auto try_out = [&] {
    Scouting::scout = nullptr;
    try {
      run();
    } catch (...) {
      return std::string("it throws, and will again in the parent");
    }
    return std::string();
  };
  Ending ending = run_watched(try_out, {.call_timeout = timeout, .is_quiet = true});
  if (ending.result) return;
  if (!ending.fatal_call) {
    throw Error("the process " + ending.crash.what +
                " outside any call of the subject: look at the specification, and for memory "
                "that the subject overwrites\n" +
                quoted_lines(ending.crash.log));
  }
  if (ending.hung) ending.crash.what = hang_text(scouting->call_timeout.count());
  ending.crash.hung = ending.hung;
  scouting->has_hung |= ending.hung;
  scouting->fate = ending.crash;
  trail.fate = &scouting->fate;
  trail.doomed_call = trail.calls + *ending.fatal_call;
}

}  // namespace

void start_scouting(std::chrono::duration<double> call_timeout, bool has_hung) {
  scouting = {call_timeout, has_hung};
  Scouting::scout = run_in_child;
}

}  // namespace mrdt::detail
