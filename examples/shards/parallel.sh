#!/usr/bin/env bash
# usage: parallel.sh SHARDS FOLDER PROGRAM check [ARGUMENTS]
# Runs one check as shards under GNU parallel, leaves their reports in FOLDER, and combines them.
set -euo pipefail

if (($# < 4)) || [[ ! "$1" =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS FOLDER PROGRAM check [ARGUMENTS]" >&2
  exit 2
fi
if ! command -v parallel >/dev/null; then
  echo "This needs GNU parallel, which Debian calls 'parallel'." >&2
  exit 2
fi
export SHARDS="$1" FOLDER="$2"
shift 2
mkdir -p -- "$FOLDER"
FOLDER="$(cd -- "$FOLDER" && pwd)"
# In a variable, because parallel would read any braces in the arguments as its own.
CHECK="$(printf '%q ' "$@")"
export CHECK

reports=()
for ((shard = 1; shard <= SHARDS; shard++)); do reports+=("$FOLDER/$shard.json"); done
# A report of an earlier run must not stand in for a shard that never starts.
rm -f -- "${reports[@]}"

# A shard that finds a failure exits with 1. The verdict is for `combine` to give.
# shellcheck disable=SC2016
seq "$SHARDS" | PARALLEL_SHELL=bash parallel --jobs "$(nproc)" \
  'eval "$CHECK" --json --shard {}/"$SHARDS" >"$FOLDER"/{}.json' || true
exec "$1" combine "${reports[@]}"
