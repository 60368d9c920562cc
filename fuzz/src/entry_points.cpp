// The functions that libFuzzer, AFL++ and honggfuzz call.

#include <array>
#include <cstdlib>
#include <iostream>
#include <utility>

#include "lengths.hpp"
#include "merge_coverage.hpp"
#include "mrdt/detail/run/property_check.hpp"
#include "mrdt/detail/run/time_limit.hpp"
#include "mutator.hpp"
#include "start.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it, and other engines may lack it
extern "C" __attribute__((weak)) std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

// Only libFuzzer has this function. It is declared by the linker's name for it, and never called.
extern "C" __attribute__((weak)) void driver_of_libfuzzer() __asm__("_ZN6fuzzer12FuzzerDriverEPiPPPcPFiPKhmE");

namespace mrdt::detail {
namespace {

#ifdef __linux__
__attribute__((used, section("__libfuzzer_extra_counters")))
#endif
std::array<std::uint8_t, 1 << 12>
    shape_counters;

std::vector<FuzzDefinition>& definitions() {
  static std::vector<FuzzDefinition> all;
  return all;
}

std::optional<Start>& started() {
  static std::optional<Start> start;
  return start;
}

std::string_view view(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

std::size_t copied(const std::string& bytes, std::uint8_t* to) {
  std::copy(bytes.begin(), bytes.end(), to);
  return bytes.size();
}

std::size_t mutate_as_the_engine_does(std::uint8_t* data, std::size_t size, std::size_t most) {
  return &LLVMFuzzerMutate == nullptr ? size : LLVMFuzzerMutate(data, size, most);
}

/// The engine runs each input before it asks for the next, so the time between two calls is that of one input.
std::size_t most_steps_of_next_input() {
  static Lengths lengths;
  static auto last_call = Clock::now();
  const auto now = Clock::now();
  return lengths.next(now - std::exchange(last_call, now));
}

// An engine takes `exit` for a crash, and a build may run this where a leak checker cannot work.
[[noreturn]] void leave(int status) { std::_Exit(std::cout.flush() ? status : 2); }

void initialize(const std::vector<std::string>& arguments) {
  try {
    if (definitions().size() != 1) {
      throw Error("a fuzzer holds one MRDT_FUZZ_TARGET; give each its own mrdt_add_fuzzer");
    }
    static const Catalogue catalogue = definitions().front().catalogue();
    started() = start_fuzzer(catalogue, definitions().front().settings(), arguments, std::cout, std::cerr);
  } catch (const Error& error) {
    std::cerr << error.what() << '\n';
    leave(2);
  }
  if (!started()) leave(0);
}

/// libFuzzer's "entropic" schedule counts how often each rare feature comes up. One history has thousands of features,
/// so that takes longer than running it. The option that turns it off goes first, so that the user's own wins.
void add_default_options(int& argc, char**& argv) {
  static std::string without_entropic = "-entropic=0";
  static std::vector<char*> all;
  if (&driver_of_libfuzzer == nullptr || argc == 0) return;
  all.assign(argv, argv + argc + 1);
  all.insert(all.begin() + 1, without_entropic.data());
  argv = all.data();
  ++argc;
}

}  // namespace

FuzzRegistration::FuzzRegistration(const FuzzDefinition& definition) { definitions().push_back(definition); }

// NOLINTBEGIN(readability-identifier-naming): the engines name these
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  initialize({*argv, *argv + *argc});
  add_default_options(*argc, *argv);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto& [fuzzer, guidance] = started().value();
  const HistoryFile file = fuzzer.decode(view(data, size));
  if (guidance.shape) mark_merges(file.history, fuzzer.settings.fast_forward, shape_counters);
  if (!fuzzer.holds(file, std::cerr)) std::abort();
  return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most, unsigned seed) {
  const auto& [fuzzer, guidance] = started().value();
  if (!guidance.mutator) return mutate_as_the_engine_does(data, size, most);
  const Bounds bounds{.model = fuzzer.settings.model,
                      .steps = most_steps_of_next_input(),
                      .fast_forward = fuzzer.settings.fast_forward,
                      .distinct_values = fuzzer.target.distinct_values(),
                      .detours = compares_versions(fuzzer.target, {.requested = requested_by(fuzzer.settings)})};
  const Mutator mutator{fuzzer.target.vocabulary(), bounds, mutate_as_the_engine_does};
  return copied(mutator.mutate(view(data, size), most, seed), data);
}
// NOLINTEND(readability-identifier-naming)

}  // namespace mrdt::detail
