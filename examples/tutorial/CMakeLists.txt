add_executable(first_cart_test first_cart_test.cpp)
target_link_libraries(first_cart_test PRIVATE mrdt::gtest GTest::gtest_main)

add_executable(cart_test cart_test.cpp)
target_link_libraries(cart_test PRIVATE mrdt::gtest GTest::gtest_main)
target_compile_definitions(cart_test PRIVATE SAVED_HISTORIES="${CMAKE_CURRENT_SOURCE_DIR}/saved")

add_executable(account_test account_test.cpp)
target_link_libraries(account_test PRIVATE mrdt::gtest GTest::gtest_main)

add_executable(cart cart_main.cpp)
target_link_libraries(cart PRIVATE mrdt::cli)

mrdt_add_fuzzer(cart_fuzzer cart_fuzzer.cpp CORPUS saved)
mrdt_add_fuzzer(first_cart_fuzzer first_cart_fuzzer.cpp)
