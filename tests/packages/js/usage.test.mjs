import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test, { mock } from "node:test";
import { any, check, replay } from "mrdt";
import { counter, errorOf, folder, QUICK, runNode, verdictOf } from "./support.mjs";

const { inc } = counter.updates;
const box = {
  initial: undefined,
  create: () => ({ counts: [] }),
  read: ({ counts }) => counts.reduce((sum, count) => sum + count, 0),
  updates: { inc: ({ counts }, { replica }) => (counts[replica] = (counts[replica] ?? 0) + 1) },
  merge: ({ counts }, from) => from.counts.forEach((count, at) => (counts[at] = Math.max(count, counts[at] ?? 0))),
};
const hidden = (fn) => {
  const all = new Map([["fn", fn]]);
  return (...args) => all.get("fn")(...args);
};
const BRIEF = { ...QUICK, histories: 60, failures: false };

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
  [{ spec: "" }, /spec is empty/],
  [{ spec: ["counter"] }, /spec must be an object/],
  [{ spec: class Spec {} }, /spec is a class/],
  [{ answers: "inc" }, /answers must be an array/],
  [{ settles: "no" }, /settles must be true or false/],
  [{ initial: Promise.resolve(0) }, /initial is a promise/],
  [
    {
      read: function* (count) {
        yield count;
      },
    },
    /read is a generator/,
  ],
  [{ invariant: (count) => count }, /invariant returned 0/],
  [{ invariant: () => [] }, /invariant returned \[\]/],
  [{ allows: { read: () => 1 } }, /allows.read must return a boolean/],
  [{ conflicts: (events) => events.length }, /conflicts returned \d/],
  [{ key: (count) => count.no.key }, /key must not throw/],
  [{ updates: { inc: (count) => count.no.inc }, isRefusal: () => RangeError }, /isRefusal must return true or false/],
  [{ updates: { inc: [any.record({ id: any.frsh }), inc] } }, /domain that is none/],
  [{ updates: { inc: [any.elementOf(counter.read), inc] } }, /query by its name/],
  [{ updates: { inc: (count, by) => count + by } }, /parameter by. An update needs a domain/],
  [{ updates: { inc: (count, time = 0) => Math.max(count, time) } }, /parameter time/],
  [{ updates: { inc: (count, extra = {}) => inc(count, extra) } }, /parameter extra/],
  [{ updates: { inc: [any.fresh, (_, { time }) => time] } }, /parameter \{ time \}/],
  [{ updates: { inc: hidden((_, { time }) => time) } }, /inc hides its parameters/],
  [{ updates: { inc: (count, ...rest) => rest.at(-1)?.time ?? count } }, /inc hides its parameters/],
  [{ updates: { add: (count, element) => [count, element].length } }, /parameter element/],
  [{ updates: { inc: (count, at) => Math.max(count, at) } }, /last argument of updates.inc is used as a number/],
  [{ merge: (ours, theirs, common) => ours + theirs - common }, /base first/],
  [{ merge: hidden(Math.max) }, /merge hides its parameters/],
  [{ merge: (ours, theirs, replica) => (replica ? ours : theirs) }, /parameter replica/],
  [{ merge: (ours, theirs, base) => ours + theirs - base }, /base first/],
  [{ merge: (ours) => (theirs) => ours + theirs }, /merge returned a function/],
  [{ upkeep: { reload: (count, { replica }) => count + replica } }, /number of its replica/],
  [{ upkeep: { trim: (count, most = 99) => Math.min(count, most) } }, /parameter most/],
  [{ receive: (count, change) => count + change }, /\(state, before, after\)/],
  [{ ...box, updates: { inc: ({ counts }) => ({ counts: [...counts, 1] }) } }, /inc returns a new object/],
  [{ ...box, merge: (doc, from) => ({ counts: [...doc.counts, ...from.counts] }) }, /merge returns a new object/],
  [{ ...box, merge: (base, ours, theirs) => theirs }, /merge gets no base/],
  [{ merge: ({ base, ours, theirs }) => ours + theirs - base }, /each state as a parameter/],
  [{ merge: ([base, ours, theirs]) => ours + theirs - base }, /each state as a parameter/],
  [{ merge: (a, b, baseDoc) => a + b - baseDoc }, /base first/],
  [{ merge: (a, b, parent) => a + b - parent }, /base first/],
  [{ merge: (mine, older, yours) => mine + yours - older }, /base first/],
  [{ updates: { inc: (_, ctx) => ctx.timestamp ?? 0 } }, /parameter ctx/],
  [{ updates: { inc: [any.oneOf(1), (_, at) => at.time ?? 0] } }, /parameter at/],
  [{ invariant: (count, events) => count === events?.length }, /invariant gets only the state/],
  [{ updates: { inc: (count) => count.no.inc }, isRefusal: (error) => error.message.indexOf("full") }, /true or false/],
  [{ ...box, merge: (both) => box.merge(both.doc, both.from) }, /each state as a parameter/],
  [{ ...box, merge: (from, to) => box.merge(to, from) }, /object to change first/],
  [{ ...box, upkeep: { sort: (doc) => doc.counts.sort } }, /upkeep.sort only returns a function/],
  [{ ...box, updates: { inc: (doc) => (at) => box.updates.inc(doc, at) } }, /inc only returns a function/],
  [{ ...box, upkeep: { save: () => new Uint8Array(1) } }, /upkeep.save returned Uint8Array/],
]) {
  test(`a mistake is named, and is no verdict: ${cause}`, async () => {
    const error = await errorOf(check({ ...counter, ...change }, QUICK));
    assert.ok(error instanceof TypeError, error.stack);
    assert.match(error.message, cause);
  });
}

