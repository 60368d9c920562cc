#pragma once

#include "mrdt/signature.hpp"

namespace mrdt::counter {

struct Inc {};
struct Dec {};
struct Read {};

using Signature = mrdt::Signature<Updates<Inc>, Queries<Read>>;
using PnSignature = mrdt::Signature<Updates<Inc, Dec>, Queries<Read>>;

}  // namespace mrdt::counter
