#include "mrdt/detail/generate/exchanges.hpp"

#include <algorithm>
#include <functional>

namespace mrdt::detail {
namespace {

/// Each history has its own mix. It takes every exchange to succeed, which only decides where further ones are added.
class Relay {
 public:
  Relay(const Replicas& replicas, const Bounds& bounds, Random& random)
      : replicas_(replicas),
        random_(random),
        full_sync_(replicas.full_sync()),
        most_steps_(bounds.steps),
        most_clients_(bounds.branches),
        full_sync_percent_(random.one_of({0, 50, 100})),
        stray_percent_(random.percent(bounds.family->percent_with_replica_steps) ? random.one_of({0, 15, 40, 60}) : 0) {
  }

  History relay(const History& of_peers) && {
    clients_.resize(branches_of(of_peers));
    // Without a specification, a fault shows only between clients with the same events. So the end gets room.
    const std::size_t for_end = std::min(2 * clients_.size() * full_sync_.size(), most_steps_ / 3);
    for (const Step& step : of_peers) {
      if (steps_ + for_end >= most_steps_) break;
      take(step);
      if (step.counts()) add_stray_exchanges(step.branch);
    }
    if (clients_.size() == 1 && most_clients_ > 1) clients_.emplace_back();
    const std::size_t first = random_.below(clients_.size());
    for (std::size_t turn = 0; turn < 2 * clients_.size(); ++turn) {
      const auto client = static_cast<Replica>((first + turn) % clients_.size());
      if (clients_[client].has_news || clients_[client].server_version != server_version_) sync_fully(client);
    }
    return std::move(history_);
  }

 private:
  struct Client {
    bool has_news = false;
    /// The last one that it has fetched.
    std::size_t server_version = 0;
  };

  void take(const Step& step) {
    if (!step.has_source()) {
      clients_[step.branch].has_news |= step.makes_event();
      return add(step);
    }
    if (clients_[step.source].has_news) exchange_that(&Way::sends, step.source);
    if (step.merges() || server_version_ > 0) exchange_that(&Way::fetches, step.branch);
  }

  void add(const Step& step) {
    if (steps_ == most_steps_) return;
    steps_ += static_cast<std::size_t>(step.counts());
    history_.push_back(step);
  }

  void exchange(Replica number, const Way& way) {
    add(Step::exchange(number, way));
    Client& client = clients_[number];
    if (way.sends() && std::exchange(client.has_news, false)) ++server_version_;
    if (way.fetches()) client.server_version = server_version_;
  }

  void sync_fully(Replica client) {
    for (const Way* way : full_sync_) exchange(client, *way);
  }

  void exchange_that(bool (Way::*moves_events)() const, Replica client) {
    if (random_.percent(full_sync_percent_)) return sync_fully(client);
    const Way* way = &random_.pick(replicas_.syncs);
    while (!std::invoke(moves_events, way)) way = &random_.pick(replicas_.syncs);
    exchange(client, *way);
  }

  /// These make retries, and leave edits in flight.
  void add_stray_exchanges(Replica latest) {
    while (random_.percent(stray_percent_)) {
      const Replica client = random_.percent(70) ? latest : static_cast<Replica>(random_.below(clients_.size()));
      exchange(client, random_.pick(replicas_.syncs));
    }
  }

  const Replicas& replicas_;
  Random& random_;
  std::vector<const Way*> full_sync_;
  std::size_t most_steps_;
  std::size_t most_clients_;
  std::size_t full_sync_percent_;
  std::size_t stray_percent_;
  std::vector<Client> clients_;
  std::size_t server_version_ = 0;
  History history_;
  std::size_t steps_ = 0;
};

}  // namespace

History through_server(const History& of_peers, const Replicas& replicas, const Bounds& bounds, Random& random) {
  History history = Relay(replicas, bounds, random).relay(of_peers);
  if (history.empty()) history.push_back(step_without_event(replicas));
  return history;
}

}  // namespace mrdt::detail
