#include "mrdt/oracle/detail/table.hpp"

namespace mrdt::oracle::detail {

bool Chains::meets(const Cut& cut) const {
  for (Replica replica = 0; replica < by_replica_.size(); ++replica) {
    const std::vector<Link>& chain = by_replica_[replica];
    if (!chain.empty() && chain.front().time <= cut.latest(replica)) return true;
  }
  return false;
}

void Chains::push(const Entry& entry) {
  if (entry.replica >= by_replica_.size()) by_replica_.resize(entry.replica + 1);
  by_replica_[entry.replica].push_back({entry.time, entry.operation.get()});
  ++size_;
}

void Chains::pop(const Entry& entry) {
  by_replica_[entry.replica].pop_back();
  --size_;
}

bool Table::meets(const Cut& cut) const {
  return std::any_of(by_type_.begin(), by_type_.end(), [&](const auto& type) { return type.second->meets(cut); });
}

const Chains* Table::of_type(Tag type) const {
  for (const auto& [known, chains] : by_type_) {
    if (known == type) return chains.get();
  }
  return nullptr;
}

Chains& Table::chains_for(Tag type) {
  for (const auto& [known, chains] : by_type_) {
    if (known == type) return *chains;
  }
  return *by_type_.emplace_back(type, std::make_unique<Chains>()).second;
}

void Table::push(Entry entry) {
  chains_for(entry.type).push(entry);
  entries_.push_back(std::move(entry));
}

void Table::pop(const Entry& entry) {
  for (const auto& [tag, index] : indexes_) index->forget(entries_.size() - 1, entry);
  chains_for(entries_.back().type).pop(entry);
  entries_.pop_back();
}

}  // namespace mrdt::oracle::detail
