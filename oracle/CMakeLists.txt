mrdt_add_library(oracle src/alternatives.cpp src/enumerators.cpp src/execution.cpp src/json.cpp src/json_reader.cpp
                 src/list_memo.cpp src/list_monitor.cpp src/numbers.cpp src/spans.cpp src/table.cpp src/value.cpp)
target_link_libraries(mrdt_oracle PUBLIC mrdt::core Boost::headers PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
