#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "connection.hpp"

namespace mrdt::detail {

/// The states of an adapter process. A dry run tells which requests are to come, so they are sent ahead, and each
/// call then only waits for its reply. If the calls turn out otherwise, the states are made again.
class RemoteStates final : public States {
 public:
  /// With `hides_bases`, each merge gets `ours` in place of its base.
  RemoteStates(Pool& pool, const Subject& subject, bool afresh, bool hides_bases = false)
      : pool_(pool), subject_(subject), afresh_(afresh), hides_bases_(hides_bases) {}
  RemoteStates(const RemoteStates&) = delete;
  RemoteStates& operator=(const RemoteStates&) = delete;
  ~RemoteStates() override;

  void init(Slot to) override;
  Value apply(Slot to, Slot from, const Call& update, Context at) override;
  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override;
  void fork(Slot child, Slot parent, Slot from, Replica newcomer) override;
  void upkeep(Slot to, Slot from, std::string_view name, Replica own) override;
  void receive(Slot to, Slot from, Change change, Replica own) override;
  Value query(Slot from, const Call& query) override;
  [[nodiscard]] bool declined() const override { return declined_; }
  std::optional<std::string> broken_invariant(Slot slot) override { return made_.at(slot).broken; }
  std::string show(Slot slot) override;
  std::optional<std::uint64_t> hash(Slot slot) override {
    const std::optional<std::string>& key = made_.at(slot).key;
    return key ? std::optional(std::hash<std::string>{}(*key)) : std::nullopt;
  }
  bool identical(Slot one, Slot other) override { return made_.at(one).key == made_.at(other).key; }
  void expect_reuse() override { asks_by_key_ = subject_.has_derived_keys; }
  [[nodiscard]] std::optional<std::string> objection_to_reuse() const override { return objection_to_reuse_; }
  void look_ahead(const std::function<void()>& dry_run, bool are_certain) override;

 private:
  struct Request {
    enum class Kind { init, change, query };
    Kind kind;
    std::string line;
  };

  /// What the reply that made a state said of it.
  struct Made {
    std::optional<std::string> show;
    std::optional<std::string> broken;
    std::optional<std::string> key;
  };

  Connection& connection();
  Reply store(Slot to, Request request, bool Reply::*declines = nullptr);
  Reply ask(Request request);
  Value answer_in(Reply reply, const Shape& shape);
  void expect_no_answer_in(const Reply& reply, const std::string& request);
  Reply next_reply();
  Reply await_reply();
  void send_ahead();
  void drop_unanswered();
  void make_states_again();
  void forget_requests();

  Pool& pool_;
  const Subject& subject_;
  bool afresh_;
  bool hides_bases_;
  bool is_rehearsing_ = false;
  bool holds_requests_back_ = false;
  bool declined_ = false;
  bool asks_by_key_ = false;
  std::optional<std::string> objection_to_reuse_;
  std::unique_ptr<Connection> connection_;
  std::string last_init_;
  std::vector<Request> requests_;
  std::size_t answered_ = 0;
  std::size_t sent_ = 0;
  std::size_t wrong_guesses_ = 0;
  /// The process ended while the requests up to this one were out. They are now going one by one.
  std::optional<std::pair<std::size_t, Crash>> unplaced_;
  std::vector<Made> made_;             // by slot
  std::vector<bool> has_given_value_;  // by shape
};

}  // namespace mrdt::detail
