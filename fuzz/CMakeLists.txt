include(add_fuzzer.cmake)

mrdt_add_library(encoding src/encoding/calls.cpp src/encoding/encoding.cpp src/encoding/tokens.cpp)
target_link_libraries(mrdt_encoding PUBLIC mrdt::properties)

mrdt_add_library(fuzz src/compared.cpp src/entry_points.cpp src/fuzzer.cpp src/literals.cpp src/merge_coverage.cpp
                 src/mutator.cpp src/seeds.cpp src/start.cpp)
target_link_libraries(mrdt_fuzz PUBLIC mrdt::encoding)
# See src/compared.cpp and src/literals.cpp. What counts is the compiler of the fuzzer, which need not be the one that
# built an installed mrdt.
foreach(hook __sanitizer_cov_trace_const_cmp4 __sanitizer_cov_trace_const_cmp8 __sanitizer_cov_trace_switch memcmp bcmp strcmp)
  target_link_options(mrdt_fuzz INTERFACE $<$<CXX_COMPILER_ID:Clang>:LINKER:--wrap=${hook}>)
endforeach()

mrdt_add_library(replayer src/replayer/main.cpp)
target_link_libraries(mrdt_replayer PRIVATE mrdt::properties)

if(MRDT_TESTS OR MRDT_FUZZERS)
  add_subdirectory(targets)
endif()
