mrdt_add_library(
  properties
  src/check.cpp
  src/expect.cpp
  src/history.cpp
  src/replay.cpp
  src/report/conclude.cpp
  src/report/report.cpp
  src/report/trace.cpp
  src/run/checker.cpp
  src/run/machine.cpp
  src/run/observer.cpp
  src/run/probes.cpp
  src/run/runner.cpp
  src/search/argument_edits.cpp
  src/search/arguments.cpp
  src/search/generator.cpp
  src/search/random_search.cpp
  src/search/shrinker.cpp
  src/search/step_edits.cpp
  src/search/values.cpp
  src/text/line.cpp
  src/text/parse.cpp
  src/text/parse_call.cpp
  src/text/print.cpp
  src/text/source.cpp
  src/text/text.cpp
  src/vocabulary.cpp)
target_link_libraries(mrdt_properties PUBLIC mrdt::oracle)

# GoogleTest and RapidCheck are leaves, so that nothing else has to link them.
if(NOT TARGET GTest::gtest)
  find_package(GTest QUIET GLOBAL)
endif()
if(TARGET GTest::gtest)
  mrdt_add_library(gtest src/gtest.cpp)
  target_link_libraries(mrdt_gtest PUBLIC mrdt::properties GTest::gtest)
endif()

if(NOT TARGET rapidcheck)
  find_package(rapidcheck QUIET GLOBAL)
endif()
if(TARGET rapidcheck)
  mrdt_add_library(rapidcheck src/rapidcheck.cpp)
  target_link_libraries(mrdt_rapidcheck PUBLIC mrdt::properties rapidcheck)
endif()
