#pragma once

// For the functions that the linker puts between the code under test and the fuzzing engine. They must not report
// coverage themselves, and their tail calls leave the engine the address of the comparison.
#ifdef __clang__
#define MRDT_UNWATCHED __attribute__((no_sanitize("coverage", "address", "undefined")))
#define MRDT_TAIL_CALL [[clang::musttail]]
#else
#define MRDT_UNWATCHED
#define MRDT_TAIL_CALL
#endif
