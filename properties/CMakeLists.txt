# Each library sees only the headers of those that it links, so the build enforces this order.
find_package(Threads REQUIRED)

# macOS declares the functions that lanes switch stacks with, and gives their structure its full size, only if these are
# defined before every header.
if(APPLE)
  add_compile_definitions(_XOPEN_SOURCE=700 _DARWIN_C_SOURCE)
  add_compile_options(-Wno-deprecated-declarations)
endif()

# Makes mrdt::NAME from the sources in FOLDER/src, with FOLDER/include as its headers.
function(mrdt_add_layer name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/src/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(gtest|rapidcheck)/")
  mrdt_add_library(${name} FOLDER ${folder} ${sources})
  target_link_libraries(mrdt_${name} PUBLIC ${ARGN})
  if(NOT name STREQUAL "history" AND NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(mrdt_${name} REUSE_FROM mrdt_history)
  endif()
endfunction()

mrdt_add_layer(history history mrdt::oracle Threads::Threads)
mrdt_add_library(system FOLDER system system/src/linux.cpp system/src/macos.cpp)
target_link_libraries(mrdt_system PUBLIC Threads::Threads)
mrdt_add_layer(generate generate mrdt::history)
mrdt_add_layer(binding binding mrdt::history)
mrdt_add_layer(run run mrdt::binding mrdt::generate mrdt::system)
mrdt_add_layer(report report mrdt::run)
mrdt_add_layer(search search/common mrdt::report)
mrdt_add_layer(exhaustive search/exhaustive mrdt::search)
mrdt_add_layer(closure search/closure mrdt::search)
mrdt_add_layer(random search/random mrdt::search)
mrdt_add_layer(shrink search/shrink mrdt::search)
mrdt_add_layer(properties check mrdt::exhaustive mrdt::closure mrdt::random mrdt::shrink)

# Nearly every source includes these. Outside a unity build, parsing them once halves the time.
if(NOT CMAKE_UNITY_BUILD)
  target_precompile_headers(mrdt_history PRIVATE <mrdt/oracle/events.hpp> <mrdt/detail/history/history.hpp> <functional> <map>)
endif()

# reference/ has only headers. It describes the built-in types, which no library above may know.
target_include_directories(mrdt_properties PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/reference/include>)

# The HTML page needs no other file, so its style and script are compiled in.
file(READ report/src/pages/page.css PAGE_STYLE)
file(READ report/src/pages/page.js PAGE_SCRIPT)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/src/pages/page.css report/src/pages/page.js)
file(CONFIGURE OUTPUT generated/page_parts.hpp @ONLY CONTENT [[
#pragma once
inline constexpr char kPageStyle[] = R"part(@PAGE_STYLE@)part";
inline constexpr char kPageScript[] = R"part(@PAGE_SCRIPT@)part";
]])
file(CONFIGURE OUTPUT generated/version.hpp @ONLY CONTENT [[
#pragma once
inline constexpr char kToolVersion[] = "@PROJECT_VERSION@";
]])
target_include_directories(mrdt_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

# Projects may link this released target. Its code is part of mrdt::report.
add_library(mrdt_pages INTERFACE)
add_library(mrdt::pages ALIAS mrdt_pages)
set_target_properties(mrdt_pages PROPERTIES EXPORT_NAME pages)
target_link_libraries(mrdt_pages INTERFACE mrdt::properties)

# GoogleTest and RapidCheck are leaves, so that nothing else has to link them.
if(NOT TARGET GTest::gtest)
  find_package(GTest QUIET GLOBAL)
endif()
if(TARGET GTest::gtest)
  mrdt_add_library(gtest FOLDER check check/src/gtest/gtest.cpp)
  target_link_libraries(mrdt_gtest PUBLIC mrdt::properties GTest::gtest)
  # This is decided where the target is used, so an installed mrdt::gtest also works where RapidCheck is missing.
  set(samples "$<AND:$<TARGET_EXISTS:rapidcheck>,$<TARGET_EXISTS:mrdt::rapidcheck>,$<NOT:$<BOOL:$<TARGET_PROPERTY:MRDT_WITHOUT_RAPIDCHECK>>>>")
  target_link_libraries(mrdt_gtest INTERFACE "$<${samples}:mrdt::rapidcheck>")
  target_compile_definitions(mrdt_gtest INTERFACE "$<${samples}:MRDT_WITH_RAPIDCHECK>")
endif()

if(NOT TARGET rapidcheck)
  find_package(rapidcheck QUIET GLOBAL)
endif()
if(TARGET rapidcheck)
  mrdt_add_library(rapidcheck FOLDER check check/src/rapidcheck/rapidcheck.cpp check/src/rapidcheck/sampler.cpp)
  target_link_libraries(mrdt_rapidcheck PUBLIC mrdt::properties rapidcheck)
endif()
