// Values reach the author's functions as they are, and answers compare as `assert.deepStrictEqual` has it.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import test from "node:test";
import { inspect, isDeepStrictEqual } from "node:util";
import { runInNewContext } from "node:vm";
import { any, check, replay } from "mrdt";
import { Answers } from "../../../packages/js/src/answers.js";
import { literal } from "../../../packages/js/src/literal.js";
import { has } from "./bag.mjs";
import { counter, fileWith, QUICK, reproducedSteps, seeded, verdictOf } from "./support.mjs";

const QUIET = { quiet: true, failures: false };
const BRIEF = { ...QUICK, ...QUIET, histories: 60 };

const classNamedList = () => class List extends Array {};
const [List, OtherList] = [classNamedList(), classNamedList()];

/** The values in each row have the same JSON. */
const LEAVES = [
  [null, undefined],
  [1, 1n],
  [NaN, "NaN"],
  [2n ** 70n, String(2n ** 70n)],
  ["\ud800", "\\ud800"],
  [new Date(0), new Date(0).toJSON()],
  [[7], Uint8Array.of(7), Buffer.of(7), List.of(7), OtherList.of(7), Object.assign([7], { more: 1 })],
  [[undefined], Array(1)],
  [{ $js: "undefined" }],
];

/** One sequence of `shape` always gives the same JSON. `type` chooses among the values that have it. */
function draw(shape, type, depth) {
  const parts = Array.from({ length: depth && shape(3) }, () => draw(shape, type, depth - 1));
  const keyed = parts.map((part, index) => [["a", "__proto__", "\ud800"][index], part]);
  const few = parts.slice(0, 1);
  const rows = [LEAVES[shape(LEAVES.length)], [parts], [Object.fromEntries(keyed)], [few, new Set(few)]];
  const row = [...rows, [keyed, new Map(keyed)]][depth && shape(5)];
  return row[type(3) === 0 ? type(row.length) : 0];
}

const pairs = (count) =>
  Array.from({ length: count }, (_, round) =>
    [1, 2].map((side) => draw(seeded(7919 * (round + 1)), seeded(104729 * (2 * round + side)), round % 3)),
  );

test("two answers get the same JSON if and only if they are equal, and the JSON gives the answer again", () => {
  const answers = new Answers("read", { byElement: false, isPlain: false, mayChange: true });
  let equalPairs = 0;
  for (const pair of pairs(3000)) {
    const texts = pair.map((value) => JSON.stringify(answers.toJson(value)));
    assert.equal(texts[0] === texts[1], isDeepStrictEqual(...pair), inspect(pair));
    texts.forEach((text, side) => assert.deepEqual(answers.fromJson(JSON.parse(text)), pair[side]));
    equalPairs += texts[0] === texts[1];
  }
  assert.ok(equalPairs > 500 && equalPairs < 2500, `${equalPairs}`);
});

test("a state's key gives the state again, and a state that text cannot give has none", () => {
  for (const [value] of pairs(2000)) {
    if (literal(value) !== undefined) assert.deepEqual(new Function(`return ${literal(value)}`)(), value);
  }
  const cycle = [];
  cycle.push(cycle);
  const withGetter = Object.defineProperty({}, "now", { get: () => 1, enumerable: true });
  const holeAndMember = Object.assign(Array(1), { more: 1 });
  for (const value of [new Date(), cycle, withGetter, holeAndMember, new Proxy({}, {}), { [Symbol()]: 1 }]) {
    assert.equal(literal({ value }), undefined, inspect(value));
  }
  assert.notEqual(literal(0), literal(-0));
});

/** After two concurrent writes, each side keeps its own. */
const oursWins = (values) => ({
  initial: null,
  read: (index) => (index === null ? "none" : values[index]),
  updates: { set: [any.between(0, 1), (_, index) => index] },
  merge: (ours, theirs) => ours ?? theirs,
});

test("replicas agree if and only if their answers are equal", async () => {
  const file = fileWith("crossed.history", "b fork a\na set 0\nb set 1\nc fork a\na merge b\nb merge c\n");
  for (const pair of pairs(24)) {
    const verdict = await verdictOf(replay(oursWins(pair), file, QUIET));
    assert.equal(verdict, isDeepStrictEqual(...pair) ? "holds" : "fails", inspect(pair));
  }
});

