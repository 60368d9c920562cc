#!/usr/bin/env bash
# usage: sbatch --array=1-SHARDS slurm.sh SHARDS FOLDER PROGRAM check [ARGUMENTS]
# One task of a Slurm job array, which runs one shard. Every node must see FOLDER and PROGRAM.
# Afterwards, run `PROGRAM combine FOLDER/*.json`. If it names missing shards, submit those again: --array=3,7.
#SBATCH --job-name=mrdt
# Shortly before the time limit, the shard is told to stop and report what it has covered.
#SBATCH --signal=B:TERM@30
set -euo pipefail

if (($# < 4)) || [[ -z "${SLURM_ARRAY_TASK_ID:-}" ]]; then
  echo "usage: sbatch --array=1-SHARDS slurm.sh SHARDS FOLDER PROGRAM check [ARGUMENTS]" >&2
  exit 2
fi
shards="$1"
folder="$2"
shift 2
mkdir -p -- "$folder"
exec "$@" --json --jobs "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
  >"$folder/$SLURM_ARRAY_TASK_ID.json"
