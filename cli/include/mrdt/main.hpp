#pragma once

#include "mrdt/check.hpp"
#include "mrdt/detail/command.hpp"

/// Defines `main` as the whole `mrdt` command line for one type, with its specification if one is given.
/// Link `mrdt::cli`.
#define MRDT_MAIN(...)                                                                                 \
  int main(int argc, char** argv) {                                                                    \
    return ::mrdt::detail::command_main(                                                               \
        [] { return ::mrdt::detail::catalogue_of(::mrdt::detail::bind<__VA_ARGS__>()); }, argc, argv); \
  }                                                                                                    \
  static_assert(true, "takes the semicolon")
