#pragma once

#include <map>
#include <mutex>

#include "pipeline.hpp"

namespace mrdt::detail {

/// The specification of an adapter that answers `expect`.
class RemoteSpecification final : public Specification {
 public:
  RemoteSpecification(Processes& processes, const Subject& subject);

  /// It is never called, since no rule has an answer. Only a reply can tell whether there is one right answer.
  [[nodiscard]] Value answer(const Question& /*question*/) const override { return {}; }
  [[nodiscard]] Ruling judge(const Question& question, const Value& given) const override;
  [[nodiscard]] Ruling judge_merge(const oracle::Events& ours, const oracle::Events& theirs, Replica replica,
                                   bool conflicted) const override;
  [[nodiscard]] oracle::Reason reason(const Question& question, const Value& given) const override;

  [[nodiscard]] bool had_an_opinion() const { return had_an_opinion_; }

 private:
  Ruling ask(const std::string& operation, Replica replica, const Value& given, const std::string& events,
             bool ignores_order) const;

  Processes& processes_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, Ruling> known_;  // by request
  mutable std::size_t known_bytes_ = 0;
  mutable std::atomic<bool> had_an_opinion_ = false;
};

}  // namespace mrdt::detail
