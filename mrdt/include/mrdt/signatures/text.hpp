#pragma once

#include <cstddef>
#include <string>

#include "mrdt/signature.hpp"

/// Positions and counts are in *letters*: the Unicode code points of UTF-8 text.
namespace mrdt::text {

/// Past the end, it appends.
struct Insert {
  using Domains = mrdt::Domains<Position<2>, mrdt::detail::Typing>;
  std::size_t position;
  std::string text;
};

/// It stops at the end of the text.
struct Erase {
  using Domains = mrdt::Domains<Position<-2>, mrdt::detail::SmallCount>;
  std::size_t position;
  std::size_t count;
};

struct Read {};

using Signature = mrdt::Signature<Updates<Insert, Erase>, Queries<Read>>;

}  // namespace mrdt::text
