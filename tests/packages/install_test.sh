#!/usr/bin/env bash
# usage: tests/packages/install_test.sh js|python COMMAND
# Builds a package, installs it outside the checkout, and runs the examples of its README and of docs/packages.md there.
set -euo pipefail
root="$(cd "$(dirname "$0")/../.." && pwd)"
language="$1"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$root/packages/$language" package
rm -rf package/bin package/mrdt/bin
mkdir bin project
ln -s "$2" bin/mrdt
export PATH="$scratch/bin:$PATH"
unset MRDT_COMMAND

example() { awk -v fence="\`\`\`$language" '/^```$/ { on = 0 } on { print } $0 == fence { on = 1 }' "$1"; }

# shellcheck source=tests/packages/expect.sh
source "$root/tests/packages/expect.sh"

cd project
if [[ "$language" == js ]]; then
  echo '{"type": "module"}' >package.json
  # The package's dependency is packed from the checkout's own, so that this needs no network.
  cp -r "$root/node_modules/acorn" ../acorn
  (cd ../acorn && npm pkg delete scripts)
  npm install --offline --no-audit --no-fund "$(npm pack --silent ../acorn)" "$(npm pack --silent ../package)"
  ln -s "$root"/node_modules/{yjs,vitest,@automerge} node_modules/
  example node_modules/mrdt/README.md >readme.test.js
  example "$root/docs/packages.md" >manual.test.js
  example "$root/docs/servers.md" >servers.test.js
  for name in readme manual servers; do expect 0 ' holds.* against ' node "$name.test.js"; done
  for name in readme manual; do cp "$name.test.js" "$name.ts"; done
  # The examples leave their own helpers' parameters untyped.
  "$root/node_modules/.bin/tsc" --noEmit --strict --noImplicitAny false --skipLibCheck --module nodenext \
    --typeRoots "$root/node_modules/@types" --types node ./*.ts

  # With both bounds, the front page's example runs alike on any machine.
  example "$root/README.md" | sed 's/^}, { name:/}, { histories: 40, steps: 16, failures: false, name:/' >front.test.js
  expect 1 'fails convergence' node front.test.js
  shown="$(language=console example "$root/README.md")"
  [[ -n "$shown" && "$(awk '{ $1 = $1; print }' <<<"$last_output")" == *"$(awk '{ $1 = $1; print }' <<<"$shown")"* ]]

  # Vitest rewrites a test's imports, which a reproduction must undo.
  for_vitest='s/^import test from.*/import { test } from "vitest";/'
  sed "$for_vitest" readme.test.js >sound.spec.js
  sed -e "$for_vitest" -e 's/Y.encodeStateVector(doc)/Y.encodeStateVector(from)/' manual.test.js >faulty.spec.js
  sed -e 's/^import test from.*/import { test, vi } from "vitest"; vi.useFakeTimers();/' manual.test.js >clock.spec.js
  expect 1 'Tests +1 failed \| 2 passed' env NO_COLOR=1 node node_modules/vitest/vitest.mjs run --testTimeout 120000 spec
  rm -r node_modules/mrdt
  expect 1 ERR_ASSERTION node mrdt-failures/*.mjs
  grep -q "Found with Node.js .*, yjs 13" mrdt-failures/*.mjs
else
  # Debian's packages are for its own Python, which need not be the first on the PATH.
  python="$(PATH="/usr/bin:$PATH" command -v python3)"
  "$python" -m pip wheel --quiet --no-index --no-build-isolation --no-cache-dir --wheel-dir .. ../package
  "$python" -m pip install --quiet --no-index --no-cache-dir --target ../site ../mrdt-*.whl
  [[ -f ../site/mrdt/py.typed ]]
  example ../package/README.md >test_readme.py
  example "$root/docs/packages.md" >test_manual.py
  expect 0 'Ran 2 tests' env PYTHONPATH=../site "$python" -m unittest

  # pytest rewrites a test's assertions, which a reproduction must not copy.
  sed 's/max(count, /min(count, /' test_readme.py >test_faulty.py
  expect 1 '1 failed, 1 passed' env PYTHONPATH=../site "$python" -m pytest test_readme.py test_faulty.py
  expect 1 'failures=1' "$python" mrdt_failures/*.py
fi
