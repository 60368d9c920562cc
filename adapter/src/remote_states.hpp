#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "connection.hpp"

namespace mrdt::detail {

/// The states of an adapter process. A rehearsal tells which requests are to come, so they are sent ahead, and each
/// call then only waits for its reply. If the calls turn out otherwise, the states are made again.
class RemoteStates final : public States {
 public:
  RemoteStates(Pool& pool, const Subject& subject, bool afresh) : pool_(pool), subject_(subject), afresh_(afresh) {}
  RemoteStates(const RemoteStates&) = delete;
  RemoteStates& operator=(const RemoteStates&) = delete;
  ~RemoteStates() override;

  void init(Slot to) override;
  Value apply(Slot to, Slot from, const Call& update, Context at) override;
  void merge(Slot to, Slot base, Slot ours, Slot theirs) override;
  Value query(Slot from, const Call& query) override;
  std::string show(Slot slot) override;
  bool equal(Slot one, Slot other) override { return one == other; }
  bool simulates(Slot /*slot*/, const oracle::Events& /*events*/) override { return false; }
  void preview(const std::function<void()>& run) override;

 private:
  struct Request {
    enum class Kind { init, change, query };
    Kind kind;
    std::string line;
  };

  Connection& connection();
  Reply store(Slot to, Request request);
  Reply ask(Request request);
  Value answer_in(Reply reply, const Shape& shape);
  void expect_no_answer_in(const Reply& reply, const std::string& request);
  Reply next_reply();
  Reply receive();
  void send_ahead();
  void drop_unanswered();
  void make_states_again();
  void forget_requests();

  Pool& pool_;
  const Subject& subject_;
  bool afresh_;
  std::unique_ptr<Connection> connection_;
  std::string last_init_;
  std::vector<Request> requests_;
  std::size_t answered_ = 0;
  std::size_t sent_ = 0;
  std::size_t wrong_guesses_ = 0;
  /// The process ended while the requests up to this one were out. They are now going one by one.
  std::optional<std::pair<std::size_t, Crash>> unplaced_;
  std::vector<std::optional<std::string>> shown_;  // by slot
  std::vector<bool> has_given_value_;              // by shape
};

}  // namespace mrdt::detail
