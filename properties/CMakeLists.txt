mrdt_add_library(
  properties
  src/catalogue.cpp
  src/certificate/certificate.cpp
  src/certificate/combine.cpp
  src/certificate/json.cpp
  src/certificate/text.cpp
  src/check.cpp
  src/exhaustive/alphabet.cpp
  src/exhaustive/exhaustive_search.cpp
  src/exhaustive/explorer.cpp
  src/exhaustive/forecast.cpp
  src/exhaustive/outline.cpp
  src/exhaustive/plan.cpp
  src/exhaustive/walk.cpp
  src/expect.cpp
  src/history.cpp
  src/process/child.cpp
  src/process/scout.cpp
  src/process/surviving.cpp
  src/process/trail.cpp
  src/process/watched.cpp
  src/replay.cpp
  src/report/conclude.cpp
  src/report/fast_forward.cpp
  src/report/path.cpp
  src/report/progress.cpp
  src/report/report.cpp
  src/report/story.cpp
  src/report/story_text.cpp
  src/run/audit.cpp
  src/run/checker.cpp
  src/run/linearizer.cpp
  src/run/machine.cpp
  src/run/observer.cpp
  src/run/probes.cpp
  src/run/runner.cpp
  src/run/situation_log.cpp
  src/search/argument_edits.cpp
  src/search/arguments.cpp
  src/search/campaign.cpp
  src/search/detours.cpp
  src/search/generator.cpp
  src/search/jobs.cpp
  src/search/positions.cpp
  src/search/random_search.cpp
  src/search/scope.cpp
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
find_package(Threads REQUIRED)
target_link_libraries(mrdt_properties PUBLIC mrdt::oracle PRIVATE Threads::Threads)
# Nearly every source includes these, and parsing them once halves the library's build.
target_precompile_headers(mrdt_properties PRIVATE include/mrdt/detail/target.hpp include/mrdt/detail/history.hpp <set>)
target_compile_definitions(mrdt_properties PRIVATE MRDT_VERSION="${PROJECT_VERSION}")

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
