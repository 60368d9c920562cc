mrdt_add_library(pages src/dot.cpp src/graph_layout.cpp src/html.cpp src/junit.cpp src/markup.cpp)
target_link_libraries(mrdt_pages PUBLIC mrdt::properties)

# The page needs no other file, so these two are compiled in.
file(READ src/page.css PAGE_STYLE)
file(READ src/page.js PAGE_SCRIPT)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/page.css src/page.js)
file(CONFIGURE OUTPUT page_parts.hpp @ONLY CONTENT [[
#pragma once
inline constexpr char kPageStyle[] = R"part(@PAGE_STYLE@)part";
inline constexpr char kPageScript[] = R"part(@PAGE_SCRIPT@)part";
]])
target_include_directories(mrdt_pages PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
