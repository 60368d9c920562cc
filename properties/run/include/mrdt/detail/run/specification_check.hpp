#pragma once

// The parts of `spec` that are also used outside an inspection.

#include "mrdt/detail/run/judge.hpp"

namespace mrdt::detail {

/// True without a specification. If the answer is not the specification's one right answer, `right` gets that.
bool spec_allows(const Target& target, const Question& question, const Value& answer, std::optional<Value>& right);

/// Checks the answer of the call in focus. `stated` is the history's own answer, or null.
bool accepts_answer(Judge& judge, const Value& actual, const oracle::Events& events, const Value* stated = nullptr);

}  // namespace mrdt::detail
