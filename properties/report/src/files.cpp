#include "mrdt/detail/report/files.hpp"

namespace mrdt::detail {

Story story_of_failure(const Target& target, const Failure& failure) {
  return story_of(target, parse_failure(failure.history, target.vocabulary()), failure.length, kMostScenesOnAPage);
}

}  // namespace mrdt::detail
