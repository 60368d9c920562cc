#pragma once

#include "mrdt/detail/generate/generator.hpp"

namespace mrdt::detail {

/// Turns a history of peers into one of clients: what a fork or a merge would have moved goes by way of the server.
/// Further exchanges of any kind come in between, and in the end all clients get all events, if the steps allow.
History through_server(const History& of_peers, const Replicas& replicas, const Bounds& bounds, Random& random);

}  // namespace mrdt::detail
