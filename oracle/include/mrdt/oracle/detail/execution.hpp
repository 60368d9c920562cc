#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "mrdt/oracle/events.hpp"

namespace mrdt::oracle::detail {

/// Every event of a history, and the paper's operations on abstract states. Each `Events` is a view of it.
class Execution {
 public:
  Execution() = default;
  Execution(const Execution&) = delete;
  Execution& operator=(const Execution&) = delete;

  [[nodiscard]] Events initial() const { return {table_, {}}; }
  /// The cut's events need not have happened yet, as long as they have when the view is used.
  [[nodiscard]] Events view(const Cut& cut) const { return {table_, cut}; }
  /// The time of the latest event.
  [[nodiscard]] Time now() const { return static_cast<Time>(records_.size()); }

  void reserve(std::size_t events) { records_.reserve(events); }

  /// do#: adds an event, with the next time, that sees `seen`. That must hold all earlier events of the replica. A
  /// `clock` of 0 stands for that time.
  Events perform(const Events& seen, Replica replica, Tag type, std::shared_ptr<const void> update, Value answer,
                 Time clock = 0);

  template <class Update>
  Events perform(const Events& seen, Replica replica, Update update, Value answer = {}) {
    return perform(seen, replica, tag_of<Update>(), std::make_shared<Update>(std::move(update)), std::move(answer));
  }

  /// merge#: the union.
  static Events merge(Events ours, const Events& theirs);
  /// lca#: the intersection.
  static Events lca(Events ours, const Events& theirs);

  /// Equal exactly when the events are the same.
  static const Cut& identity(const Events& events) { return events.cut_; }

  /// Takes back the events after this time. Views that held them must not be used again.
  void rewind(Time time);

 private:
  std::vector<StoredEvent> records_;
  Table table_{records_};
};

}  // namespace mrdt::oracle::detail
