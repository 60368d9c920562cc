mrdt_add_library(oracle src/alternatives.cpp src/anomaly.cpp src/consensus.cpp src/editing_reasons.cpp src/enumerators.cpp
                 src/execution.cpp src/facts.cpp src/json.cpp src/json_reader.cpp src/known_order.cpp src/list_memo.cpp
                 src/list_monitor.cpp src/manuscript.cpp src/numbers.cpp src/same_place.cpp src/spans.cpp src/table.cpp
                 src/text_monitor.cpp src/value.cpp)
target_link_libraries(mrdt_oracle PUBLIC mrdt::core Boost::headers PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

# mrdt/oracle.hpp includes every header of mrdt/oracle/, so that a new specification needs no line there.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/include include/mrdt/oracle/*.hpp)
list(APPEND headers mrdt/oracle/detail/editing_reasons.hpp mrdt/oracle/detail/reasons.hpp)
list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"")
list(JOIN headers "\n" INCLUDES)
file(CONFIGURE OUTPUT include/mrdt/oracle.hpp @ONLY CONTENT [[
#pragma once

// Every specification that comes with the library.

@INCLUDES@
]])
target_include_directories(mrdt_oracle PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>)
