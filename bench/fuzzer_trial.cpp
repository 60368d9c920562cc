#include <array>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "mrdt/detail/history/text.hpp"
#include "trial.hpp"

namespace mrdt::bench {

std::optional<Trial> fuzzer_trial(const std::string& subject, std::uint64_t seed, const std::string& options) {
  using detail::shell_word;
  const char* fuzzer = std::getenv("MRDT_FUZZER");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  if (fuzzer == nullptr) throw std::runtime_error("MRDT_FUZZER must name the fuzzer, as it does under scripts/bench");
  const std::string command = "ASAN_OPTIONS=symbolize=0 " + shell_word(fuzzer) + " --subject=" + shell_word(subject) +
                              " -seed=" + std::to_string(seed) +
                              " -max_total_time=" + std::to_string(kPatience.count()) +
                              " -exact_artifact_path=/dev/null -print_final_stats=1 -verbosity=0 " + options + " 2>&1";
  const auto start = std::chrono::steady_clock::now();
  std::FILE* output = popen(command.c_str(), "r");
  if (output == nullptr) throw std::runtime_error("cannot run " + command);
  Trial trial;
  for (std::array<char, 4096> line{}; std::fgets(line.data(), line.size(), output) != nullptr;) {
    const std::string text = line.data();
    if (text.starts_with("ASSERTION FAILED: " + subject + " fails")) {
      trial.milliseconds = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
    }
    if (text.starts_with("After ")) trial.shrunk_length = std::stoul(text.substr(text.find(' ')));
    if (text.starts_with("stat::number_of_executed_units")) trial.histories = std::stoul(text.substr(text.find(' ')));
  }
  pclose(output);
  if (trial.histories == 0) throw std::runtime_error("this fuzzed nothing: " + command);
  const bool in_time = trial.milliseconds > 0 && trial.milliseconds <= 1000.0 * kPatience.count();
  return in_time ? std::optional(trial) : std::nullopt;
}

}  // namespace mrdt::bench
