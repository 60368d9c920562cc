#include "mrdt/oracle/detail/table.hpp"

namespace mrdt::oracle::detail {

bool Chains::meets(const Cut& cut) const {
  if ((early_ & cut.early()) != 0) return true;
  for (Replica replica = 0; replica < late_.size(); ++replica) {
    const std::vector<Link>& chain = late_[replica];
    if (!chain.empty() && chain.front().time <= cut.latest_late(replica)) return true;
  }
  return false;
}

void Chains::push(const Entry& entry) {
  if (entry.time <= kLastEarlyTime) {
    early_ |= early_event(entry.time);
    return;
  }
  if (entry.replica >= late_.size()) late_.resize(entry.replica + 1);
  late_[entry.replica].push_back({entry.time, entry.operation.get()});
  ++late_count_;
}

void Chains::pop(const Entry& entry) {
  if (entry.time <= kLastEarlyTime) {
    early_ &= ~early_event(entry.time);
    return;
  }
  late_[entry.replica].pop_back();
  --late_count_;
}

bool Table::meets(const Cut& cut) const {
  return std::any_of(by_type_.begin(), by_type_.end(), [&](const auto& type) { return type.second->meets(cut); });
}

Chains& Table::chains_for(Tag type) {
  for (const auto& [known, chains] : by_type_) {
    if (known == type) return *chains;
  }
  return *by_type_.emplace_back(type, std::make_unique<Chains>()).second;
}

void Table::push(Entry entry) {
  chains_for(entry.type).push(entry);
  if (entry.time <= kLastEarlyTime) {
    if (entry.time > early_operations_.size()) early_operations_.resize(entry.time);
    early_operations_[entry.time - 1] = entry.operation.get();
  }
  entries_.push_back(std::move(entry));
}

void Table::pop(const Entry& entry) {
  for (const auto& [tag, index] : indexes_) index->forget(entries_.size() - 1, entry);
  chains_for(entries_.back().type).pop(entry);
  entries_.pop_back();
}

}  // namespace mrdt::oracle::detail
