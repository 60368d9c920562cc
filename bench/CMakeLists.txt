find_package(benchmark REQUIRED)

add_executable(mrdt_bench heap.cpp published_faults.cpp replay_scaling.cpp)
target_link_libraries(mrdt_bench PRIVATE mrdt::subjects benchmark::benchmark_main)
# Finding and shrinking are timed apart from the rest of a check.
target_include_directories(mrdt_bench PRIVATE ${PROJECT_SOURCE_DIR}/properties/src)
