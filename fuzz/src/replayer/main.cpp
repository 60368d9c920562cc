// Stands in for the engine where the compiler has none. It runs saved inputs, and makes no new ones.

#include <cstdint>
#include <filesystem>
#include <iostream>

#include "mrdt/detail/history/source.hpp"
#include "mrdt/detail/history/text.hpp"

// NOLINTBEGIN(readability-identifier-naming): the engines name these
extern "C" __attribute__((weak)) int LLVMFuzzerInitialize(int* argc, char*** argv);
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);
// NOLINTEND(readability-identifier-naming)

namespace mrdt::detail {
namespace {

std::vector<std::string> inputs_named_by(const std::vector<std::string>& arguments) {
  const std::string cure =
      "built without a fuzzing engine, this only runs the inputs that it is given; to fuzz, build it with Clang and "
      "libFuzzer";
  std::vector<std::string> inputs;
  for (const std::string& argument : arguments) {
    if (argument.starts_with("--")) continue;
    if (argument.starts_with("-")) throw error_at(argument, 0, cure);
    std::error_code ignored;
    const std::vector<std::string> found =
        std::filesystem::is_directory(argument, ignored) ? files_in(argument) : std::vector{argument};
    inputs.insert(inputs.end(), found.begin(), found.end());
  }
  if (inputs.empty()) throw Error("there is no input: " + cure);
  return inputs;
}

void run_inputs(const std::vector<std::string>& inputs) {
  for (const std::string& path : inputs) {
    const std::string bytes = read_bytes(path);
    std::cerr << "Running " << printable(path) << '\n';
    LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
  }
  std::cerr << "Ran " << counted(inputs.size(), "input", "inputs")
            << ". This build has no engine, so nothing was fuzzed.\n";
}

}  // namespace
}  // namespace mrdt::detail

int main(int argc, char** argv) {
  if (&LLVMFuzzerInitialize != nullptr) LLVMFuzzerInitialize(&argc, &argv);
  try {
    mrdt::detail::run_inputs(mrdt::detail::inputs_named_by({argv + 1, argv + argc}));
  } catch (const mrdt::Error& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
