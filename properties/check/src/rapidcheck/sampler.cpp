// The random stage of MRDT_TEST as a RapidCheck property.
#include <rapidcheck.h>
#include <rapidcheck/detail/Configuration.h>
#include <rapidcheck/detail/TestListenerAdapter.h>
#include <cstdlib>
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

// A task of the random engine has one history of each size.
constexpr int kLargestSize = 10'000;

/// One seed is all that is drawn: RapidCheck's generators cost more than a whole step of a history.
rc::Gen<Draw> draws() {
  return [](const rc::Random& random, int size) {
    return rc::shrinkable::just(Draw{rc::Random(random).next(), static_cast<std::size_t>(size)});
  };
}

void check_property(rc::detail::TestParams parameters, const std::function<bool(const Draw&)>& holds) {
  // RapidCheck would take an exception for a failure of the property, but it is one of the search.
  std::exception_ptr thrown;
  const auto property = [&](const rc::Random& random, int size) {
    rc::detail::CaseDescription description;
    description.result.type = rc::detail::CaseResult::Type::Failure;
    description.example = [] { return rc::detail::Example{}; };
    try {
      if (holds(draws()(random, size).value())) description.result.type = rc::detail::CaseResult::Type::Success;
    } catch (...) {
      thrown = std::current_exception();
    }
    return rc::shrinkable::just(std::move(description));
  };
  // The checker's shrinker takes over from the failing history. It knows the steps, and uses each domain's own shrinks.
  parameters.disableShrinking = true;
  rc::detail::TestListenerAdapter listener;
  rc::detail::checkProperty(property, {}, parameters, listener, {});
  if (thrown) std::rethrow_exception(thrown);
}

/// RapidCheck's own defaults would be a new seed for each run, and only 100 cases. So the settings are the defaults
/// here.
rc::detail::Configuration configuration_from(const char* text, const Settings& settings) {
  rc::detail::Configuration defaults;
  defaults.testParams.seed = settings.seed;
  defaults.testParams.maxSuccess = -1;
  try {
    return rc::detail::configFromString(text == nullptr ? "" : text, defaults);
  } catch (const rc::detail::ConfigurationException& problem) {
    throw Error("RC_PARAMS cannot be read: " + printable(problem.what()));
  }
}

}  // namespace

void sample_with_rapidcheck(Settings& settings, Supervision& supervision) {
  if (settings.engine && settings.engine != Engine::random) return;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread runs yet
  const rc::detail::Configuration configuration = configuration_from(std::getenv("RC_PARAMS"), settings);
  const rc::detail::TestParams& parameters = configuration.testParams;
  if (parameters.maxSuccess == 0) throw Error("in RC_PARAMS, max_success must be at least 1");
  if (parameters.maxSize > kLargestSize) throw Error("in RC_PARAMS, max_size must be at most " + grouped(kLargestSize));

  const auto max_size = static_cast<std::size_t>(parameters.maxSize);
  settings.seed = parameters.seed;
  if (parameters.maxSuccess > 0) settings.histories = parameters.maxSuccess;
  if (max_size > rc::kNominalSize && !settings.steps) settings.steps = kDefaultSteps * max_size / rc::kNominalSize;
  if (parameters.disableShrinking || configuration.verboseProgress || configuration.verboseShrinking ||
      !configuration.reproduce.empty()) {
    supervision.notes.emplace_back("Of RC_PARAMS, only seed, max_success and max_size apply to MRDT_TEST.");
  }
  supervision.sampler = {max_size, [parameters](std::uint64_t seed, std::uint64_t count, const auto& holds) {
                           rc::detail::TestParams round = parameters;
                           round.seed = seed;
                           round.maxSuccess = static_cast<int>(count);
                           check_property(round, holds);
                         }};
}

}  // namespace mrdt::detail
