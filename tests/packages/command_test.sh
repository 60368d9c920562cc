#!/usr/bin/env bash
# usage: tests/packages/command_test.sh COMMAND...
# Runs each part of the command that depends on the platform: threads, files, child processes and time limits. For
# another processor, COMMAND is as in `qemu-aarch64 dist/linux-arm64/mrdt`.
set -euo pipefail
root="$(cd "$(dirname "$0")/../.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
# shellcheck source=tests/packages/expect.sh
source "$root/tests/packages/expect.sh"

briefly=(--histories 200 --steps 6 --updates 2)
expect 0 'or-set holds' "$@" check or-set "${briefly[@]}" --jobs
expect 1 "the edit 'create' is lost" "$@" check faulty/crossed-moves --save "$scratch/saved.history"
expect 1 'still fails' "$@" check faulty/crossed-moves --failures "$scratch"
expect 0 holds "$@" replay "$root/corpus/repaired"
expect 3 'the time ran out' "$@" check or-set --engine exhaustive --steps 12 --time 0.5
expect 0 'holds' "$@" check --exec "python3 '$root/examples/adapters/or_set.py'" --spec or-set "${briefly[@]}"
expect 2 "before it answered 'init'" "$@" check --exec 'exit 5' --spec or-set
