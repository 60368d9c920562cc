#pragma once

#include <cstdint>
#include <string_view>

#include "mrdt/detail/check/verdicts.hpp"

namespace mrdt::detail {

/// What an author has said about the seed. `MRDT_SEED` overrides all but a number, so that it can repeat any run whose
/// seed was not written down.
enum class SeedWish { none, random, number };

/// Sets the seed, and gives a note that states it unless it is the one that the settings had. Throws `Error` if
/// `MRDT_SEED` cannot be read, or if each shard would draw a seed of its own.
Notes choose_seed(Settings& settings, SeedWish wish, const Shard& shard = {});
/// For settings from C++, where only a seed other than the default is known to be the author's.
Notes choose_seed(Settings& settings);

/// As `check`, after `choose_seed`.
Report check_with_chosen_seed(const Target& target, Settings settings);

}  // namespace mrdt::detail
