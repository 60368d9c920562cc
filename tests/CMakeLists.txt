find_package(GTest REQUIRED GLOBAL)
find_package(rapidcheck REQUIRED GLOBAL)
find_package(Git REQUIRED)
include(GoogleTest)

add_executable(
  mrdt_tests
  adapter/adapter_test.cpp
  adapter/connect_test.cpp
  adapter/replies_test.cpp
  adapter/rules_test.cpp
  adapter/vectors_test.cpp
  cli/command_test.cpp
  cli/continuous_test.cpp
  cli/limits_test.cpp
  cli/long_run_test.cpp
  cli/outputs_test.cpp
  cli/trace_test.cpp
  closure/closure_test.cpp
  closure/stated_bound_test.cpp
  docs/docs_test.cpp
  fuzz/encoding_test.cpp
  fuzz/guidance_test.cpp
  fuzz/target_test.cpp
  mrdt/store_test.cpp
  mrdt/types_test.cpp
  mrdt/version_graph_test.cpp
  oracle/editing_test.cpp
  oracle/list_test.cpp
  oracle/literal_order_test.cpp
  oracle/literal_test.cpp
  oracle/long_text_test.cpp
  oracle/lossless_test.cpp
  oracle/specifications_test.cpp
  oracle/value_test.cpp
  pages/pages_test.cpp
  properties/agreement_test.cpp
  properties/binding_test.cpp
  properties/certificate_test.cpp
  properties/claims_test.cpp
  properties/crash_test.cpp
  properties/exhaustive_test.cpp
  properties/explanation_test.cpp
  properties/generator_test.cpp
  properties/gtest_test.cpp
  properties/history_file_test.cpp
  properties/keeps_edits_test.cpp
  properties/lanes_test.cpp
  properties/linearizable_test.cpp
  properties/long_run_test.cpp
  properties/pairs_test.cpp
  properties/plan_test.cpp
  properties/power_test.cpp
  properties/properties_test.cpp
  properties/rapidcheck_test.cpp
  properties/record_test.cpp
  properties/reduction_test.cpp
  properties/rules_test.cpp
  properties/shrinker_test.cpp
  properties/time_limit_test.cpp
  properties/verdict_test.cpp
  properties/wording_test.cpp
  replicas/adapters_test.cpp
  replicas/declared_test.cpp
  replicas/late_test.cpp
  replicas/server_test.cpp
  subjects/conformance_test.cpp
  subjects/zoo_test.cpp
  support/support.cpp)
mrdt_group_by_folder(mrdt_tests)
target_include_directories(mrdt_tests PRIVATE . ${PROJECT_SOURCE_DIR}/cli/src ${PROJECT_SOURCE_DIR}/fuzz/src)
target_link_libraries(mrdt_tests PRIVATE mrdt::adapter mrdt::cli mrdt::subjects mrdt::gtest mrdt::rapidcheck mrdt::fuzz
                                         mrdt_round_trips GTest::gmock_main)
target_compile_definitions(mrdt_tests PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}" BIN_DIR="$<TARGET_FILE_DIR:mrdt>"
                                              GIT="${GIT_EXECUTABLE}")
target_precompile_headers(mrdt_tests PRIVATE <gmock/gmock.h> <gtest/gtest.h> <rapidcheck.h>)
add_executable(serve adapter/serve.cpp)
target_link_libraries(serve PRIVATE mrdt::subjects)
add_executable(doomed_test properties/doomed.cpp)
target_link_libraries(doomed_test PRIVATE mrdt::gtest GTest::gtest_main)
add_dependencies(mrdt_tests mrdt serve doomed_test cart first_cart_test mrdt_fuzzer_seeds cart_fuzzer_seeds first_cart_fuzzer)
# Optimising the tests' own code would take longer than it saves.
target_compile_options(mrdt_tests PRIVATE $<IF:$<CONFIG:Release>,-Og,-O0>)

# A test with the label `outside` needs other programs than the build's and Python, or is slow. scripts/test leaves it out.
set(outside_cases "Pages.Junit*:Pages.Graphviz*:LongRun.UnderGnuParallel:Zoo/VectorsOf.*")
gtest_discover_tests(mrdt_tests DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES TEST_FILTER "-${outside_cases}")
gtest_discover_tests(mrdt_tests DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES TEST_FILTER "${outside_cases}" PROPERTIES LABELS outside)

if(MRDT_FUZZERS)
  include(fuzz/engine_tests.cmake)
else()
  include(install/install_tests.cmake)
  include(packages/package_tests.cmake)
  add_test(NAME Pages.InChromium COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/pages/browser_test.mjs $<TARGET_FILE:mrdt>)
  set_tests_properties(Pages.InChromium PROPERTIES LABELS outside)
endif()

# Each mistake must stop the compiler with the message that names it.
function(add_mistake_test mistake message)
  add_test(NAME Mistakes.${mistake}
           COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -D${mistake}
                   "-I$<JOIN:$<TARGET_PROPERTY:mrdt_properties,INCLUDE_DIRECTORIES>,;-I>"
                   ${CMAKE_CURRENT_SOURCE_DIR}/properties/mistakes.cpp
           COMMAND_EXPAND_LISTS)
  set_tests_properties(Mistakes.${mistake} PROPERTIES PASS_REGULAR_EXPRESSION "error: [^\n]*${message}")
endfunction()

add_mistake_test(NO_SIGNATURE "the type lacks `using Signature")
add_mistake_test(NO_APPLY "the type lacks `apply")
add_mistake_test(QUERY_NOT_CONST "the type lacks `query")
add_mistake_test(MERGE_NOT_STATIC "the type lacks `static T merge")
add_mistake_test(QUERY_RETURNS_NOTHING "the type returns nothing")
add_mistake_test(RETURNS_STATE "an update returns a new state")
add_mistake_test(NO_ANSWER "the specification lacks")
add_mistake_test(UNSUPPORTED_FIELD "this field of the operation has an unsupported type")
add_mistake_test(RELATION_MISSPELT "holds")

add_library(mrdt_no_mistake OBJECT properties/mistakes.cpp)
target_link_libraries(mrdt_no_mistake PRIVATE mrdt::properties)
