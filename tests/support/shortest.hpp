#pragma once

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "support/support.hpp"

namespace support {

/// The failure that the exhaustive engine finds, once the unreduced mode has failed at the same length and no sooner.
inline mrdt::Failure shortest_failure(const mrdt::detail::Target& target, mrdt::Settings settings) {
  settings.engine = mrdt::Engine::exhaustive;
  settings.histories.reset();
  if (!settings.steps) settings.seconds = 1e6;  // no bound: the failure ends it
  const mrdt::Report reduced = check(target, settings);
  settings.reduce = false;
  const mrdt::Report unreduced = check(target, settings);
  const auto passed = [&](const mrdt::Report& report) {
    return report.certificate->of(settings.model).evidence.exhaustive_steps;
  };
  EXPECT_EQ(passed(reduced), passed(unreduced)) << reduced.text << unreduced.text;
  EXPECT_EQ(failure_of(reduced).length, failure_of(unreduced).length) << reduced.text << unreduced.text;
  return failure_of(reduced);
}

}  // namespace support
