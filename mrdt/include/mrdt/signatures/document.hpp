#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mrdt/signature.hpp"

namespace mrdt::document {

/// One or more keys, from the outermost. An update with an empty path does nothing.
using Path = std::vector<std::string>;

/// A value, or else an object. As an answer, it is compared as that JSON.
template <class V>
struct Json {
  using LeafOrMembers = void;

  std::optional<V> leaf = std::nullopt;
  std::map<std::string, Json> members = {};
};

template <class V>
struct Put {
  using Domains = mrdt::Domains<mrdt::detail::Keys, Fresh>;
  Path path;
  V value;
};

struct Remove {
  using Domains = mrdt::Domains<mrdt::detail::Keys>;
  Path path;
};

struct Read {};

template <class V>
using Signature = mrdt::Signature<Updates<Put<V>, Remove>, Queries<Read>>;

}  // namespace mrdt::document
