#pragma once

#include <optional>
#include <string>

#include "mrdt/context.hpp"
#include "mrdt/oracle/detail/table.hpp"
#include "mrdt/value.hpp"

namespace mrdt::oracle::detail {

/// A specification that judges an answer by the earlier ones too. It follows one history, and is shown what versions
/// answer to the signature's first query: each merged one at least.
class Monitor {
 public:
  virtual ~Monitor() = default;

  virtual void fork(Replica source) = 0;
  virtual void merge(Replica into, Replica from) = 0;
  virtual void update(Replica branch, Tag type, const void* operation) = 0;
  /// Why the answer is not allowed, if it is not.
  virtual std::optional<std::string> objection(Replica branch, const Value& answer) = 0;
  /// Whether it has stopped judging this history, since that would take too long.
  [[nodiscard]] virtual bool gave_up() const { return false; }
};

}  // namespace mrdt::oracle::detail
