#pragma once

// Every verdict assumes that states are values. A state that changes after it was stored makes a sound merge look
// faulty, and may hide a faulty one.

#include <optional>
#include <string>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/generate/generator.hpp"

namespace mrdt::detail {

/// The subject is nondeterministic, or else it changes its inputs.
struct Misbehaviour {
  bool is_nondeterministic;
  std::string text;
};

/// How the subject crashed, and the history that each thread was running.
struct Death {
  std::string cause;
  std::vector<History> histories;
  /// The closure engine was running, so those histories only try to make the fatal call.
  bool was_in_closure = false;
};

/// Runs the start of the history, and asks every version again after each step. A crash is no finding here.
std::optional<Misbehaviour> audit(const Target& target, const History& history, bool fast_forward,
                                  std::optional<Death>* crashed = nullptr);

}  // namespace mrdt::detail
