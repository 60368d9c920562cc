#!/usr/bin/env bash
# usage: tests/fuzz/oss_fuzz_test.sh CLANG++
# Runs build.sh under the variables of OSS-Fuzz's builder, and then each fuzzer from $OUT alone, as its check does.
set -euo pipefail
root="$(cd "$(dirname "$0")/../.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT

export SRC="$scratch/src" WORK="$scratch/work" OUT="$scratch/out" CXX="$1"
# They build at -O1 with ASan's checks inline, which takes much longer and links the same. They also allow warnings.
export CXXFLAGS="-O0 -fno-omit-frame-pointer -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION -fsanitize=address \
-fsanitize-address-use-after-scope -fsanitize=fuzzer-no-link -stdlib=libc++ \
-fsanitize-address-outline-instrumentation -Werror"
# Debian's shared libc++ is version 19, too old for the headers of 22, so -static-libstdc++ picks libc++.a. Debian builds
# libFuzzer against libstdc++.
export LIB_FUZZING_ENGINE="-fsanitize=fuzzer -static-libstdc++ -l:libstdc++.so.6"
# scripts/setup installs only this version of the symbolizer.
export ASAN_SYMBOLIZER_PATH=/usr/bin/llvm-symbolizer-14
mkdir "$SRC" "$WORK" "$OUT"
ln -s "$root" "$SRC/mrdt"
"$root/.clusterfuzzlite/build.sh"

rm -r "$SRC" "$WORK"
mv "$OUT" "$scratch/shipped"
cd "$scratch/shipped"
for fuzzer in or-set_fuzzer history_text_fuzzer history_bytes_fuzzer; do test -x "$fuzzer"; done
for fuzzer in *_fuzzer; do
  [[ "$fuzzer" =~ ^[A-Za-z0-9_-]+$ && -f "$fuzzer.options" ]]
  unzip -q "${fuzzer}_seed_corpus.zip" -d "$scratch/$fuzzer"
  "./$fuzzer" -- -seed=1337 -runs=40 -verbosity=0 -print_funcs=0 "$scratch/$fuzzer"
done
