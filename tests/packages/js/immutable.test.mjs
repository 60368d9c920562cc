import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { any, check } from "mrdt";
import { has } from "./bag.mjs";
import { mergeCounts, Stock } from "./counts.mjs";
import { errorOf, QUICK, reproducedSteps } from "./support.mjs";

const counter = { initial: 0, read: (count) => count, updates: { inc: (count) => count + 1 }, merge: mergeCounts };

test("states of plain data get the closure engine, and others with a key", async () => {
  const bound = async (subject) =>
    (await check(subject, { engine: "closure", updates: 3, quiet: true })).certificate.models["criss-cross"].closure
      .updates;
  assert.equal(await bound({ ...counter, spec: "counter" }), 3);
  const stock = {
    initial: new Stock(),
    read: (it) => it.count,
    updates: { inc: (it) => it.plus(1) },
    merge: Stock.merge,
  };
  assert.match((await errorOf(bound(stock))).message, /key/);
  assert.equal(await bound({ ...stock, key: (it) => String(it.count) }), 3);
  await reproducedSteps({ ...stock, spec: "counter" }, "no base", "spec");
});

test("a reproduction spells out virtual bases, and imports what the library exports", async () => {
  const subject = { ...counter, spec: "counter" };
  await reproducedSteps(subject, "virtual base", "spec", { steps: 24 });
  process.env.FAULT = "virtual base";
  const { files } = await errorOf(check(subject, { ...QUICK, steps: 24 }));
  delete process.env.FAULT;
  assert.match(
    readFileSync(files.reproduction, "utf8"),
    /import \{ mergeCounts \} from [^]*const base\d+ = subject.merge/,
  );
});

test("sets and maps are compared by their contents", async () => {
  const subject = {
    initial: new Set(),
    read: (set) => new Map([["all", set]]),
    updates: { add: [any.oneOf("1", "\u2028'\"`${x}"), (set, value) => new Set([...set, value])] },
    merge: (ours, theirs) => (has("ours") ? ours : new Set([...ours, ...theirs])),
  };
  assert.equal((await check(subject, QUICK)).certificate.scope.has_base, false);
  await reproducedSteps(subject, "ours", "convergence", { name: "*/ `\n../it's" });
});

test("an unordered answer is reproduced in any order", async () => {
  const subject = {
    initial: [],
    read: (items) => items,
    queries: { contains: (items, value) => items.includes(value) },
    updates: { add: (items, value) => [...new Set([value, ...items])] },
    merge: (ours, theirs) => (has("ours") ? ours : [...new Set([...theirs, ...ours])]),
    spec: "g-set",
  };
  await check(subject, QUICK);
  await reproducedSteps(subject, "ours", "spec");
});

class Conflict extends Error {}
const field = {
  initial: { value: 0, time: 0 },
  read: ({ value }) => value,
  updates: { set: [any.fresh, (_, value, { time }) => ({ value, time })] },
  merge(base, ours, theirs) {
    if (ours.time === base.time || ours.time === theirs.time) return theirs;
    if (theirs.time === base.time) return ours;
    if (has("one way") && ours.time > theirs.time) return ours;
    if (has("never")) return ours.time > theirs.time ? ours : theirs;
    throw new Conflict();
  },
  isConflict: (error) => error instanceof Conflict,
};

test("conflicts are judged", async () => {
  const conflicts = (events) => ["ours", "theirs"].every((side) => events.some((event) => event.side === side));
  const options = { ...QUICK, engine: "exhaustive", steps: 4, histories: undefined, model: "nested" };
  assert.equal((await errorOf(check({ ...field, conflicts }, options))).report.failure, null);
  await reproducedSteps(field, "one way", "convergence", options);
  assert.match(await reproducedSteps({ ...field, conflicts }, "never", "spec", options), /-> conflict$/);
});

test("an update may be refused, and a specification may allow several answers", async () => {
  const take = (count) => {
    if (count <= 0) throw new RangeError("none left");
    return [count - 1, count];
  };
  const subject = {
    ...counter,
    updates: { inc: counter.updates.inc, take },
    answers: ["take"],
    isRefusal: (error) => error instanceof RangeError,
    allows: { read: (events, given) => given <= events.length || "there are not so many" },
  };
  assert.ok((await check(subject, QUICK)).certificate.models["criss-cross"].random.refusals.refused_updates > 0);
  await reproducedSteps(subject, "no base", "spec");
});

test("functions from one factory keep their own variables", async () => {
  const adding = (amount) => (count) => count + amount;
  const subject = { ...counter, updates: { inc: adding(1), dec: adding(-1) } };
  const spec = (events) => events.reduce((sum, { verb }) => sum + (verb === "inc" ? 1 : -1), 0);
  const merge = (base, ours, theirs) => (has("opposites") && ours * theirs < 0 ? 7 : ours + theirs - base);
  assert.match(await reproducedSteps({ ...subject, merge, spec }, "opposites", "spec"), /inc.*dec|dec.*inc/);
});
