mrdt_add_library(subjects src/subjects.cpp src/zoo/editing.cpp src/zoo/repaired.cpp src/zoo/zoo.cpp)
target_link_libraries(mrdt_subjects PUBLIC mrdt::properties)
