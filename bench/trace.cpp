// What replaying the editing trace in MRDT_TRACE takes, beside Yjs. Both read and unpack the file.

#include <benchmark/benchmark.h>

#include <cstdio>
#include <cstdlib>

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/text.hpp"
#include "stopwatch.hpp"
#include "subjects.hpp"
#include "trace/trace.hpp"

namespace mrdt::bench {
namespace {

/// By its own clock, so without the start of Node.js. 0 if it failed.
double milliseconds_of_yjs(const std::string& path) {
  const std::string command =
      "node " + detail::shell_word(MRDT_SOURCE_DIR "/bench/trace_yjs.mjs") + ' ' + detail::shell_word(path);
  std::FILE* output = popen(command.c_str(), "r");
  std::array<char, 64> line{};
  const bool has_line = output != nullptr && std::fgets(line.data(), line.size(), output) != nullptr;
  if (output != nullptr) pclose(output);
  return has_line ? std::strtod(line.data(), nullptr) : 0;
}

void editing_trace(benchmark::State& state) {
  const char* path = std::getenv("MRDT_TRACE");  // NOLINT(concurrency-mt-unsafe): no other thread runs
  if (path == nullptr) return state.SkipWithError("set MRDT_TRACE to the path of a concurrent trace");
  const detail::Target target = target_named("text");
  Stopwatch own;
  std::vector<double> of_yjs;
  while (state.KeepRunning()) {
    own.time([&] {
      require_holds(
          replay(target, history_of(detail::read_trace(path, detail::read_bytes(path)), target.vocabulary())));
    });
    of_yjs.push_back(milliseconds_of_yjs(path));
  }
  std::sort(of_yjs.begin(), of_yjs.end());
  if (of_yjs.front() == 0) return state.SkipWithError("Yjs did not run; see scripts/setup-node");
  state.counters["own_ms"] = own.median_ms();
  state.counters["yjs_ms"] = of_yjs[of_yjs.size() / 2];
  state.counters["share_of_yjs"] = own.median_ms() / of_yjs[of_yjs.size() / 2];
}

BENCHMARK(editing_trace)->Name("trace")->Iterations(7)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace mrdt::bench
