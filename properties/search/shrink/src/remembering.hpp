#pragma once

#include "mrdt/detail/binding/subject.hpp"

namespace mrdt::detail {

/// The same subject, but it gets each distinct call only once. Short histories that differ by one edit share most of
/// their calls, so this makes an adapter several times as quick to try them. A wrong key or a hidden global can mislead
/// it, so a failure must be run again on the subject itself.
Subject remembering(const Subject& subject);

}  // namespace mrdt::detail
