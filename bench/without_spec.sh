#!/usr/bin/env bash
# usage: without_spec.sh MRDT
# Checks each subject of the fault zoo without its specification: by convergence alone, and with keeps-edits.
set -euo pipefail

found_with() {
  local status=0
  "$1" check "$2" --spec "$3" >/dev/null 2>&1 || status=$?
  ((status == 1))
}

total=0 by_convergence=0 by_keeps_edits=0
for subject in $("$1" list | grep -o '^ *faulty/[^ ]*'); do
  total=$((total + 1))
  if found_with "$1" "$subject" none; then
    by_convergence=$((by_convergence + 1))
  elif found_with "$1" "$subject" keeps-edits; then
    by_keeps_edits=$((by_keeps_edits + 1))
  else
    echo "not found: $subject"
  fi
done
echo "Of $total faults, convergence finds $by_convergence, and keeps-edits $by_keeps_edits more."
