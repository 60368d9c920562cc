#pragma once

#include <ostream>
#include <string>

#include "mrdt/detail/run/time_limit.hpp"
#include "mrdt/model.hpp"

namespace mrdt::detail {

/// How far one engine has come in one model.
struct Progress {
  std::optional<Model> model = Model::criss_cross;
  std::string stage;  // `random`, or `7 steps`
  std::uint64_t histories = 0;
  double seconds = 0;
  double seconds_left = 0;  // an estimate
  bool wider_model_failed = false;
};

/// Shows how far a search has come. A terminal gets one line that is rewritten. A log gets lines at growing intervals.
class ProgressLine {
 public:
  /// `advice` is shown once, if the search goes on in a narrower model after a failure.
  ProgressLine(std::ostream& stream, std::string advice);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const Progress& progress);
  /// For work that is no search.
  void show(const std::string& text);

 private:
  std::ostream& stream_;
  std::string advice_;
  bool is_terminal_;
  bool line_is_open_ = false;
  bool told_of_failure_ = false;
  Clock::duration interval_;
  Clock::time_point due_;
};

}  // namespace mrdt::detail
