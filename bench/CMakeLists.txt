find_package(benchmark REQUIRED)
find_package(rapidcheck REQUIRED GLOBAL)

add_executable(mrdt_bench adapter_speed.cpp closure_speed.cpp exhaustive_speed.cpp fuzzer_trial.cpp heap.cpp isolation.cpp
               main.cpp merge_scaling.cpp mutant_checks.cpp mutants.cpp paper.cpp power.cpp published_faults.cpp
               random_speed.cpp rapidcheck_stage.cpp replay_scaling.cpp shrinker_passes.cpp trace.cpp trace_scaling.cpp)
mrdt_group_by_folder(mrdt_bench)
target_include_directories(mrdt_bench PRIVATE ${PROJECT_SOURCE_DIR}/cli/src)
target_link_libraries(mrdt_bench PRIVATE mrdt::cli mrdt::adapter mrdt::subjects mrdt::rapidcheck
                                         benchmark::benchmark rapidcheck)
target_compile_definitions(mrdt_bench PRIVATE MRDT_COMMAND="$<TARGET_FILE:mrdt>" MRDT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(mrdt_bench mrdt)
