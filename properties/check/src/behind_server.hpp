#pragma once

#include "model_search.hpp"

namespace mrdt::detail {

/// For a three-way merge that has failed between peers: tries it briefly behind a server, and gives a note if nothing
/// fails there. Nothing that happens here may change the verdict.
Notes note_on_server(const ModelSearch& search, const Failure& failure);

}  // namespace mrdt::detail
