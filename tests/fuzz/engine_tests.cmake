# Short seeded runs of libFuzzer itself.

function(add_fuzzing_test name fuzzer)
  add_test(NAME Fuzzing.${name} COMMAND ${fuzzer} -seed=1 -verbosity=0 -exact_artifact_path=/dev/null ${ARGN})
  set_tests_properties(Fuzzing.${name} PROPERTIES ENVIRONMENT ASAN_OPTIONS=symbolize=0)
endfunction()

add_fuzzing_test(HistoryText history_text_fuzzer -runs=30000 -dict=${PROJECT_SOURCE_DIR}/fuzz/targets/history_text.dict)
add_fuzzing_test(HistoryBytes history_bytes_fuzzer -runs=10000)
# libFuzzer writes to the first folder.
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/replies)
add_fuzzing_test(AdapterReply adapter_reply_fuzzer -runs=30000 replies ${PROJECT_SOURCE_DIR}/fuzz/targets/adapter_replies)
add_fuzzing_test(SoundCart cart_fuzzer -runs=1000)

function(add_finding_test subject)
  add_fuzzing_test(Finds.${subject} mrdt_fuzzer --subject=${subject} -runs=300000 ${ARGN})
  set_tests_properties(Fuzzing.Finds.${subject} PROPERTIES PASS_REGULAR_EXPRESSION "ASSERTION FAILED: ${subject} fails")
endfunction()

add_finding_test(faulty/sentinel)
# Without the comparisons that libFuzzer remembers, only the noted literals can give the marker.
add_finding_test(faulty/conflict-marker -use_cmp=0)
add_finding_test(peepul/ew-flag)
add_finding_test(peepul/log --without=mutator -len_control=100)

# OSS-Fuzz's builder has Clang 22.
add_test(NAME Fuzzing.OssFuzzBuild COMMAND ${CMAKE_CURRENT_LIST_DIR}/oss_fuzz_test.sh clang++-22)
set_tests_properties(Fuzzing.OssFuzzBuild PROPERTIES COST 100 LABELS outside)
add_test(NAME Fuzzing.Workflow COMMAND node ${CMAKE_CURRENT_LIST_DIR}/workflow_test.mjs)
set_tests_properties(Fuzzing.Workflow PROPERTIES LABELS outside)
