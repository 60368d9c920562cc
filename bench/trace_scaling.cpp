// How the time of `mrdt replay` grows, when an editing trace has ten times as much typing or pasting.

#include <benchmark/benchmark.h>

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <random>

#include "mrdt/detail/history/text.hpp"
#include "stopwatch.hpp"

namespace mrdt::bench {
namespace {

/// The letters are all the same, so that the final text is known wherever they were typed.
std::string trace_with(std::size_t letters, const std::string& patches) {
  return R"({"endContent":")" + std::string(letters, 'a') + R"(","txns":[{"patches":[)" + patches + "]}]}";
}

template <class Position>
std::string typed_trace(std::size_t letters, Position position_among) {
  std::string patches;
  for (std::size_t typed = 0; typed < letters; ++typed) {
    patches.append(typed == 0 ? "[" : ",[").append(std::to_string(position_among(typed))).append(R"(,0,"a"])");
  }
  return trace_with(letters, patches);
}

std::string typing_at_end(std::size_t letters) {
  return typed_trace(letters, [](std::size_t typed) { return typed; });
}

std::string scattered_typing(std::size_t letters) {
  std::mt19937_64 random(letters);
  return typed_trace(letters, [&](std::size_t typed) { return random() % (typed + 1); });
}

std::string one_paste(std::size_t letters) {
  return trace_with(letters, R"([0,0,")" + std::string(letters, 'a') + R"("])");
}

/// A trace in a temporary file.
class TraceFile {
 public:
  TraceFile(const std::string& name, const std::string& json)
      : path_(std::filesystem::temp_directory_path() / ("mrdt-" + std::to_string(getpid()) + '-' + name + ".json")) {
    std::ofstream(path_) << json;
  }
  TraceFile(const TraceFile&) = delete;
  TraceFile& operator=(const TraceFile&) = delete;
  ~TraceFile() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  [[nodiscard]] bool replay_holds() const {
    const std::string command =
        detail::shell_word(MRDT_COMMAND) + " replay " + detail::shell_word(path_.string()) + " >/dev/null 2>&1";
    return std::system(command.c_str()) == 0;  // NOLINT(concurrency-mt-unsafe): no other thread runs
  }

 private:
  std::filesystem::path path_;
};

void trace_scaling(benchmark::State& state, std::string (*trace_of)(std::size_t letters)) {
  const auto letters = static_cast<std::size_t>(state.range(0));
  const TraceFile tenth("tenth", trace_of(letters / 10));
  const TraceFile whole("whole", trace_of(letters));
  Stopwatch of_tenth;
  Stopwatch of_whole;
  bool holds = true;
  while (state.KeepRunning()) {
    of_tenth.time([&] { holds &= tenth.replay_holds(); });
    of_whole.time([&] { holds &= whole.replay_holds(); });
  }
  if (!holds) return state.SkipWithError("a replay did not hold");
  state.counters["ms"] = of_whole.median_ms();
  state.counters["time_ratio"] = of_whole.median_ms() / of_tenth.median_ms();
}

void with_repeats(benchmark::internal::Benchmark* runs) {
  runs->ArgName("letters")->Iterations(7)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(trace_scaling, typing_at_end, typing_at_end)->Arg(600'000)->Apply(with_repeats);
BENCHMARK_CAPTURE(trace_scaling, scattered_typing, scattered_typing)->Arg(600'000)->Apply(with_repeats);
BENCHMARK_CAPTURE(trace_scaling, one_paste, one_paste)->Arg(3'000'000)->Apply(with_repeats);

}  // namespace
}  // namespace mrdt::bench
