#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "mrdt/detail/history/property.hpp"
#include "mrdt/model.hpp"

namespace mrdt {

enum class Engine {
  exhaustive,  ///< Every history up to a bound, shortest first.
  random,
  closure,  ///< Every history with up to a number of updates, however many forks and merges it has.
};

inline std::string_view name(Engine engine) {
  return engine == Engine::exhaustive ? "exhaustive" : engine == Engine::random ? "random" : "closure";
}

/// How far a search must get. A check that finds no failure and falls short of any of these is inconclusive.
struct Reach {
  /// Random histories.
  std::uint64_t histories = 0;
  /// Every history of up to so many steps.
  std::size_t steps = 0;
  /// Every history with up to so many updates.
  std::size_t updates = 0;
  /// Every pair of concurrent updates, from so many small states.
  std::size_t starts = 0;

  bool operator==(const Reach&) const = default;
};

/// How to search. Set fields by name and in this order: `{.model = Model::nested, .seed = 7}`.
struct Settings {
  /// The widest model to search.
  Model model = Model::criss_cross;
  /// Skip the merges that Git would fast-forward.
  bool fast_forward = false;
  /// Also check `strict-convergence`. The type needs `==`.
  bool strict = false;
  /// One engine alone. By default the exhaustive and closure engines run to small bounds, and then the random one.
  std::optional<Engine> engine = std::nullopt;
  /// The same seed gives the same run. While it is 1, the variable `MRDT_SEED` may give a number, or `random`.
  std::uint64_t seed = 1;
  /// How many random histories to try. By default about 10,000, or as many as fit in `seconds`.
  std::optional<std::uint64_t> histories = std::nullopt;
  /// The most steps in a history. By default 400 for random ones, and for the exhaustive engine what is quick.
  std::optional<std::size_t> steps = std::nullopt;
  /// The most branches in a history. By default 16 for random ones, and 3 for the exhaustive engine.
  /// For the closure engine it is how many replicas make updates, by default 3.
  std::optional<std::size_t> branches = std::nullopt;
  /// How many values each argument takes in the exhaustive engine. By default 2, or all of a domain of up to 4.
  std::optional<std::size_t> values = std::nullopt;
  /// False makes the exhaustive engine run every sequence of steps, which takes far longer.
  bool reduce = true;
  /// When to stop searching. If a bound that was set is not reached by then, the verdict is inconclusive.
  std::optional<double> seconds = std::nullopt;
  /// How many threads search. The result is the same for any number. Above 1, the type must not share mutable data.
  std::size_t jobs = 1;
  /// A folder whose `*.history` files are replayed before the search.
  std::optional<std::string> corpus = std::nullopt;
  /// Also check `linearizable`, which needs no specification.
  bool linearizable = false;
  /// Under `MRDT_TEST` and `MRDT_MAIN`, a call of the subject that takes more seconds than this has hung.
  double call_timeout = 10;
  /// The most updates for the closure engine. By default, what is quick.
  std::optional<std::size_t> updates = std::nullopt;
  /// A folder of earlier failures. Those of this subject are replayed first, and skipped if they no longer fit it.
  /// `MRDT_TEST` also saves there, by default in `mrdt-failures`. With "" nothing is saved or replayed.
  std::optional<std::string> failures = std::nullopt;
  /// With this, a slow machine gives "inconclusive" and not a thinner pass.
  Reach least = {};
};

namespace detail {

/// Calls `visit(terms, flag)` for each property that the settings of a check or of a fuzzer can request.
template <class AnySettings, class Visit>
void for_each_request(AnySettings& settings, Visit visit) {
  visit(terms_of(Property::strict_convergence), settings.strict);
  visit(terms_of(Property::linearizable), settings.linearizable);
}

template <class AnySettings>
Requested requested_by(const AnySettings& settings) {
  Requested requested;
  for_each_request(settings, [&](const PropertyTerms& terms, bool flag) { requested.set(terms.property, flag); });
  return requested;
}

}  // namespace detail
}  // namespace mrdt
