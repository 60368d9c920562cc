#include "compared.hpp"

#include <string_view>

#include "unwatched.hpp"

namespace mrdt::detail {
namespace {

// libFuzzer remembers only the last few dozen comparisons, which are those of sizes and addresses. So the linker sends
// the comparisons with constants through here on their way to it.
constexpr std::size_t kConstantSlots = 1021;
// Not a std::array, whose members may be the copies that have coverage, and would call back in here.
std::int64_t constants[kConstantSlots];

bool looks_like_text(std::string_view word) {
  return !word.empty() && word.find_first_not_of(word[0]) != std::string_view::npos &&
         word.find('\0') == std::string_view::npos;
}

}  // namespace

MRDT_UNWATCHED static void note_constant(std::int64_t constant) {
  const std::size_t slot = static_cast<std::uint64_t>(constant) % kConstantSlots;
  // Small constants are many, and simple values reach them anyway.
  if (constant > 8 || constant < -1) __atomic_store_n(&constants[slot], constant, __ATOMIC_RELAXED);
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the linker names these
extern "C" {
__attribute__((weak)) void __real___sanitizer_cov_trace_const_cmp4(std::uint32_t constant, std::uint32_t value);
__attribute__((weak)) void __real___sanitizer_cov_trace_const_cmp8(std::uint64_t constant, std::uint64_t value);
__attribute__((weak)) void __real___sanitizer_cov_trace_switch(std::uint64_t value, std::uint64_t* cases);

MRDT_UNWATCHED void __wrap___sanitizer_cov_trace_const_cmp4(std::uint32_t constant, std::uint32_t value) {
  note_constant(static_cast<std::int32_t>(constant));
  MRDT_TAIL_CALL return __real___sanitizer_cov_trace_const_cmp4(constant, value);
}

MRDT_UNWATCHED void __wrap___sanitizer_cov_trace_const_cmp8(std::uint64_t constant, std::uint64_t value) {
  note_constant(static_cast<std::int64_t>(constant));
  MRDT_TAIL_CALL return __real___sanitizer_cov_trace_const_cmp8(constant, value);
}

/// `cases` holds their count, their width, and then the constants.
MRDT_UNWATCHED void __wrap___sanitizer_cov_trace_switch(std::uint64_t value, std::uint64_t* cases) {
  for (std::uint64_t i = 0; i < cases[0]; ++i) note_constant(static_cast<std::int64_t>(cases[i + 2]));
  MRDT_TAIL_CALL return __real___sanitizer_cov_trace_switch(value, cases);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

std::optional<std::int64_t> compared_constant(Random& random) {
  std::optional<std::int64_t> chosen;
  std::size_t seen = 0;
  for (const std::int64_t& slot : constants) {
    const std::int64_t constant = __atomic_load_n(&slot, __ATOMIC_RELAXED);
    if (constant != 0 && random.below(++seen) == 0) chosen = constant;
  }
  return chosen;
}

std::string compared_text(MutateBytes mutate_bytes) {
  // The engine only writes its words into other bytes, so it is given a blank to write on.
  constexpr char kBlank = '\xA5';
  constexpr std::size_t kLongestWord = 64;
  for (int attempt = 0; attempt < 64; ++attempt) {
    std::string word(2 * kLongestWord, kBlank);
    word.resize(mutate_bytes(reinterpret_cast<std::uint8_t*>(word.data()), kLongestWord, word.size()));
    word.erase(0, word.find_first_not_of(kBlank));
    word.erase(word.find_last_not_of(kBlank) + 1);
    if (looks_like_text(word)) return word;
  }
  return {};
}

}  // namespace mrdt::detail
