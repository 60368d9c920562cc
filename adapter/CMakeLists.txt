mrdt_add_library(adapter src/adapter.cpp src/connection.cpp src/declared_domain.cpp src/listed.cpp src/pace.cpp src/pipeline.cpp src/process.cpp src/protocol.cpp
                 src/remarks.cpp src/remote_specification.cpp src/remote_states.cpp src/reproduction.cpp src/shell.cpp
                 src/socket.cpp src/socket_guard.cpp src/transcript.cpp src/vectors.cpp)
target_link_libraries(mrdt_adapter PUBLIC mrdt::properties)
