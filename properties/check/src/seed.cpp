#include "mrdt/detail/check/seed.hpp"

#include <charconv>
#include <cstdlib>
#include <random>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {

Notes choose_seed(Settings& settings, SeedWish wish, const Shard& shard) {
  if (wish == SeedWish::number) return {};
  const char* variable = std::getenv("MRDT_SEED");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  const std::string_view text = variable == nullptr ? "" : variable;
  if (text.empty() && wish == SeedWish::none) return {};
  if (text.empty() || lower_case(text) == "random") {
    if (shard.count > 1) throw Error("all shards need the same seed, so give them a number and not 'random'");
    // It has 32 bits, so it is short to type and exact in any JSON parser.
    settings.seed = std::random_device{}();
    return {"The seed was drawn at random. To use it again, set MRDT_SEED=" + std::to_string(settings.seed) + '.'};
  }
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), settings.seed);
  if (problem != std::errc{} || end != text.data() + text.size()) {
    throw Error("MRDT_SEED must be 'random' or a whole number from 0 to 2^64 - 1, not " + in_quotes(text));
  }
  return {"The seed comes from MRDT_SEED=" + std::to_string(settings.seed) + '.'};
}

Notes choose_seed(Settings& settings) {
  return choose_seed(settings, settings.seed == Settings{}.seed ? SeedWish::none : SeedWish::number);
}

Report check_with_chosen_seed(const Target& target, Settings settings) {
  const Notes notes = choose_seed(settings);
  return check(target, settings, {.notes = notes});
}

}  // namespace mrdt::detail
