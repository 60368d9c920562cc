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

/// Runs the start of each history, and asks every version again after each step.
std::optional<Misbehaviour> audit(const Target& target, const std::vector<History>& histories, bool fast_forward);
/// Audits a few short random histories.
std::optional<Misbehaviour> audit(const Target& target, Bounds bounds);

}  // namespace mrdt::detail