test("a wrong option is refused", async () => {
  for (const [options, cause] of [
    [{ sead: 1 }, /did you mean '--seed'/],
    [{ fastFoward: false }, /fast-foward/],
    [{ spec: "counter" }, /spec belongs in the subject/],
    [{ updates: counter.updates }, /updates belongs in the subject/],
    [{ exec: "true" }, /no option exec/],
    [{ histories: false }, /histories must be a number/],
    [{ quiet: "no" }, /quiet must be true or false/],
    [{ html: true }, /html must be a path/],
    ["counter", /options must be an object/],
  ]) {
    await assert.rejects(check(counter, options), (error) => error instanceof TypeError && cause.test(error.message));
  }
  await assert.rejects(replay(counter, { quiet: true }), /replay needs one path/);
  await assert.rejects(check(counter, {}, { seed: 2 }), /options are one object/);
});

test("instances of classes and maps are used, with their this", async () => {
  class Spec {
    step = 1;
    read(events) {
      return events.length * this.step;
    }
  }
  class Counter {
    #join;
    initial = 0;
    updates = new Map([["inc", inc]]);
    spec = new Spec();
    constructor(join) {
      this.#join = join;
    }
    read(count) {
      return count;
    }
    merge(base, ours, theirs) {
      return this.joined(ours, theirs, base);
    }
    joined(...counts) {
      return this.#join(...counts);
    }
  }
  assert.equal(await verdictOf(check(new Counter((ours, theirs, base) => ours + theirs - base), BRIEF)), "holds");
  assert.equal(await verdictOf(check(new Counter(Math.max), BRIEF)), "fails");
});

test("a class of exceptions, or an asynchronous test of them, accepts only its own", async () => {
  const throwing = (Class) => ({ inc: (count) => (count === 2 ? assert.fail(new Class()) : count + 1) });
  for (const isRefusal of [RangeError, async (error) => error instanceof RangeError]) {
    assert.equal(await verdictOf(check({ ...counter, isRefusal, updates: throwing(RangeError) }, BRIEF)), "holds");
    assert.equal(await verdictOf(check({ ...counter, isRefusal, updates: throwing(SyntaxError) }, BRIEF)), "fails");
  }
});

test("a class of exceptions may be an old-style function, and so may a test of them", async () => {
  function Bare() {}
  function Guarded() {
    if (!(this instanceof Guarded)) return new Guarded();
  }
  function isBare(error) {
    return error instanceof Bare;
  }
  for (const [isRefusal, Thrown, verdict] of [
    [Bare, Bare, "holds"],
    [isBare, Bare, "holds"],
    [mock.fn((error) => isBare(error)), Bare, "holds"],
    [Guarded, RangeError, "fails"],
  ]) {
    const updates = {
      inc(count) {
        if (count === 2) throw new Thrown();
        return count + 1;
      },
    };
    assert.equal(await verdictOf(check({ ...counter, isRefusal, updates }, BRIEF)), verdict);
  }
});

test("a compiled asynchronous merge has the parameters of its source", async () => {
  const run = (args, generator) => generator(...args).next().value;
  const merge = (_0, _1, _2) =>
    run([_0, _1, _2], function* (a, b, { replica }) {
      yield replica === undefined ? -1 : Math.max(a, b);
    });
  assert.equal((await check({ ...counter, merge }, BRIEF)).certificate.scope.has_base, false);
});

