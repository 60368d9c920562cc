// What keeps a check useful from one run to the next: saved failures, new seeds, and a least reach.
import assert from "node:assert/strict";
import { once } from "node:events";
import fs, { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import test from "node:test";
import { Worker } from "node:worker_threads";
import { any, check } from "mrdt";
import { counter, errorOf, newFailuresFolder, QUICK, verdictOf, withVariable } from "./support.mjs";

const require = createRequire(import.meta.url);
const FILES = require.resolve("../../../packages/js/src/files.js");

const sound = { ...counter, spec: (events) => events.length };
const faulty = { ...sound, merge: (base, ours, theirs) => ours + theirs };

/** The options of a check that has saved one failure, and that failure's files. */
async function afterFailure() {
  const options = { ...QUICK, name: "my counter", failures: newFailuresFolder() };
  return { options, files: (await errorOf(check(faulty, options))).files };
}

const STILL_FAILS = /Note: The saved history .* still fails/;

test("a saved failure has its subject's name, and is replayed first until it is repaired", async () => {
  const { options, files } = await afterFailure();
  assert.match(readFileSync(files.history, "utf8"), /^subject: my counter$/m);
  assert.match((await errorOf(check(faulty, options))).message, STILL_FAILS);
  assert.equal((await check(sound, options)).certificate.saved_histories, 1);
  assert.equal((await check(sound, { ...options, name: "another" })).certificate.saved_histories, 0);
});

test("a failure that is replayed adds no file, even after the author has renamed it and added a comment", async () => {
  const { options, files } = await afterFailure();
  const renamed = join(options.failures, "doubles.history");
  renameSync(files.history, renamed);
  writeFileSync(renamed, `# The base is counted twice.\n${readFileSync(renamed, "utf8")}`);
  const before = readdirSync(options.failures);
  for (const seed of [2, 3]) assert.equal((await errorOf(check(faulty, { ...options, seed }))).files.history, renamed);
  assert.deepEqual(readdirSync(options.failures), before);
});

test("a file that no longer fits is named once, with any verdict", async (context) => {
  const { options, files } = await afterFailure();
  const updates = { add: counter.updates.inc };
  const log = context.mock.method(console, "log", () => {});
  await check({ ...sound, updates }, { ...options, quiet: false });
  const texts = [
    log.mock.calls[0].arguments[0],
    (await errorOf(check({ ...sound, updates }, { ...options, leastHistories: 1000 }))).message,
    (await errorOf(check({ ...faulty, updates }, options))).message,
  ];
  for (const text of texts) assert.equal(text.split(files.history).length, 2, text);
});

const union = (ours, theirs) => [...new Set([...ours, ...theirs])].sort((one, other) => one - other);
const bag = {
  initial: [],
  read: (items) => items,
  updates: { add: [any.fresh, (items, item) => union(items, [item])] },
};

test("a saved failure fails again whatever its arguments, its name and the order of the syncs", async () => {
  const ours = (items, theirs) => (theirs ? items : []);
  const touch = [any.elementOf("read"), (items, item) => (items.length > 1 ? assert.fail(String(item)) : items)];
  const touching = { ...bag, merge: union, updates: { ...bag.updates, touch } };
  for (const [name, before, after] of [
    ["elements", touching, touching],
    ["#12 tags", faulty, faulty],
    ["", faulty, faulty],
    ["syncs", { ...bag, syncs: { ours, union } }, { ...bag, syncs: { union, ours } }],
  ]) {
    const options = { ...QUICK, name };
    await errorOf(check(before, options));
    assert.match((await errorOf(check(after, options))).message, STILL_FAILS, name);
  }
});

test("a saved list that its domain has become too small for is not passed", async () => {
  const add = (count, list) => (list.length > 2 ? assert.fail("too long") : count + list.length);
  const upTo = (most) => ({ ...counter, updates: { add: [any.listOf(any.oneOf(1), [1, most]), add] } });
  const options = { ...QUICK };
  assert.equal(await verdictOf(check(upTo(3), options)), "fails");
  assert.match((await check(upTo(2), options)).notes.join(), /skipped: .*\[1, 1, 1\] is outside the domain/);
});

test("with failures: false, nothing is saved or replayed", async (context) => {
  const [start, project] = [process.cwd(), newFailuresFolder()];
  mkdirSync(project);
  process.chdir(project);
  context.after(() => process.chdir(start));
  await errorOf(check(faulty, { ...QUICK, failures: false }));
  assert.equal(existsSync("mrdt-failures"), false);
  await errorOf(check(faulty, { ...QUICK, failures: undefined }));
  const replayed = async (failures) => (await check(sound, { ...QUICK, failures })).certificate.saved_histories;
  assert.deepEqual([await replayed(undefined), await replayed(false), await replayed(null)], [1, 0, 0]);
});

test("workers that save at once make one file for each text", async () => {
  const failures = newFailuresFolder();
  mkdirSync(failures);
  const code = `const { workerData: { FILES, stem, text } } = require("node:worker_threads");
    for (let round = 0; round < 20; ++round) require(FILES).writeNew(stem + round, ".history", text);`;
  const texts = ["a", "a", "b", "b"].map((letter) => letter.repeat(200_000));
  const workers = texts.map(
    (text) => new Worker(code, { eval: true, workerData: { FILES, stem: join(failures, "x"), text } }),
  );
  await Promise.all(workers.map((worker) => once(worker, "exit")));
  const saved = readdirSync(failures).map((name) => texts.indexOf(readFileSync(join(failures, name), "utf8")));
  assert.deepEqual(saved.sort(), [...Array(20).fill(0), ...Array(20).fill(2)]);
});

/** `writeNew` on a file system in which this function of `node:fs` is replaced. */
function writeNewWith(context, name, replacement) {
  context.mock.method(fs, name, replacement);
  delete require.cache[FILES];
  const { writeNew } = require(FILES);
  delete require.cache[FILES];
  context.mock.restoreAll();
  return writeNew;
}

test("a write that stops halfway leaves no file", (context) => {
  const failures = newFailuresFolder();
  mkdirSync(failures);
  const writeNew = writeNewWith(context, "writeFileSync", (path, text) => {
    writeFileSync(path, text.slice(0, 3));
    assert.deepEqual(
      readdirSync(failures).filter((name) => name.endsWith(".history")),
      [],
    );
    throw new Error("the disk is full");
  });
  assert.throws(() => writeNew(join(failures, "x"), ".history", "a inc\n"), /disk is full/);
  assert.deepEqual(readdirSync(failures), []);
});

test("a file system without hard links gets the same files", (context) => {
  const failures = newFailuresFolder();
  mkdirSync(failures);
  const writeNew = writeNewWith(context, "linkSync", () => {
    throw Object.assign(new Error("not permitted"), { code: "EPERM" });
  });
  const areNew = ["a", "a", "b"].map((text) => writeNew(join(failures, "x"), ".history", text).isNew);
  assert.deepEqual(
    [areNew, readdirSync(failures).sort()],
    [
      [true, false, true],
      ["x-2.history", "x.history"],
    ],
  );
});

const seedOf = async (variable, seed) =>
  (await withVariable("MRDT_SEED", variable, () => check(sound, { ...QUICK, seed }))).seed;

test("a number in the options comes first, then MRDT_SEED, then 1", async () => {
  assert.deepEqual(
    [await seedOf("5", 7), await seedOf("5", "random"), await seedOf("5"), await seedOf()],
    [7, 5, 5, 1],
  );
});

test("random seeds differ", async () => {
  assert.notEqual(await seedOf(undefined, "random"), await seedOf(undefined, "random"));
  assert.notEqual(await seedOf("random"), await seedOf("random"));
  await assert.rejects(seedOf(undefined, "often"), /seed must be a number, or "random"/);
});

test("a pass and a failure give the seed that repeats them", async (context) => {
  const log = context.mock.method(console, "log", () => {});
  const passed = await check(sound, { ...QUICK, seed: "random", quiet: false });
  assert.match(log.mock.calls[0].arguments[0], new RegExp(`\\b${passed.seed}\\b`));
  const { message, report } = await errorOf(check(faulty, { ...QUICK, seed: "random", failures: false }));
  const seed = Number(message.match(/\{ seed: (\d+) \}/)[1]);
  const again = (await errorOf(check(faulty, { ...QUICK, seed, failures: false }))).report;
  assert.deepEqual([again.seed, again.histories, again.failure], [report.seed, report.histories, report.failure]);
});

test("a check that reaches less than is required is inconclusive", async () => {
  for (const [bound, option, reached] of [
    [{ engine: "random", histories: 40 }, "leastHistories", 40],
    [{ engine: "exhaustive", steps: 5 }, "leastSteps", 5],
    [{ engine: "closure", updates: 2 }, "leastUpdates", 2],
    [{ histories: 40, updates: 2, steps: 5 }, "leastStarts", 1],
  ]) {
    const verdictWith = (least) => verdictOf(check(sound, { ...bound, [option]: least, quiet: true, failures: false }));
    assert.deepEqual([await verdictWith(reached), await verdictWith(reached + 50)], ["holds", "inconclusive"], option);
  }
});
