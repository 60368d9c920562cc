#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <map>
#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/history/vocabulary.hpp"
#include "positions.hpp"

namespace mrdt::detail {

/// The update with two elements of one kind swapped, or null if it names no such two.
CallPtr reversed(const Call& update);

/// The updates that bring a fresh value, and so add to what a state holds.
std::vector<const Shape*> adding_updates(const Vocabulary& vocabulary);

/// A random part of the updates, some of them several times, to pick from. With all updates at once, a state seldom
/// grows large and two of a kind seldom meet. It is empty only if there is no update.
std::vector<const Shape*> some_updates(const Vocabulary& vocabulary, Random& random);

/// Draws the arguments of one history, in a style of its own: how small the colliding domains are, in which order
/// fresh values come, and how often values repeat or are extreme.
class ArgumentSource {
 public:
  ArgumentSource(Random& random, std::size_t length, bool distinct_values);

  /// From now on, colliding arguments have so many values.
  void keep_to_elements(std::size_t count) {
    domain_size_ = count;
    mixed_collides_ = true;
  }

  /// Null if an argument must be distinct and its domain has run out.
  CallPtr draw(const Shape& shape, Replica branch);
  /// Is told of each fork and merge.
  void follow(const Step& step) { positions_.follow(step); }

 private:
  enum class Order { ascending, descending, scrambled };

  CallPtr reversal_of_last(const Shape& shape);
  Value colliding(const Domain& domain);
  Value fresh(const Domain& domain);
  std::optional<Value> distinct(const Domain& domain);
  Value argument(const Domain& domain, bool is_update);

  Random& random_;
  bool distinct_values_;
  std::size_t length_;
  std::uint64_t salt_;
  std::size_t domain_size_;
  Order order_;
  std::size_t repeat_percent_;
  std::size_t extreme_percent_;
  bool mixed_collides_;
  PositionSource positions_;

  std::uint64_t fresh_drawn_ = 0;
  std::vector<std::pair<const Domain*, Value>> drawn_;
  std::set<Value> distinct_drawn_;
  std::map<const Shape*, CallPtr> last_with_two_elements_;
  std::vector<CallPtr> calls_without_arguments_;  // by shape
};

}  // namespace mrdt::detail
