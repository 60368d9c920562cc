add_subdirectory(tutorial)

add_executable(my_flag_test my_flag_test.cpp)
target_link_libraries(my_flag_test PRIVATE mrdt::gtest GTest::gtest_main)

add_executable(board_test task_board/board_test.cpp)
target_link_libraries(board_test PRIVATE mrdt::gtest GTest::gtest_main)

add_executable(live_test live_test.cpp)
target_link_libraries(live_test PRIVATE mrdt::gtest GTest::gtest_main)

add_executable(client_test client_test.cpp)
target_link_libraries(client_test PRIVATE mrdt::gtest GTest::gtest_main)

add_executable(library_test library_test.cpp)
target_link_libraries(library_test PRIVATE mrdt::properties mrdt::rapidcheck GTest::gtest_main)

# first_cart_test is meant to fail: tests/docs runs it and reads its output.
foreach(example my_flag_test board_test library_test live_test client_test cart_test account_test)
  add_test(NAME Examples.${example} COMMAND ${example})
  set_tests_properties(Examples.${example} PROPERTIES ENVIRONMENT RC_PARAMS=seed=1)
endforeach()

# Under the sanitizers, optimising these would take longer than it saves.
foreach(example board_test library_test account_test)
  target_compile_options(${example} PRIVATE $<$<CONFIG:Debug>:-O0>)
endforeach()

function(add_adapter_test name folder command spec)
  add_test(NAME Examples.${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${folder}
           COMMAND mrdt check --exec ${command} --spec ${spec} --engine random --steps 24 --call-timeout 60 ${ARGN})
  if(NOT command MATCHES "^python3")
    set_tests_properties(Examples.${name} PROPERTIES LABELS outside)
  endif()
endfunction()

add_adapter_test(python adapters "python3 or_set.py" or-set --histories 300)
add_adapter_test(javascript adapters "node queue.mjs" queue --histories 300)
add_adapter_test(ocaml adapters "ocaml counter.ml" pn-counter --histories 300)
