include(CheckCXXSourceCompiles)

set(MRDT_FUZZING_ENGINE "$ENV{LIB_FUZZING_ENGINE}"
    CACHE STRING "The flags or library that link a fuzzing engine. The compiler's flags must then give the coverage.")

# Links the engine that was chosen, or else libFuzzer, or else a main that only runs saved inputs.
function(mrdt_link_fuzzing_engine target)
  if(MRDT_FUZZING_ENGINE)
    separate_arguments(engine NATIVE_COMMAND "${MRDT_FUZZING_ENGINE}")
    target_link_libraries(${target} PRIVATE ${engine})
    return()
  endif()
  set(CMAKE_REQUIRED_FLAGS -fsanitize=fuzzer)
  check_cxx_source_compiles(
    "#include <cstddef>\nextern \"C\" int LLVMFuzzerTestOneInput(const unsigned char*, std::size_t) { return 0; }"
    MRDT_HAS_LIBFUZZER)
  if(MRDT_HAS_LIBFUZZER)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  else()
    message(STATUS "This compiler has no libFuzzer, so ${target} will only run saved inputs")
    target_link_libraries(${target} PRIVATE mrdt::replayer)
  endif()
endfunction()

# Adds the target NAME_seeds, which encodes a folder's histories into NAME_seed_corpus/ beside the fuzzer.
function(mrdt_add_seeds name histories)
  cmake_path(ABSOLUTE_PATH histories)
  add_custom_target(${name}_seeds ALL VERBATIM
                    COMMAND ${name} --encode "${histories}" "$<TARGET_FILE_DIR:${name}>/${name}_seed_corpus")
endfunction()

# mrdt_add_fuzzer(NAME SOURCE... [CORPUS FOLDER]), where one source holds an MRDT_FUZZ_TARGET.
function(mrdt_add_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" CORPUS "")
  if(given_KEYWORDS_MISSING_VALUES OR NOT given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: mrdt_add_fuzzer(NAME SOURCE... [CORPUS FOLDER])")
  endif()
  add_executable(${name} ${given_UNPARSED_ARGUMENTS})
  mrdt_link_fuzzing_engine(${name})
  target_link_libraries(${name} PRIVATE mrdt::fuzz)
  if(given_CORPUS)
    mrdt_add_seeds(${name} "${given_CORPUS}")
  else()
    # The same command line then runs a fuzzer with and without seeds.
    add_custom_command(TARGET ${name} POST_BUILD VERBATIM
                       COMMAND ${CMAKE_COMMAND} -E make_directory "$<TARGET_FILE_DIR:${name}>/${name}_seed_corpus")
  endif()
endfunction()
