#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::oracle::detail {

Events Execution::perform(const Events& seen, Replica replica, Tag type, std::shared_ptr<const void> update,
                          Value answer, Time clock) {
  records_.push_back({replica, seen.cut_, std::move(answer), clock == 0 ? now() + 1 : clock});
  const auto time = static_cast<Tick>(records_.size());
  table_.push({time, replica, type, std::move(update)});
  Events after = seen;
  after.cut_.add(replica, time);
  return after;
}

Events Execution::merge(Events ours, const Events& theirs) {
  ours.cut_.unite(theirs.cut_);
  return ours;
}

Events Execution::lca(Events ours, const Events& theirs) {
  ours.cut_.intersect(theirs.cut_);
  return ours;
}

void Execution::rewind(Time time) {
  while (now() > time) {
    table_.pop(table_.entries().back());
    records_.pop_back();
  }
}

}  // namespace mrdt::oracle::detail
