#pragma once

#include <string>

#include "mrdt/signature.hpp"

namespace cart {

struct Put {
  using Domains = mrdt::Domains<mrdt::Colliding, mrdt::Between<1, 9>>;
  std::string item;
  int count;
};

struct Drop {
  std::string item;
};

struct Count {
  std::string item;
};

using Signature = mrdt::Signature<mrdt::Updates<Put, Drop>, mrdt::Queries<Count>>;

}  // namespace cart