test("an answer fits a specification if and only if they are equal", async () => {
  const file = fileWith("one.history", "a set 0\n");
  const hasSet = (pair) => inspect(pair, { depth: 9 }).includes("Set");
  const cases = [
    ...pairs(24)
      .filter((pair) => !hasSet(pair))
      .map((pair) => [...pair.map((one) => [one]), isDeepStrictEqual(...pair)]),
    [{ tags: new Set([2, 10]) }, { tags: [2, 10] }, true],
    [[2, 10], new Set([10, 2]), true],
    [new Set([2]), [2, 2], false],
    [undefined, null, true],
    [[0, undefined], [0, null], true],
    [[0, null], [0, undefined], false],
    [runInNewContext("[new Set([2, 1]), new Map([[1, new Date(0)]])]"), [[1, 2], new Map([[1, new Date(0)]])], true],
    [-0, 0, true],
    [{ toJSON: () => [1] }, [1], true],
  ];
  for (const [given, right, isEqual] of cases) {
    const subject = { ...oursWins([given]), spec: (events) => (events.length > 0 ? right : "none") };
    assert.equal(await verdictOf(replay(subject, file, QUIET)), isEqual ? "holds" : "fails", inspect([given, right]));
  }
});

test("arguments, events and the answer that allows gets are the author's values", async () => {
  const values = [...pairs(6).flat(), Symbol("s"), new WeakMap(), Math.max];
  const used = new Set();
  const indexOf = (value) => values.findIndex((one) => Object.is(one, value));
  const answer = (index) => values[index % 12];
  await check(
    {
      initial: [0, 0],
      read: ([, index]) => answer(index),
      updates: {
        set: [
          any.record({ z: any.listOf(any.oneOf(...values), [1, 1]) }),
          (_, { z: [value] }, { time }) => (used.add(indexOf(value)), [[time, indexOf(value)], answer(indexOf(value))]),
        ],
      },
      answers: ["set"],
      merge: (ours, theirs) => (ours[0] > theirs[0] ? ours : theirs),
      allows: {
        read: (events, given) =>
          events.every(({ args, value }) => isDeepStrictEqual(value, answer(indexOf(args[0].z[0])))) &&
          isDeepStrictEqual(given, answer(events.length > 0 ? indexOf(events.at(-1).args[0].z[0]) : 0)),
      },
    },
    { ...BRIEF, steps: 8 },
  );
  assert.deepEqual(used, new Set(values.map(indexOf)));
});

test("an element of an answer is the very object, also in a reproduction", async () => {
  const subject = {
    initial: { added: [], removed: [] },
    read: ({ added, removed }) => new Set(added.filter(({ at }) => !removed.includes(+at))),
    updates: {
      add: (state, { time }) => ({ ...state, added: [...state.added, { at: new Date(time) }] }),
      remove: [
        any.elementOf("read"),
        ({ added, removed }, item) => ({ added, removed: [...removed, +added[added.indexOf(item)].at] }),
      ],
    },
    merge: (ours, theirs) => ({
      added: [...new Set([...ours.added, ...theirs.added])],
      removed: [...new Set([...ours.removed, ...(has("revives") ? [] : theirs.removed)])],
    }),
    allows: { read: (events) => events.every(({ args }) => args.every((item) => item.at instanceof Date)) },
  };
  await check(subject, BRIEF);
  assert.match(await reproducedSteps(subject, "revives", "convergence"), /remove/);
});

test("constants keep their identity, also in a reproduction", async () => {
  const [EMPTY, RED, GREEN] = [{ time: 0 }, {}, {}];
  const subject = {
    initial: EMPTY,
    read: (state) => (state === EMPTY ? "none" : state.colour === RED ? "red" : "green"),
    updates: { paint: [any.oneOf(RED, GREEN), (_, colour, { time }) => ({ time, colour })] },
    merge: (ours, theirs) => ((has("ours") ? ours !== EMPTY : ours.time > theirs.time) ? ours : theirs),
    spec: (events) => (events.length === 0 ? "none" : events.at(-1).args[0] === RED ? "red" : "green"),
  };
  await check(subject, BRIEF);
  await reproducedSteps(subject, "ours", "spec");
});

