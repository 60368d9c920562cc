// The live class of docs/replicas.md, and the driver that makes it a subject.

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <numeric>

#include "mrdt/gtest.hpp"
#include "mrdt/live.hpp"

/// As a library might ship it: it has an identity, cannot be copied, and merges in place.
class Tally {
 public:
  using Saved = std::map<unsigned, std::int64_t>;

  explicit Tally(unsigned id, Saved saved = {}) : id_(id), counts_(std::move(saved)) {}
  Tally(const Tally&) = delete;
  Tally& operator=(const Tally&) = delete;

  void increment() { ++counts_[id_]; }
  void merge(const Tally& other) {
    for (const auto& [id, count] : other.counts_) counts_[id] = std::max(counts_[id], count);
  }

  [[nodiscard]] const Saved& save() const { return counts_; }
  [[nodiscard]] std::int64_t total() const {
    return std::accumulate(counts_.begin(), counts_.end(), std::int64_t{0},
                           [](std::int64_t sum, const auto& entry) { return sum + entry.second; });
  }

 private:
  unsigned id_;
  Saved counts_;
};

struct TallyDriver {
  using Signature = mrdt::counter::Signature;
  static inline const mrdt::Replication replication{.upkeep = {"reload"}};

  static auto create(mrdt::Replica replica) { return std::make_unique<Tally>(replica); }
  static void apply(Tally& tally, mrdt::counter::Inc, mrdt::Context) { tally.increment(); }
  static auto query(const Tally& tally, mrdt::counter::Read) { return tally.total(); }
  static void merge(Tally& tally, const Tally& from) { tally.merge(from); }
  static void upkeep(std::unique_ptr<Tally>& tally, std::string_view /*reload*/, mrdt::Replica own) {
    tally = std::make_unique<Tally>(own, tally->save());
  }
};

MRDT_TEST(mrdt::Live<TallyDriver>, mrdt::oracle::Counter);
