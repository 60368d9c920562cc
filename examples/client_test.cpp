// The client of docs/servers.md.

#include <set>

#include "mrdt/gtest.hpp"
#include "mrdt/oracle/set.hpp"

struct Notes {
  using Signature = mrdt::set::GrowOnlySignature<int>;
  using Server = std::set<int>;
  static inline const mrdt::Replication replication{
      .exchanges = {{"push", mrdt::Direction::up}, {"pull", mrdt::Direction::down}}};

  std::set<int> notes;

  void apply(mrdt::set::Add<int> add, mrdt::Context) { notes.insert(add.element); }
  [[nodiscard]] std::set<int> query(mrdt::set::Read) const { return notes; }
  [[nodiscard]] bool query(mrdt::set::Contains<int> asked) const { return notes.contains(asked.element); }

  void exchange(Server& server, const mrdt::Sync& sync) {
    sync.via == "push" ? server.insert(notes.begin(), notes.end()) : notes.insert(server.begin(), server.end());
  }
};

MRDT_TEST(Notes, mrdt::oracle::GSet<int>);
