#include <benchmark/benchmark.h>

#include "subjects.hpp"

int main(int argc, char** argv) {
  for (const auto register_benchmarks : mrdt::bench::registrations()) register_benchmarks();
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 1;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
