#pragma once

#include <string>

#include "mrdt/detail/history/domain.hpp"

namespace mrdt::detail {

/// Reads one domain of a reply to `init`. `place` says where it stands. Throws `Unusable`, which names that place.
/// An integer that is `"fresh"` never repeats in an update, but a query may ask about any.
DomainPtr declared_domain(const Value& json, bool is_update, const std::string& place);

}  // namespace mrdt::detail
