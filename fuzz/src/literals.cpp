// libFuzzer remembers only the last few dozen strings that were compared, which are mostly keys of maps, and only as
// many bytes as were compared. So the linker sends those comparisons through here, where a string that lies in the
// program's own image is noted for good.

#include "literals.hpp"

#include "unwatched.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the linker names these
extern "C" __attribute__((weak)) const char __executable_start[];
extern "C" __attribute__((weak)) const char _edata[];

namespace mrdt::detail {
namespace {

constexpr std::size_t kLiteralSlots = 251;
constexpr std::size_t kLongestLiteral = 200;
// Not a std::array, whose members may be the copies that have coverage.
const char* literals[kLiteralSlots];
bool notes_literals = false;

}  // namespace

MRDT_UNWATCHED static void note_if_literal(const void* start) {
  const auto address = reinterpret_cast<std::uintptr_t>(start);
  if (address < reinterpret_cast<std::uintptr_t>(__executable_start) ||
      address >= reinterpret_cast<std::uintptr_t>(_edata) || !__atomic_load_n(&notes_literals, __ATOMIC_RELAXED)) {
    return;
  }
  __atomic_store_n(&literals[address % kLiteralSlots], static_cast<const char*>(start), __ATOMIC_RELAXED);
}

/// An array in the image need not end in a null, so the sanitizers must not see this read past it.
MRDT_UNWATCHED static std::size_t copy_literal(const char* literal, volatile char* copy) {
  std::size_t size = 0;
  for (; size < kLongestLiteral && literal + size < _edata && literal[size] != '\0'; ++size) copy[size] = literal[size];
  return size;
}

extern "C" {
__attribute__((weak)) int __real_memcmp(const void* one, const void* other, std::size_t size);
__attribute__((weak)) int __real_bcmp(const void* one, const void* other, std::size_t size);
__attribute__((weak)) int __real_strcmp(const char* one, const char* other);

// These are weak, since honggfuzz wraps the same functions for its own use.
__attribute__((weak)) MRDT_UNWATCHED int __wrap_memcmp(const void* one, const void* other, std::size_t size) {
  note_if_literal(one);
  note_if_literal(other);
  MRDT_TAIL_CALL return __real_memcmp(one, other, size);
}

__attribute__((weak)) MRDT_UNWATCHED int __wrap_bcmp(const void* one, const void* other, std::size_t size) {
  note_if_literal(one);
  note_if_literal(other);
  MRDT_TAIL_CALL return __real_bcmp(one, other, size);
}

__attribute__((weak)) MRDT_UNWATCHED int __wrap_strcmp(const char* one, const char* other) {
  note_if_literal(one);
  note_if_literal(other);
  MRDT_TAIL_CALL return __real_strcmp(one, other);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

std::optional<std::string> compared_literal(Random& random) {
  __atomic_store_n(&notes_literals, true, __ATOMIC_RELAXED);
  const char* chosen = nullptr;
  std::size_t seen = 0;
  for (const char* const& slot : literals) {
    const char* literal = __atomic_load_n(&slot, __ATOMIC_RELAXED);
    if (literal != nullptr && random.below(++seen) == 0) chosen = literal;
  }
  if (chosen == nullptr) return std::nullopt;
  std::string copy(kLongestLiteral, '\0');
  copy.resize(copy_literal(chosen, copy.data()));
  return copy;
}

}  // namespace mrdt::detail
