// How many requests a trivial adapter answers per second under the checker, over how many it answers from a file.

#include <benchmark/benchmark.h>
#include <unistd.h>

#include <filesystem>

#include "mrdt/detail/adapter.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/text.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"

namespace mrdt::bench {
namespace {

/// Gives the number of replies. Starting the adapter is part of both sides.
std::uint64_t check_through(const std::string& command, const Settings& settings) {
  detail::Adapter adapter({command, std::chrono::seconds(60)});
  require_holds(check(adapter.for_search(target_named("or-set").spec, settings), settings));
  return adapter.replies();
}

void adapter_speed(benchmark::State& state, const Settings& settings) {
  using detail::shell_word;
  const std::string adapter = "python3 " + shell_word(MRDT_SOURCE_DIR "/examples/adapters/or_set.py");
  const std::filesystem::path requests =
      std::filesystem::temp_directory_path() / ("mrdt-requests-" + std::to_string(getpid()));
  check_through("tee -a " + shell_word(requests.string()) + " | " + adapter, settings);
  const std::string from_file = adapter + " <" + shell_word(requests.string()) + " >/dev/null";
  Stopwatch checked;
  Stopwatch alone;
  std::uint64_t replies = 0;
  while (state.KeepRunning()) {
    checked.time([&] { replies = check_through(adapter, settings); });
    alone.time([&] {
      if (std::system(from_file.c_str()) != 0) {
        throw std::runtime_error("this failed: " + from_file);  // NOLINT(concurrency-mt-unsafe)
      }
    });
  }
  std::filesystem::remove(requests);
  state.counters["requests_per_second"] = static_cast<double>(replies) / checked.median_ms() * 1000;
  state.counters["share_of_file_speed"] = alone.median_ms() / checked.median_ms();
}

const Settings kRandomSettings{.engine = Engine::random, .histories = 3'000};
const Settings kExhaustiveSettings{.engine = Engine::exhaustive, .steps = 6};

BENCHMARK_CAPTURE(adapter_speed, random, kRandomSettings)->Iterations(3)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(adapter_speed, exhaustive, kExhaustiveSettings)->Iterations(3)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace mrdt::bench
