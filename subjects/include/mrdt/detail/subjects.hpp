#pragma once

#include "mrdt/detail/binding/catalogue.hpp"

namespace mrdt::detail {

/// The reference types, the published designs and the fault zoo.
Catalogue built_in_catalogue();

}  // namespace mrdt::detail
