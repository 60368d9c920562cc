cmake_minimum_required(VERSION 3.25)
project(mrdt VERSION 0.1.0 LANGUAGES CXX)

option(MRDT_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(MRDT_BENCHMARKS "Build the benchmarks" OFF)
option(MRDT_WARNINGS_AS_ERRORS "Stop at a warning in the project's own code" OFF)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion)
  set(CMAKE_COMPILE_WARNING_AS_ERROR ${MRDT_WARNINGS_AS_ERRORS})
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
endif()

# Makes mrdt::NAME from sources of the calling folder, with that folder's include/ as its public headers.
function(mrdt_add_library name)
  add_library(mrdt_${name} STATIC ${ARGN})
  add_library(mrdt::${name} ALIAS mrdt_${name})
  target_compile_features(mrdt_${name} PUBLIC cxx_std_20)
  target_include_directories(mrdt_${name} PUBLIC include PRIVATE src)
endfunction()

add_subdirectory(mrdt)
add_subdirectory(oracle)
add_subdirectory(properties)
add_subdirectory(cli)
