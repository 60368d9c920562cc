#pragma once

#include "mrdt/signature.hpp"

namespace mrdt::flag {

struct Enable {};
struct Disable {};
struct Read {};

using Signature = mrdt::Signature<Updates<Enable, Disable>, Queries<Read>>;

}  // namespace mrdt::flag
