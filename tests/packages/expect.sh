# shellcheck shell=bash

# usage: expect STATUS PATTERN COMMAND...
# What the command printed stays in `last_output`.
expect() {
  local status=0
  last_output="$("${@:3}" 2>&1)" || status=$?
  if ((status != $1)) || ! grep -Eq "$2" <<<"$last_output"; then
    printf '%s gave status %s, and was to give %s and print /%s/:\n%s\n' "${*:3}" "$status" "$1" "$2" "$last_output" >&2
    exit 1
  fi
}
