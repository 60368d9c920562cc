#pragma once

#include <cstddef>
#include <vector>

#include "mrdt/detail/binding/target.hpp"
#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

/// The requests that the steps of some histories make, and what the subject replied. No two states in it have one id.
class Transcript {
 public:
  /// The request for the initial state, or the last one of a step. A merge may follow others that make its base.
  struct Entry {
    Step step;
    std::size_t request = 0;
    Value answer = {};
    /// The update was refused, or the merge was a conflict.
    bool is_declined = false;
    bool breaks_invariant = false;
  };

  /// With `reads_each_version`, every new version is asked the queries that take no arguments. A search asks them too,
  /// and a fault in a live object's cache may need that.
  Transcript(const Target& target, bool fast_forward, bool reads_each_version)
      : target_(target), fast_forward_(fast_forward), reads_each_version_(reads_each_version) {}

  /// Adds a run from a new initial state. If it throws `Crash`, the last request is the one that crashed.
  std::vector<Entry> run(const History& history);

  [[nodiscard]] const Value::Array& requests() const { return requests_; }

 private:
  class Writer;

  Target target_;
  bool fast_forward_;
  bool reads_each_version_;
  Value::Array requests_;
  Slot next_id_ = 0;
};

}  // namespace mrdt::detail
