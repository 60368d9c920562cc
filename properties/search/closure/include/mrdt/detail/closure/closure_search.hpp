#pragma once

#include <functional>
#include <optional>
#include <string>
#include "mrdt/detail/run/run_options.hpp"
#include "mrdt/detail/search/alphabet.hpp"
#include "mrdt/detail/search/search_control.hpp"
#include "mrdt/detail/search/search_result.hpp"

namespace mrdt::detail {

inline constexpr std::size_t kMaxClosureUpdates = 12;

/// The executions of a closure search, apart from their number of updates.
struct ClosureSpace {
  Alphabet::Width width = {};
  std::size_t replicas = 3;
  /// Otherwise replicas are numbered by their first updates.
  bool has_every_numbering = false;
  /// If a merge or upkeep can see its replica, it is tried as each of so many.
  std::size_t branches = 4;
};

/// What the search of one number of updates may cost before it is given up. None depends on the clock.
struct ClosureLimits {
  /// Merges that the sets need, whether or not their results are known already.
  std::uint64_t merges = ~std::uint64_t{0};
  /// Calls that reach the subject.
  std::uint64_t calls = ~std::uint64_t{0};
};

struct ClosureResult : SearchResult {
  /// Why nothing may be claimed, as a clause. It is empty if the sets closed and no failure was left unconfirmed.
  std::string obstacle = {};
  /// The same, from a search that could still go on and look for failures: see `StateTable::doubt`.
  std::string doubt = {};
  bool exceeded_limits = false;
};

/// Why the engine cannot run on this subject at all, as a clause.
std::optional<std::string> closure_obstacle(const Target& target, const RunOptions& options);

/// How many executions have exactly so many updates, with one kind of update. Large counts are estimates.
double count_executions(std::size_t updates, std::size_t replicas, bool has_every_numbering);

/// The same, with every update of the space's alphabet.
double count_executions(const Target& target, const ClosureSpace& space, std::size_t updates);
/// The most updates that have no more executions than this.
std::size_t updates_within(const Target& target, const ClosureSpace& space, double executions);

/// Checks every history with a given number of updates, however many forks and merges it has. docs/certificates.md has
/// the argument. It remembers the subject's calls from one search to the next.
class ClosureSearch {
 public:
  ClosureSearch(const Target& target, const RunOptions& options, const SearchControl& control);
  ClosureSearch(const ClosureSearch&) = delete;
  ClosureSearch& operator=(const ClosureSearch&) = delete;
  ~ClosureSearch();

  /// The searches with fewer updates must have passed. Throws `Unusable` if an adapter's key joins different states.
  ClosureResult run(const ClosureSpace& space, std::size_t updates, const ClosureLimits& limits = {});

  /// For tests: is told of each state in the set of each cut that holds the last update. Each update is given by its
  /// step and the times that it sees, as bits from the lowest.
  using Updates = std::vector<std::pair<Step, std::uint32_t>>;
  std::function<void(const Updates& updates, std::uint32_t cut, const std::string& shown)> on_state;

 private:
  class Worker;

  const Target& target_;
  RunOptions options_;
  SearchControl control_;
  std::vector<std::unique_ptr<Worker>> workers_;  // by job
};

}  // namespace mrdt::detail
