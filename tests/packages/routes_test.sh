#!/usr/bin/env bash
# usage: tests/packages/routes_test.sh built|git [FOLDER]
# Installs both packages outside the checkout, from the files that scripts/package writes (or has written to FOLDER) or
# from a git URL. Each must then pass a sound merge and fail a lossy one, with no mrdt and no compiler on the PATH.
# Unless MRDT_PREBUILT names the command, this builds it.
set -euo pipefail
root="$(cd "$(dirname "$0")/../.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
unset MRDT_COMMAND PYTHONPATH
mkdir "$scratch"/{project,bare}
npm_install=(npm install --offline --no-audit --no-fund --loglevel=error)

if [[ "$1" == built ]]; then
  if [[ $# -lt 2 ]]; then "$root/scripts/package" --out "$scratch/dist"; fi
  dist="$(cd "${2:-$scratch/dist}" && pwd)"
  for_npm=("$dist"/mrdt-*.tgz)
  for_pip=("$dist"/mrdt-*.whl)
  env -i "$dist/mrdt" check counter --histories 50 --updates 2 --steps 4 >/dev/null
else
  # A repository of the work tree as it stands, so that a change is tested before it is committed.
  repository="$scratch/repository"
  mkdir "$repository"
  (cd "$root" && git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T -) |
    tar -x -C "$repository"
  git -C "$repository" init --quiet
  git -C "$repository" add --all
  git -C "$repository" -c user.name=test -c user.email= commit --quiet --message=test
  npm_install[2]=--prefer-offline
  for_npm=("git+file://$repository")
  for_pip=("git+file://$repository")
fi

cd "$scratch/project"
echo '{}' >package.json
"${npm_install[@]}" "${for_npm[@]}"
others="$(find node_modules -mindepth 1 -maxdepth 1 ! -name '.*' ! -name mrdt ! -name acorn)"
if [[ -n "$others" ]]; then
  echo "npm also installed $others" >&2
  exit 1
fi
# Debian's packages are for its own Python, which need not be the first on the PATH.
python="$(if command -v dpkg >/dev/null; then echo /usr/bin/python3; else command -v python3; fi)"
"$python" -m venv --without-pip environment
"$python" -m pip --python environment/bin/python install --quiet --no-index --no-cache-dir "${for_pip[@]}"

cat >counter.mjs <<'EOF'
import { check } from "mrdt";
const counter = (merge) => ({ initial: 0, read: (count) => count, updates: { inc: (count) => count + 1 }, merge, spec: "counter" });
const merges = { sound: (base, ours, theirs) => ours + theirs - base, lossy: (ours, theirs) => Math.max(ours, theirs) };
await check(counter(merges[process.argv[2]]), { name: process.argv[2], histories: 50, updates: 2, steps: 4 });
EOF
cat >counter.py <<'EOF'
import sys, mrdt
merges = {"sound": lambda base, ours, theirs: ours + theirs - base, "lossy": lambda ours, theirs: max(ours, theirs)}
counter = mrdt.Immutable(initial=0, read=lambda count: count, updates={"inc": lambda count: count + 1},
                         merge=merges[sys.argv[1]], spec="counter")
mrdt.check(counter, name=sys.argv[1], histories=50, updates=2, steps=4)
EOF
for tool in node rm rmdir; do ln -s "$(command -v "$tool")" ../bare/; done

# shellcheck source=tests/packages/expect.sh
source "$root/tests/packages/expect.sh"
bare=(env "PATH=$scratch/bare")
expect 0 'sound holds' "${bare[@]}" node counter.mjs sound
expect 1 'lossy fails the counter' "${bare[@]}" node counter.mjs lossy
expect 0 '^mrdt [0-9]' "${bare[@]}" node_modules/.bin/mrdt --version
expect 0 'sound holds' "${bare[@]}" environment/bin/python counter.py sound
expect 1 'lossy fails the counter' "${bare[@]}" environment/bin/python counter.py lossy
expect 0 '^mrdt [0-9]' "${bare[@]}" environment/bin/mrdt --version
