#!/usr/bin/env bash
# usage: tests/install/route_test.sh installed|debian|subdirectory|fetch BUILD_FOLDER
# Builds the outside project by one route, and runs its checks.
set -euo pipefail
root="$(cd "$(dirname "$0")/../.." && pwd)"
route="$1"
build="$2"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT

# usage: configure FOLDER [CMAKE OPTIONS]
# A unity build is quicker, and `scripts/build separate` checks that each source also compiles alone.
configure() {
  cmake -S "$root/tests/install/outside" -B "$scratch/$1" -G Ninja -DCMAKE_UNITY_BUILD=ON "-DROUTE=$route" \
    "-DEXAMPLES=$root/examples" "${source[@]}" "${@:2}"
}

case "$route" in
  installed)
    cmake --install "$build" --prefix "$scratch/first place"
    mv "$scratch/first place" "$scratch/usr"
    ;;
  debian)
    cpack --config "$build/CPackConfig.cmake" -B "$scratch"
    [[ "$(dpkg-deb --field "$scratch"/mrdt_*.deb Depends)" == *libstdc++6* ]]
    dpkg-deb --extract "$scratch"/mrdt_*.deb "$scratch"
    ;;
  fetch)
    git init --quiet --initial-branch=main "$scratch/origin"
    git -C "$scratch/origin" --work-tree="$root" add --all
    git -C "$scratch/origin" -c user.name=test -c user.email=test@example.invalid commit --quiet --message=test
    ;;
esac

if [[ -d "$scratch/usr" ]]; then
  source=("-DCMAKE_PREFIX_PATH=$scratch/usr" -DCMAKE_DISABLE_FIND_PACKAGE_nlohmann_json=ON)
  [[ "$("$scratch/usr/bin/mrdt" --version)" == "mrdt "* ]]
  if configure unmet -DCOMPONENTS=gtest -DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON; then exit 1; fi
else
  source=("-DMRDT_SOURCE=$([[ "$route" == fetch ]] && echo "$scratch/origin" || echo "$root")")
fi
source+=(-DCMAKE_DISABLE_FIND_PACKAGE_{CLI11,rapidcheck,benchmark}"=ON")

configure core -DCMAKE_DISABLE_FIND_PACKAGE_{Boost,GTest,nlohmann_json}=ON
cmake --build "$scratch/core"
"$scratch/core/store"

configure checked
# What was fetched is built as a subdirectory is, and that route compiles all of it.
if [[ "$route" == fetch ]]; then exit 0; fi
cmake --build "$scratch/checked" --parallel 2
"$scratch/checked/my_flag_test"
if [[ "$route" == installed ]]; then
  "$scratch/checked/cart" replay "$root/examples/tutorial/saved"
  "$scratch/checked/cart_fuzzer" "$scratch/checked/cart_fuzzer_seed_corpus"
fi
# Nothing is built that the project does not link.
[[ -z "$(find "$scratch/checked" -name 'mrdt_tests*' -o -name 'libmrdt_subjects.a' -o -name 'libmrdt_fuzz.a')" ]]
