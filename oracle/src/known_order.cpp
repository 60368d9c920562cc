#include "mrdt/oracle/detail/known_order.hpp"

#include <algorithm>

namespace mrdt::oracle::detail {
namespace {

constexpr std::ptrdiff_t kElementsOfNewPart = 1024;

}  // namespace

std::pair<std::size_t, std::size_t> KnownOrder::Branch::find(std::size_t position) const {
  std::size_t part = recent_part;
  std::size_t start = recent_start;
  while (position < start) start -= parts[--part].size();
  for (; part + 1 < parts.size() && position >= start + parts[part].size(); ++part) start += parts[part].size();
  recent_part = part;
  recent_start = start;
  return {part, position - start};
}

KnownOrder::Id KnownOrder::Branch::at(std::size_t position) const {
  if (position >= size) return kNone;
  const auto [part, offset] = find(position);
  return parts[part][offset];
}

void KnownOrder::merge(Replica into, Replica from) {
  std::vector<Status>& ours = branches_[into].status;
  const std::vector<Status>& theirs = branches_[from].status;
  ours.resize(elements());
  std::transform(theirs.begin(), theirs.end(), ours.begin(), ours.begin(),
                 [](Status their, Status our) { return std::max(our, their); });
  branches_[into].is_known = false;
}

void KnownOrder::link(Id left, Id right) {
  if (left == kNone || right == kNone) return;
  followers_[left].push_back(right);
  ++leader_counts_[right];
}

KnownOrder::Neighbours KnownOrder::insert(Replica branch, std::size_t position) {
  Branch& own = branches_[branch];
  const auto id = static_cast<Id>(elements());
  followers_.emplace_back();
  leader_counts_.push_back(0);
  own.status.resize(elements());
  own.status[id] = Status::present;
  const Neighbours around{position == 0 ? kNone : own.at(position - 1), own.at(position)};
  link(around.first, id);
  link(id, around.second);

  const auto [index, offset] = own.find(position);
  Ids& part = own.parts[index];
  part.insert(part.begin() + static_cast<std::ptrdiff_t>(offset), id);
  ++own.size;
  if (std::ssize(part) >= 2 * kElementsOfNewPart) {
    Ids later(part.begin() + kElementsOfNewPart, part.end());
    part.resize(kElementsOfNewPart);
    own.parts.insert(own.parts.begin() + static_cast<std::ptrdiff_t>(index) + 1, std::move(later));
  }
  return around;
}

void KnownOrder::erase(Replica branch, std::size_t position) {
  Branch& own = branches_[branch];
  const auto [index, offset] = own.find(position);
  Ids& part = own.parts[index];
  own.status[part[offset]] = Status::erased;
  part.erase(part.begin() + static_cast<std::ptrdiff_t>(offset));
  --own.size;
}

std::vector<KnownOrder::Neighbours> KnownOrder::adopt(Replica branch, const Ids& read) {
  Branch& own = branches_[branch];
  own.parts.clear();
  own.recent_part = own.recent_start = 0;
  for (auto first = read.begin(); own.parts.empty() || first != read.end(); first += std::ssize(own.parts.back())) {
    own.parts.emplace_back(first, first + std::min(kElementsOfNewPart, read.end() - first));
  }
  own.size = read.size();
  own.is_known = true;

  std::vector<Neighbours> added;
  for (std::size_t i = 1; i < read.size(); ++i) {
    const Ids& known = followers_[read[i - 1]];
    if (std::find(known.rbegin(), known.rend(), read[i]) != known.rend()) continue;
    link(read[i - 1], read[i]);
    added.emplace_back(read[i - 1], read[i]);
  }
  return added;
}

KnownOrder::Ids KnownOrder::list(Replica branch) const {
  Ids all;
  for (const Ids& part : branches_[branch].parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

bool KnownOrder::has_cycle() const {
  std::vector<std::uint32_t> waiting_for = leader_counts_;
  Ids ordered;
  for (Id id = 0; id < elements(); ++id) {
    if (waiting_for[id] == 0) ordered.push_back(id);
  }
  for (std::size_t next = 0; next < ordered.size(); ++next) {
    for (const Id follower : followers_[ordered[next]]) {
      if (--waiting_for[follower] == 0) ordered.push_back(follower);
    }
  }
  return ordered.size() < elements();
}

KnownOrder::Ids KnownOrder::path(Id from, Id to) const {
  Ids reached_from(elements(), kNone);
  Ids queue{from};
  for (std::size_t next = 0; next < queue.size() && reached_from[to] == kNone; ++next) {
    for (const Id follower : followers_[queue[next]]) {
      if (follower == from || reached_from[follower] != kNone) continue;
      reached_from[follower] = queue[next];
      queue.push_back(follower);
    }
  }
  Ids ids;
  for (Id id = to; reached_from[to] != kNone && id != kNone; id = reached_from[id]) ids.push_back(id);
  std::reverse(ids.begin(), ids.end());
  return ids;
}

}  // namespace mrdt::oracle::detail
