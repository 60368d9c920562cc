find_package(CLI11 2.1 ${MRDT_NEED})
if(NOT CLI11_FOUND)
  message(STATUS "mrdt: there is no mrdt::cli, since CLI11 2.1 is missing")
  return()
endif()

mrdt_add_library(cli src/command.cpp src/file_commands.cpp src/for_tests.cpp src/fuzzer_input.cpp src/help.cpp src/named_files.cpp
                 src/output.cpp src/search_commands.cpp src/supervisor.cpp src/survey.cpp src/trace/gzip.cpp
                 src/trace/json_part.cpp src/trace/reader.cpp src/trace/to_history.cpp)
target_link_libraries(mrdt_cli PUBLIC mrdt::properties PRIVATE mrdt::adapter mrdt::encoding
                      $<BUILD_INTERFACE:CLI11::CLI11>)

add_executable(mrdt src/main.cpp)
target_link_libraries(mrdt PRIVATE mrdt::cli mrdt::subjects)

# The same command for the packages. It needs no library but those that every macOS has.
add_executable(mrdt_standalone EXCLUDE_FROM_ALL src/main.cpp)
target_link_libraries(mrdt_standalone PRIVATE mrdt::cli mrdt::subjects)
target_link_options(mrdt_standalone PRIVATE "$<IF:$<PLATFORM_ID:Darwin>,-Wl$<COMMA>-dead_strip,-static;-s>")
