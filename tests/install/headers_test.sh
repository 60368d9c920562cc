#!/usr/bin/env bash
# usage: tests/install/headers_test.sh COMPILER BUILD_FOLDER
# Each public header must compile alone, and so must the templates behind them once a type is checked, without a warning.
set -euo pipefail
cd "$(dirname "$0")/../.."

flags=(-std=c++20 -fsyntax-only -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
folders=(*/include properties/*/include properties/search/*/include "$2/oracle/include")
flags+=("${folders[@]/#/-I}")
includes="$(find "${folders[@]}" -name '*.hpp' -not -path '*/mrdt/detail/*' -not -path '*/oracle/detail/*' |
  sed 's|.*/include/\(.*\)|#include "\1"|')"
# One compiler is enough to find a missing include, so the others read all of the headers at once.
if [[ "$1" == g++* ]]; then
  while IFS= read -r include; do "$1" "${flags[@]}" -x c++ - <<<"$include"; done <<<"$includes"
else
  "$1" "${flags[@]}" -x c++ - <<<"$includes"
  # The default build already gives these to GCC.
  "$1" "${flags[@]}" examples/task_board/board_test.cpp subjects/src/subjects.cpp
fi

# A program that opts out of the reference types must read none of them.
read_files="$("$1" "${flags[@]}" -DMRDT_WITHOUT_REFERENCE_TYPES -H examples/my_flag_test.cpp 2>&1)"
[[ "$read_files" == *mrdt/check.hpp* && "$read_files" != *mrdt/types* && "$read_files" != */reference/* ]]
