#include "heap.hpp"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace {

// The benchmarks run on one thread.
bool counting = false;
std::ptrdiff_t held = 0;
std::ptrdiff_t peak = 0;

std::ptrdiff_t size_of(void* block) { return static_cast<std::ptrdiff_t>(malloc_usable_size(block)); }

}  // namespace

void* operator new(std::size_t size) {
  void* block = std::malloc(std::max<std::size_t>(size, 1));
  if (block == nullptr) throw std::bad_alloc();
  if (counting) peak = std::max(peak, held += size_of(block));
  return block;
}

void operator delete(void* block) noexcept {
  if (counting) held -= size_of(block);
  std::free(block);
}

void operator delete(void* block, std::size_t /*size*/) noexcept { operator delete(block); }

void mrdt::bench::release_free_memory() { malloc_trim(0); }

std::size_t mrdt::bench::peak_heap_of(const std::function<void()>& action) {
  held = peak = 0;
  counting = true;
  action();
  counting = false;
  return static_cast<std::size_t>(peak);
}
