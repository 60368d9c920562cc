#pragma once

#include "pipeline.hpp"

namespace mrdt::detail {

/// The states of an adapter. This is the one place where calls become requests.
///
/// In a search it also remembers: a state is seldom asked a query twice, and histories that begin with the same calls
/// share their results. Calls are shared only from the start, so those of one history still reach the adapter in their
/// order.
class RemoteStates final : public States {
 public:
  /// With `hides_bases`, each merge gets `ours` in place of its base.
  RemoteStates(Processes& processes, const Subject& subject, Purpose purpose, bool hides_bases = false)
      : processes_(processes), subject_(subject), purpose_(purpose), hides_bases_(hides_bases) {}

  void init(Slot to) override;
  Value apply(Slot to, Slot from, const Call& update, Context at) override;
  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override;
  void fork(Slot child, Slot parent, Slot from, Replica newcomer, Time clock) override;
  void upkeep(Slot to, Slot from, std::string_view name, Replica own) override;
  void receive(Slot to, Slot from, Change change, Replica own) override;
  void create(Slot to, Replica client) override;
  void init_server(Slot to) override;
  void exchange(Ends to, Ends from, const Sync& sync) override;
  std::string show_server(Slot slot) override { return states_[slot]->show.value_or(""); }
  Value query(Slot from, const Call& query) override;
  [[nodiscard]] bool declined() const override { return declined_; }
  std::optional<std::string> broken_invariant(Slot slot) override { return states_[slot]->broken; }
  std::string show(Slot slot) override;
  std::optional<std::uint64_t> hash(Slot slot) override {
    const std::optional<std::string>& key = states_[slot]->key;
    return key ? std::optional(std::hash<std::string>{}(*key)) : std::nullopt;
  }
  bool identical(Slot one, Slot other) override { return states_[one]->key == states_[other]->key; }
  void expect_reuse() override { asks_by_key_ = subject_.has_derived_keys; }
  [[nodiscard]] std::optional<std::string> objection_to_reuse() const override { return objection_to_reuse_; }

 private:
  /// Writes a request, given the ids for its results.
  using Request = std::function<std::string(Slot id, Slot second_id)>;

  [[nodiscard]] Slot id(Slot slot) const { return states_[slot]->id; }
  /// `name` is the request's `do`. Only an update has a shape, and only a fork and an exchange have a second result.
  Value make(const std::string& name, Slot to, const Request& request, const Shape* update = nullptr,
             std::optional<Slot> second = std::nullopt);
  Outcome outcome_of(const std::string& name, const Request& request, const Shape* update);
  Reply ask(std::string request, bool is_by_key);
  void put(Slot slot, std::shared_ptr<Stored> state);
  Value answer_in(Reply& reply, const Shape& shape);
  void expect_no_answer_in(const Reply& reply, const std::string& request);

  Processes& processes_;
  const Subject& subject_;
  Purpose purpose_;
  bool hides_bases_;
  std::size_t known_answers_ = 0;
  bool declined_ = false;
  bool asks_by_key_ = false;
  std::optional<std::string> objection_to_reuse_;
  std::shared_ptr<Pipeline> pipeline_;
  std::vector<std::shared_ptr<Stored>> states_;  // by slot
  /// Of the latest call that made a state, while the calls since `init` are being remembered.
  std::shared_ptr<Outcome> latest_;
  std::vector<bool> has_given_value_;  // by shape
};

}  // namespace mrdt::detail
