foreach(route installed debian subdirectory fetch)
  add_test(NAME Install.${route} COMMAND ${CMAKE_CURRENT_LIST_DIR}/route_test.sh ${route} ${PROJECT_BINARY_DIR})
  set_tests_properties(Install.${route} PROPERTIES COST 50 LABELS outside)
endforeach()
# Both write the build folder's list of installed files.
set_tests_properties(Install.installed Install.debian PROPERTIES RESOURCE_LOCK manifest)

foreach(compiler g++-12 clang++-14 clang++-19)
  add_test(NAME Headers.${compiler} COMMAND ${CMAKE_CURRENT_LIST_DIR}/headers_test.sh ${compiler}
                                            ${PROJECT_BINARY_DIR})
  set_tests_properties(Headers.${compiler} PROPERTIES COST 50 LABELS outside)
endforeach()

# For the linter, which reads only what is in some target.
add_library(mrdt_outside_store OBJECT EXCLUDE_FROM_ALL install/outside/store.cpp)
target_link_libraries(mrdt_outside_store PRIVATE mrdt::core)
