#pragma once

#include "explorer.hpp"
#include "mrdt/detail/exhaustive/walk.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "mrdt/detail/search/alphabet.hpp"

namespace mrdt::detail {

/// Spells each history out, and runs it from its start as replay does. That is slower than sharing states, but it
/// serves every kind of step, and the properties that need a history as a whole.
class HistoryExplorer final : public Explorer {
 public:
  HistoryExplorer(const Target& target, const RunOptions& options, Space space, Alphabet alphabet);

  SearchResult start() override;
  SearchResult run(std::size_t steps, const std::vector<Batch>& batches,
                   const std::function<bool()>& must_stop) override;

 private:
  // Each of these returns false once the run is to end.
  bool run_batch(Walk& walk, const Batch& batch);
  bool extend(Walk& walk);

  [[nodiscard]] Step step_of(const OpenStep& open, std::size_t time, std::size_t letter) const;
  SearchResult result_of(const std::function<bool()>& search);

  const Replicas& replicas_;
  Space space_;
  Alphabet alphabet_;
  Runner runner_;
  std::function<bool()> must_stop_;
  History history_;
  SearchResult result_;
};

}  // namespace mrdt::detail
