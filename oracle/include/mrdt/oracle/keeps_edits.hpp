#pragma once

#include "mrdt/oracle/detail/specification.hpp"

namespace mrdt::oracle {

/// A specification for any type that has a query: what every serial order of a version's events agrees on, the version
/// must show. It needs nothing from the author, since it runs those orders on the type itself.
struct KeepsEdits : detail::ForAnyType {
  static constexpr auto name = "keeps-edits";
};

/// No specification. Unlike leaving it out, this also stops a check from trying `KeepsEdits` for a note.
struct None : detail::ForAnyType {
  static constexpr auto name = "none";
};

}  // namespace mrdt::oracle
