#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "mrdt/oracle/detail/known_order.hpp"
#include "mrdt/oracle/detail/monitor.hpp"
#include "mrdt/signatures/list.hpp"

namespace mrdt::oracle::detail {

/// Judges the reads of a list of distinct values. A position means what it does in the subject's own last read, so any
/// way of breaking ties passes.
class ListMonitor : public Monitor {
 public:
  explicit ListMonitor(bool keeps_runs_apart) : keeps_runs_apart_(keeps_runs_apart) {}

  void fork(Replica source) override;
  void merge(Replica into, Replica from) override;
  std::optional<std::string> objection(Replica branch, const Value& answer) override;

 protected:
  void insert(Replica branch, std::size_t position, Value value);
  void erase(Replica branch, std::size_t position);

 private:
  using Id = KnownOrder::Id;
  using Ids = KnownOrder::Ids;
  using Status = KnownOrder::Status;
  static constexpr Id kNone = KnownOrder::kNone;

  enum class Direction : std::uint8_t { none, forwards, backwards };

  struct Element {
    Value value;
    Id typed_next = kNone;
    Direction typed = Direction::none;
  };

  /// A branch's last step, if that was an insert.
  struct Typed {
    Id element = kNone;
    std::size_t position = 0;
  };

  void note_run(Replica branch, Typed now, KnownOrder::Neighbours around);
  [[nodiscard]] std::optional<std::string> wrong_elements(Replica branch, const Value& answer, Ids& read) const;
  [[nodiscard]] Id id_of(const Value& value, Id previous) const;
  std::optional<std::string> contradiction(Replica branch, const Ids& read);
  [[nodiscard]] std::optional<std::string> mixed_runs(const Ids& read) const;
  [[nodiscard]] Ids run_from(Id first, Direction direction) const;
  [[nodiscard]] std::string text_of(const Ids& ids, const std::string& separator = ", ") const;

  bool keeps_runs_apart_;
  KnownOrder order_;
  std::vector<Element> elements_;
  std::map<Value, Id> ids_;
  std::vector<Typed> just_typed_{1};  // by branch
  std::map<KnownOrder::Neighbours, Ids> inserted_between_;
  std::vector<std::pair<Id, Id>> rivals_;  // concurrent inserts between the same neighbours
};

template <class V, bool KeepsRunsApart>
class ListMonitorOf final : public ListMonitor {
 public:
  ListMonitorOf() : ListMonitor(KeepsRunsApart) {}

  void update(Replica branch, Tag type, const void* operation) override {
    if (type == tag_of<list::Erase>()) return erase(branch, static_cast<const list::Erase*>(operation)->position);
    const auto& inserted = *static_cast<const list::Insert<V>*>(operation);
    insert(branch, inserted.position, Value::of(inserted.value));
  }
};

}  // namespace mrdt::oracle::detail