test("a pass has a note for what may be a slip, and otherwise none", async () => {
  const dirty = (doc, context) => {
    box.updates.inc(doc, context);
    if (box.read(doc) > 2) throw new RangeError();
  };
  const clean = (doc, context) => (box.read(doc) > 1 ? assert.fail(new RangeError()) : box.updates.inc(doc, context));
  for (const [change, note] of [
    [{ invariant: (count) => (count < 2 ? true : undefined) }, /true for some states and nothing for others/],
    [{ invariant: (count, most) => !(count > most) }, /nothing for its parameter most/],
    [{ updates: { inc: (count, ctx) => count + (ctx.now ?? Math.sign(ctx.time)) } }, /reads now, which is not there/],
    [{ updates: { inc: (count, tag) => count + [tag].length } }, /\{ time, replica \} for its parameter tag/],
    [{ read: (count) => ({ count, toJSON: () => count > 0 }) }, /a field that toJSON omits/],
    [{ read: String, unordered: ["read"] }, /a string keeps its order/],
    [{ ...box, upkeep: { later: (doc) => box.read.bind(null, doc) } }, /upkeep.later returned a function/],
    [{ ...box, updates: { inc: dirty }, isRefusal: RangeError }, /updates.inc changed the object, and then threw/],
    [{ ...box, updates: { inc: clean }, isRefusal: RangeError, invariant: () => true }, /^$/],
  ]) {
    assert.match((await check({ ...counter, ...change }, BRIEF)).notes.join(), note);
  }
});

test("a failure says how a function was called, if its parameters leave that open", async () => {
  const stamp = (options) => options.time ?? 0;
  for (const [change, note] of [
    [{ merge: (a, b, c) => a + b - c }, /Note: merge was called as \(base, ours, theirs\)/],
    [{ ...box, merge: (a, b) => void [a, b] }, /Note: merge was called as \(doc, from\)/],
    [{ updates: { inc: (_, opts = {}) => stamp(opts) } }, /Note: updates.inc was not given \{ time, replica \}/],
    [{ read: (count) => (count > 0 ? NaN : 0) }, /Note: The answer shown as "NaN" is NaN/],
    [{ merge: (base) => base }, /^(?![^]*Note:)/],
  ]) {
    await assert.rejects(check({ ...counter, spec: "counter", ...change }, BRIEF), { message: note });
  }
});

test("a function gets what it asks for, behind defaults, wrappers, mocks and bind", async () => {
  const stamp = (_, { time }) => time;
  const later = (ours, theirs) => Math.max(ours, theirs);
  const logged =
    (fn) =>
    (...args) =>
      fn(...args);
  const applied = (fn) =>
    function () {
      return fn.apply(this, arguments);
    };
  const bound = (fn) => ((_, ...args) => fn(...args)).bind(null, "first");
  for (const [set, merge] of [
    ...[logged, applied, bound, mock.fn.bind(mock)].map((wrap) => [wrap(stamp), wrap(later)]),
    [(_, { time } = {}) => time, (ours = 0, theirs = 0) => later(ours, theirs)],
    [(_, at = {}) => at.time, (ours, theirs, { replica }) => (replica === undefined ? -1 : later(ours, theirs))],
    [(_ = 0, context) => stamp(_, context), (one, other, options = {}) => later(one, other) + (options.more ?? 0)],
  ]) {
    const subject = { ...counter, updates: { set }, merge, spec: (events) => events.at(-1)?.time ?? 0 };
    assert.equal((await check(subject, BRIEF)).certificate.scope.has_base, false);
  }
  const updates = { inc: (count, by = 1, ...more) => count + by + more.length };
  await check({ ...counter, updates, spec: "counter" }, BRIEF);
});

test("a live update may return another object, if it also changes its own", () =>
  check({ ...box, updates: { inc: (doc, at) => (box.updates.inc(doc, at), { counts: [] }) }, spec: "counter" }, BRIEF));

test("whatever is thrown is reported with its class, and an error with its stack", async () => {
  class Overflow extends Error {}
  for (const [thrown, text] of [
    [() => new Overflow(), /Overflow[^]*usage\.test\.mjs:\d+/],
    [() => undefined, /undefined.*not an Error/],
    [() => Object.assign(Object.create(null), { code: 7 }), /code: 7/],
  ]) {
    const updates = {
      inc() {
        throw thrown();
      },
    };
    assert.match((await errorOf(check({ ...counter, updates }, BRIEF))).message, text);
  }
});

test("an update that never ran is named, and the check is inconclusive", async () => {
  const updates = { inc, broken: (count) => count.no.such };
  const { report } = await errorOf(check({ ...counter, updates, isRefusal: TypeError }, BRIEF));
  assert.equal(report.verdict, "inconclusive");
  assert.match(report.text, /'broken' never ran/);
  const outside = { ...counter, updates: { write: [any.oneOf("1"), (_, value) => value] }, read: () => null };
  await assert.rejects(check({ ...outside, merge: Math.max, spec: "lww-register" }, BRIEF), /'write' never ran/);
});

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

test("a failure survives a page that cannot be written", async () => {
  const html = join(folder, "no", "page.html");
  const error = await errorOf(check({ ...counter, spec: () => 0 }, { ...BRIEF, html }));
  assert.equal(error.report.verdict, "fails");
  assert.match(error.message, /page\.html/);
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