test("a function that changes its argument gets a new one each time", async () => {
  const empty = [];
  const subject = {
    create: () => new Map(),
    read: (doc) => doc,
    updates: { put: [any.oneOf(empty), (doc, list, { time }) => (list.push(time), doc.set(time, list))] },
    merge: (doc, from) => from.forEach((list, time) => doc.set(time, list)),
    spec: (events) => new Map(events.map(({ time }) => [time, [time]])),
  };
  await check(subject, BRIEF);
  assert.deepEqual(empty, []);
});

test("answers that differ only in type have a reproduction that shows it", async () => {
  const subject = {
    initial: 0,
    read: (count) => count,
    updates: { inc: (count) => Number(count) + 1 },
    merge: (...[base, ours, theirs]) => (has("big") ? BigInt : Number)(Number(ours) + Number(theirs) - Number(base)),
  };
  await reproducedSteps(subject, "big", "convergence");
  await reproducedSteps({ ...subject, spec: (events) => events.length }, "big", "spec");
});

test("a history file may write any answer as its plain JSON", async () => {
  const file = fileWith("plain.history", "a set 0\na read -> [null]\na set 1\na read -> [null]\n");
  assert.equal(await verdictOf(replay(oursWins([[null], new Set([undefined])]), file, QUIET)), "holds");
  assert.equal(await verdictOf(replay(oursWins([[null], new Set([1])]), file, QUIET)), "fails");
});

test("a history's value that the domain has lost is refused", async () => {
  const file = fileWith("lost.history", 'a set {"$js": "undefined"}\n');
  const subject = (...values) => ({ ...oursWins([1]), updates: { set: [any.oneOf(...values), () => 0] } });
  assert.equal(await verdictOf(replay(subject(null, undefined), file, QUIET)), "holds");
  await assert.rejects(replay(subject(null), file, QUIET), { name: "TypeError", message: /the value undefined/ });
});

test("the collections of a library keep their keys, and its sets have no order to blame", async () => {
  class Table extends Map {
    toJSON = () => Object.fromEntries(this);
  }
  class Tags extends Set {
    toJSON = () => [...this];
  }
  assert.equal(await verdictOf(check(oursWins([new Table([[1, 0]]), new Table([["1", 0]])]), BRIEF)), "fails");
  const subject = oursWins([new Tags([1, 2]), new Tags([2, 1])]);
  await assert.rejects(check(subject, BRIEF), { name: "TypeError", message: /unordered: \["read"\]/ });
  await check({ ...subject, unordered: ["read"] }, BRIEF);
  const updates = {
    insert: (list, at, value) => list.toSpliced(at, 0, value),
    erase: (list, at) => list.toSpliced(at, 1),
  };
  const list = { initial: [], read: (all) => new Set(all), updates, merge: (ours) => ours, spec: "list-order" };
  await assert.rejects(check(list, { ...BRIEF, branches: 1 }), /answers with a Set, which mrdt sorts/);
});

test("a show, key or invariant that changes an immutable state changes no verdict", async () => {
  const subject = {
    initial: [],
    read: (list) => list,
    updates: { add: [any.between(1, 2), (list, value) => [...new Set([...list, value])]] },
    merge: (ours, theirs) => [...new Set([...ours, ...theirs])],
  };
  const sorted = (list) => list.sort().join();
  for (const change of [{ show: sorted }, { key: sorted }, { invariant: (list) => void sorted(list) }]) {
    assert.equal(await verdictOf(check({ ...subject, ...change }, BRIEF)), "fails");
  }
  const last = { initial: [], read: (list) => list, updates: { set: (_, { time }) => [time, 0] } };
  const merge = (ours, theirs) => ((ours[0] ?? 0) > (theirs[0] ?? 0) ? ours : theirs);
  await check({ ...last, merge, show: (list) => list.reverse().join() }, BRIEF);
});

test("half of a surrogate pair is one position in a string", async () => {
  const touch = [any.indexIn("read"), (count, index) => (index < count ? count : assert.fail(`index ${index}`))];
  const halves = { ...counter, read: (count) => "\ud800".repeat(count), updates: { ...counter.updates, touch } };
  assert.equal(await verdictOf(check(halves, QUICK)), "holds");
});
