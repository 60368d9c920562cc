#pragma once

#include <optional>
#include <vector>

#include "exhaustive/exhaustive_search.hpp"
#include "mrdt/detail/certificate.hpp"
#include "search/search_result.hpp"
#include "search/watch.hpp"

namespace mrdt::detail {

/// Sends the engines through a model: the exhaustive one first, then the random one.
class Campaign {
 public:
  struct Outcome {
    Evidence evidence;
    /// Not shrunk. One that users would not see may be followed by one that they would.
    std::vector<Counterexample> failures;
    std::optional<Counterexample> distrusted;

    /// This failure did not come again, so none of them counts.
    void distrust(const Counterexample& failure);
    /// There was no time to run this failure again, so it is only shown.
    void leave_unconfirmed(const Counterexample& failure);
  };

  /// Throws `Error` on bad settings.
  Campaign(const Target& target, const Checks& checks, const Settings& settings, const Supervision& supervision);

  [[nodiscard]] const Scope& scope() const { return scope_; }

  /// If a wider model has failed, at `failed_at` steps, the verdict is settled and the author is waiting to see it. So
  /// the bounds that the settings leave open are smaller.
  [[nodiscard]] Outcome search(Model model, std::optional<std::size_t> failed_at);

 private:
  void search_exhaustively(Model model, std::optional<std::size_t> failed_at, Outcome& outcome) const;
  /// A swapped merge takes up to two more steps to write out, so a slightly longer history may give a shorter failure.
  void prefer_failure_as_written(const Breadth& breadth, std::size_t first, std::size_t last, const Watch& watch,
                                 Counterexample& failure) const;
  void search_randomly(Model model, Outcome& outcome) const;
  void record(SearchResult result, bool owes_its_bound, Outcome& outcome) const;

  const Target& target_;
  const Checks& checks_;
  const Settings& settings_;
  Scope scope_;
  Watch watch_;
};

}  // namespace mrdt::detail
