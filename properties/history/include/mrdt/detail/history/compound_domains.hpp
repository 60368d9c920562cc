#pragma once

// Domains that are made of others, of a list of values, or of what a state offers.

#include <string>
#include <vector>

#include "mrdt/detail/history/domain.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMostListElements = 64;

struct ListForm {
  enum class Kind {
    sequence,
    set,     ///< sorted, without repeats
    map,     ///< pairs of a key and a value, sorted and without repeats by the key
    object,  ///< a map with strings for keys, which is written as a JSON object
  };

  Kind kind = Kind::sequence;
  /// The sizes that a search draws. A C++ container may have any size in a history file.
  std::size_t smallest = 0;
  std::size_t largest = 4;
  bool is_path = false;
};

DomainPtr list_domain(DomainPtr element, const ListForm& form);
/// An object with these names, or an array if there are none.
DomainPtr record_domain(std::vector<DomainPtr> fields, std::vector<std::string> names = {});
/// Null, or a value of the domain.
DomainPtr optional_domain(DomainPtr value);
/// One alternative, with its name around it: `{"Circle": [1]}`.
DomainPtr variant_domain(std::vector<DomainPtr> alternatives, std::vector<std::string> names);

/// The first values are the simplest.
DomainPtr one_of_domain(std::vector<Value> values);
DomainPtr between_domain(IntegerRange range);

/// A `node` is the first of a pair in the answer, and the root is 0.
enum class Offered { element, index, gap, range, node, node_or_root };

/// What the answer of the query offers. If `field` is given, it says which values the C++ field can hold.
DomainPtr offered_domain(Offered what, std::vector<Value> query, DomainPtr field = nullptr);

}  // namespace mrdt::detail
