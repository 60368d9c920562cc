mrdt_add_library(core src/version_graph.cpp)
