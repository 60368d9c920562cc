#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "compared.hpp"
#include "mrdt/detail/generate/generator.hpp"

namespace mrdt::detail {

/// Changes encoded histories step by step, not byte by byte. No result is longer than `most` bytes.
struct Mutator {
  const Vocabulary& vocabulary;
  Bounds bounds;
  MutateBytes mutate_bytes;

  [[nodiscard]] std::string mutate(std::string_view input, std::size_t most, std::uint64_t seed) const;
};

}  // namespace mrdt::detail
