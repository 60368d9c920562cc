import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { any, check } from "mrdt";
import { literal, plain } from "../../../packages/js/src/data.js";
import { errorOf, folder, QUICK, runNode } from "./support.mjs";

const counter = {
  initial: 0,
  read: (count) => count,
  updates: { inc: (count) => count + 1 },
  merge: (base, ours, theirs) => ours + theirs - base,
};

for (const [change, cause] of [
  [{ reed: () => 1 }, /no member reed/],
  [{ seed: 2 }, /second argument/],
  [{ create: () => ({}) }, /either create/],
  [{ merge: undefined }, /either merge or syncs/],
  [{ updates: { inc: [any.frsh, (count) => count] } }, /domain that is none/],
  [{ updates: { inc: (count, one, two) => count + one + two } }, /needs a domain/],
  [{ updates: { inc: () => {} } }, /updates.inc must give the new state/],
  [{ updates: { inc: [any.between(3, 1), (count) => count] } }, /range of between is empty/],
  [{ read: () => new WeakSet() }, /WeakSet, which is not plain data/],
  [{ spec: "countr" }, /did you mean 'counter'/],
  [{ spec: "pn-counter" }, /updates.dec is missing/],
  [{ spec: "counter", updates: { ...counter.updates, reset: () => 0 } }, /updates.reset would never be called/],
  [{ spec: () => {} }, /returned undefined/],
  [{ spec: { size: () => 1 } }, /names size/],
  [{ spec: (events) => events.nothing.length }, /specification.*TypeError/],
]) {
  test(`a mistake is named, and is no verdict: ${cause}`, async () => {
    const error = await errorOf(check({ ...counter, ...change }, QUICK));
    assert.ok(error instanceof TypeError, error.stack);
    assert.match(error.message, cause);
  });
}

test("an unknown option is refused", () => assert.rejects(check(counter, { sead: 1 }), /did you mean '--seed'/));

test("a search that shows nothing does not pass", () =>
  assert.rejects(check({ ...counter, read: () => 0 }, QUICK), (error) => error.report.verdict === "inconclusive"));

test("an update that changes its input is named, and leaves the initial state alone", async () => {
  const subject = {
    initial: [],
    read: (all) => all,
    updates: { add: (all) => (all.push(1), all) },
    merge: (a, b) => a ?? b,
  };
  await assert.rejects(check(subject, QUICK), /changes its inputs/);
  assert.deepEqual(subject.initial, []);
});

test("a failure survives a folder that cannot be written", () =>
  assert.rejects(
    check({ ...counter, spec: () => 0 }, { ...QUICK, failures: "/dev/null/x" }),
    /fails[^]*Could not write/,
  ));

test("without the command, it says how to get it", async () => {
  const command = process.env.MRDT_COMMAND;
  process.env.MRDT_COMMAND = join(folder, "none");
  const error = await errorOf(check(counter));
  process.env.MRDT_COMMAND = command;
  assert.match(error.message, /Found no mrdt command at .*none.*scripts\/run/);
});

test("a check that is not awaited fails its test", () => {
  const file = join(folder, "forgetful.mjs");
  writeFileSync(
    file,
    `import { check } from ${JSON.stringify(import.meta.resolve("mrdt"))};
    check({ initial: 0, read: (n) => n, updates: { inc: (n) => n + 1 }, merge: Math.max, spec: "counter" });`,
  );
  assert.match(runNode(file).output, /await it at once/);
});

test("values that differ keep different answers and keys, and a key gives its value again", () => {
  let seed = 1;
  const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
  const leaves = [0, 1, NaN, Infinity, 2n ** 70n, "", "a", "\ud800", "\ud801", null, true];
  const draw = (depth) => {
    const parts = Array.from({ length: depth && below(3) }, () => draw(depth - 1));
    const keyed = parts.map((part, index) => [["a", "__proto__", "b c"][index], part]);
    return [leaves[below(leaves.length)], parts, Object.fromEntries(keyed), new Set(parts), new Map(keyed)][below(5)];
  };
  for (let round = 0; round < 2000; ++round) {
    const value = draw(3);
    assert.deepEqual(new Function(`return ${literal(value)}`)(), value);
    assert.deepEqual(JSON.parse(JSON.stringify(plain(value))), plain(value));
  }
  assert.equal(new Set(leaves.map((leaf) => JSON.stringify(plain(new Set([leaf]))))).size, leaves.length);
  assert.equal(literal({ hidden: new Date() }), undefined);
});
