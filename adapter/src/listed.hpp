#pragma once

#include <vector>

#include "protocol.hpp"

namespace mrdt::detail {

/// The operations that a reply to `init` lists. Throws `Unusable` if it lists none, or lists them badly.
std::vector<Shape> listed_shapes(const Reply& greeting);
/// The vocabulary with the replicas that a reply to `init` declares. Throws `Unusable` if it declares them badly.
Vocabulary with_declared_replicas(const Vocabulary& operations, const Reply& greeting);

/// Whether the reply says that the answer of this operation is a set.
bool is_listed_as_unordered(const Shape& shape, const Reply& greeting);
/// What the reply lists in vain, if these operations are run against this specification, which may be null.
Notes notes_on_lists(const Reply& greeting, const Specification* spec, const Vocabulary& vocabulary);

}  // namespace mrdt::detail
