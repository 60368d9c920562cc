#include "transcript.hpp"

#include <map>

#include "mrdt/detail/json.hpp"
#include "mrdt/detail/run/branches.hpp"
#include "protocol.hpp"

namespace mrdt::detail {

/// Writes each call down, and hands it on to the subject's own states.
class Transcript::Writer final : public States {
 public:
  explicit Writer(Transcript& transcript)
      : transcript_(transcript), real_(transcript.target_.subject->start(Purpose::plain)) {}

  void init(Slot to) override {
    write(init_request(new_id(to)));
    real_->init(to);
  }

  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    const Slot old_id = ids_.at(from);
    write(apply_request(new_id(to), old_id, update, at, transcript_.target_.replicas().has_clock));
    return real_->apply(to, from, update, at);
  }

  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override {
    const auto base_id =
        transcript_.target_.replicas().merge_takes_base() ? std::optional(ids_.at(base)) : std::nullopt;
    write(merge_request(new_id(to), base_id, ids_.at(ours), ids_.at(theirs), sync));
    real_->merge(to, base, ours, theirs, sync);
  }

  void fork(Slot child, Slot parent, Slot from, Replica newcomer, Time clock) override {
    const Slot child_id = new_id(child);
    write(fork_request(child_id, new_id(parent), ids_.at(from), newcomer, clock));
    real_->fork(child, parent, from, newcomer, clock);
  }

  void upkeep(Slot to, Slot from, std::string_view name, Replica own) override {
    write(upkeep_request(new_id(to), ids_.at(from), name, own));
    real_->upkeep(to, from, name, own);
  }

  void receive(Slot to, Slot from, Change change, Replica own) override {
    write(receive_request(new_id(to), ids_.at(from), {ids_.at(change.before), ids_.at(change.after)}, own));
    real_->receive(to, from, change, own);
  }

  void create(Slot to, Replica client) override {
    write(create_request(new_id(to), client));
    real_->create(to, client);
  }

  void init_server(Slot to) override {
    write(server_request(new_id(to)));
    real_->init_server(to);
  }

  void exchange(Ends to, Ends from, const Sync& sync) override {
    write(exchange_request({new_id(to.client), new_id(to.server)}, {ids_.at(from.client), ids_.at(from.server)}, sync));
    real_->exchange(to, from, sync);
  }

  Value query(Slot from, const Call& query) override {
    write(query_request(ids_.at(from), query));
    return real_->query(from, query);
  }

  [[nodiscard]] bool declined() const override { return real_->declined(); }
  std::optional<std::string> broken_invariant(Slot slot) override { return real_->broken_invariant(slot); }

 private:
  Slot new_id(Slot slot) { return ids_[slot] = transcript_.next_id_++; }
  void write(const std::string& request) { transcript_.requests_.push_back(parse_json(request).value_or(Value{})); }

  Transcript& transcript_;
  std::unique_ptr<States> real_;
  std::map<Slot, Slot> ids_;
};

std::vector<Transcript::Entry> Transcript::run(const History& history) {
  Subject written = *target_.subject;
  written.start = [&](Purpose /*purpose*/) { return std::make_unique<Writer>(*this); };
  Executor executor({&written, target_.spec});
  Branches branches(executor, fast_forward_);
  const std::vector<CallPtr> reads = reads_each_version_ ? bare_queries(target_.vocabulary()) : std::vector<CallPtr>{};
  std::vector<Entry> entries;
  const auto add_entry = [&](const Step& step, Value answer) {
    const Slot head = branches.head_slot(step.branch);
    const bool is_declined = branches.outcome() != Branches::Outcome::taken;
    entries.push_back(
        {step, requests_.size() - 1, std::move(answer), is_declined, executor.broken_invariant(head).has_value()});
    if (!step.counts() || is_declined || branches.gaps().has_gap(step.branch)) return;
    for (const CallPtr& read : reads) executor.query(head, *read);
  };

  branches.start();
  add_entry({}, {});
  for (const Step& step : history) {
    const std::size_t before = requests_.size();
    Value answer = branches.take(step);
    if (requests_.size() == before) continue;
    // A step that is declined changes nothing, so it matters only if it is the last.
    if (branches.outcome() != Branches::Outcome::taken && &step != &history.back()) {
      requests_.pop_back();
    } else {
      add_entry(step, std::move(answer));
    }
  }
  return entries;
}

}  // namespace mrdt::detail
