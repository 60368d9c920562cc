import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { any, check, replay, shrink } from "mrdt";
import { Bag, has } from "./bag.mjs";
import { errorOf, folder, QUICK, reproducedSteps } from "./support.mjs";

const bag = {
  create: (replica) => new Bag(replica),
  read: (doc) => doc.values(),
  updates: { add: [any.between(1, 3), (doc, value) => doc.add(value)] },
  merge: (doc, from) => doc.merge(from),
};

const everything = {
  ...bag,
  merge: undefined,
  fork: (doc, replica) => new Bag(replica, doc.save()),
  syncs: {
    direct: (doc, from) => doc.merge(from),
    saved(doc, from, { source }) {
      assert.equal(from.replica, source);
      doc.merge(new Bag(source, has("saved") ? "[]" : from.save()));
    },
  },
  upkeep: { reload: (doc, replica) => new Bag(replica, doc.save()), count: (doc) => doc.values().length },
  record: (doc, update) => update(),
  receive: (doc, change) => doc.receive(change),
};

const QUIET = { quiet: true, failures: false };
const allAdds = (events) => events.map(({ args: [value] }) => value).sort();

test("a sound subject holds, and meets every step that it declares", async () => {
  const report = await check({ ...everything, spec: allAdds }, QUICK);
  assert.match(report.summary, /holds, against its own specification/);
  assert.doesNotMatch(report.text, /invariant/);
  for (const row of ["a sync via saved", "the upkeep reload", "updates received out of order"]) {
    assert.match(report.text, new RegExp(`with ${row} +[1-9]`));
  }
});

test("each object is disposed of once, and not used afterwards", async () => {
  const alive = new Set();
  const born = (doc) => (alive.add(doc), doc);
  let most = 0;
  await check(
    {
      ...bag,
      create: (replica) => born(new Bag(replica)),
      fork: (doc, replica) => born(new Bag(replica, doc.save())),
      upkeep: { reload: (doc, replica) => born(new Bag(replica, doc.save())) },
      invariant: (doc) => ((most = Math.max(most, alive.size)), alive.has(doc)),
      dispose: (doc) => assert.ok(alive.delete(doc)),
    },
    QUICK,
  );
  assert.equal(alive.size, 0);
  assert.ok(most > 100 && most < 600, `${most} at once`);
});

for (const [fault, subject, property, steps] of [
  ["arrival order", bag, "convergence", /merge/],
  ["throws after a read", bag, "crash", /merge/],
  ["throws", bag, "crash", /merge [ab]$/],
  ["loses", { ...bag, upkeep: everything.upkeep }, "convergence", /^a add 1; a read; a reload; a read$/],
  ["later", { ...bag, upkeep: everything.upkeep }, "convergence", /^a reload; a add 1; a read$/],
  ["again", everything, "convergence", /^a add 1; a read; a receive 1; a read$/],
  ["saved", everything, "convergence", /via saved/],
  ["restless", { ...bag, settles: true }, "convergence", /merge/],
  [
    "later",
    { ...everything, read: (doc) => doc.values().length, invariant: (doc) => !doc.values().includes(-1) },
    "invariant",
    /add 1$/,
  ],
]) {
  test(`the fault '${fault}' fails ${property}, and its reproduction passes once it is repaired`, async () => {
    assert.match(await reproducedSteps(subject, fault, property), steps);
  });
}

test("functions may be asynchronous", async () => {
  const later = (fn) => (doc, argument) => Promise.resolve().then(() => fn(doc, argument));
  const subject = {
    create: async (replica) => new Bag(replica),
    read: async (doc) => doc.values(),
    updates: { add: [any.between(1, 3), later((doc, value) => doc.add(value))] },
    merge: later((doc, from) => doc.merge(from)),
    record: async (doc, update) => await update(),
    receive: later((doc, change) => doc.receive(change)),
  };
  await check(subject, { ...QUICK, histories: 30 });
  await reproducedSteps(subject, "arrival order", "convergence");
  await reproducedSteps(subject, "throws", "crash");
});

test("a record that does not wait for its update is refused", async () => {
  const add = async (doc, value) => doc.add(await value);
  const record = (doc, update) => (update(), doc.save());
  const receive = (doc, saved) => doc.merge(new Bag(0, saved));
  const subject = { ...bag, updates: { add: [any.fresh, add] }, record, receive };
  await assert.rejects(check(subject, { ...QUICK, ...QUIET }), { name: "TypeError", message: /await update\(\)/ });
});

test("a new holder of the same document keeps it alive", () =>
  check(
    {
      create: (replica) => ({ doc: new Bag(replica), uses: 0 }),
      read: ({ doc }) => (assert.ok(!doc.isFreed), doc.values()),
      updates: { add: [any.fresh, ({ doc }, value) => doc.add(value)] },
      merge: ({ doc }, from) => doc.merge(from.doc),
      upkeep: { reset: (holder) => ({ ...holder, uses: 0 }) },
      dispose: ({ doc }) => (doc.isFreed = true),
    },
    { ...QUICK, histories: 40 },
  ));

test("a side effect of show or invariant hides no fault", async () => {
  class Buffered {
    #pending = [];
    constructor(replica) {
      this.doc = new Bag(replica);
    }
    add = (value) => this.#pending.push(value);
    size = () => this.doc.values().length + this.#pending.length;
    isFlushed = () => this.#pending.length === 0;
    flush = () => this.#pending.splice(0).forEach((value) => this.doc.add(value));
  }
  const subject = {
    create: (replica) => new Buffered(replica),
    read: (doc) => doc.size(),
    updates: { add: [any.fresh, (doc, value) => doc.add(value)] },
    merge: (doc, from) => doc.doc.merge(from.doc),
  };
  const flush = (doc) => doc.flush();
  for (const name of ["show", "invariant"]) {
    const error = await errorOf(check({ ...subject, [name]: flush }, QUICK));
    assert.equal(error.report.verdict, "fails");
    assert.match(error.message, new RegExp(`without ${name}[^]*A test that needs no mrdt`));
  }
});

test("an update's answer is checked", async () => {
  const subject = {
    ...everything,
    updates: { add: [any.fresh, (doc, value, { replica }) => [doc.add(value)[1], replica === doc.replica]] },
    record: undefined,
    receive: undefined,
    answers: ["add"],
    spec: { add: (events, value) => [value, true] },
  };
  assert.match(await reproducedSteps(subject, "later", "spec"), /add \d+ -> \[\d+, ?true\]$/);
});

test("a loop that never ends is interrupted, and shrunk", async () => {
  process.env.FAULT = "hangs";
  const { report } = await errorOf(check(bag, { ...QUICK, steps: 4, branches: 2, callTimeout: 0.1 }));
  delete process.env.FAULT;
  assert.deepEqual([report.failure.property, report.failure.length], ["crash", 4]);
  assert.match(report.failure.message, /did not return within 0.1 s/);
});

test("a random id, a sync that changes its source, or a stale cache is no verdict", async () => {
  for (const [fault, cause] of [
    ["random id", /random id/],
    ["drains", /changes its inputs/],
    ["stale cache", /after other queries[^]*a cache/],
  ]) {
    process.env.FAULT = fault;
    const error = await errorOf(check(bag, QUICK));
    delete process.env.FAULT;
    assert.equal(error.report.verdict, "inconclusive", error.message);
    assert.match(error.message, cause);
  }
});

test("a built-in specification keeps to the author's domains", async () => {
  const strictly = (doc, end) => assert.ok(end <= [...doc.text].length);
  const text = {
    create: () => ({ text: "" }),
    read: (doc) => doc.text,
    updates: {
      insert: [
        any.gapIn("read"),
        any.text,
        (doc, at, added) => {
          strictly(doc, at);
          doc.text = [...doc.text].toSpliced(at, 0, added).join("");
        },
      ],
      erase: [
        any.rangeIn("read"),
        (doc, [at, count]) => {
          strictly(doc, at + count);
          doc.text = [...doc.text].toSpliced(at, count).join("");
        },
      ],
    },
    merge: (doc, from) => (doc.text = from.text),
    spec: "text",
  };
  const { report } = await errorOf(check(text, { ...QUICK, branches: 1 }));
  assert.equal(report.failure, null, report.text);
  assert.match(report.text, /never met/);
});

test("a history file is replayed and shrunk", async () => {
  const file = join(folder, "-it's.history");
  writeFileSync(file, "a add 3\na add 2\nb fork a\nb add 1\na add 2\na merge b\n");
  assert.equal((await replay(bag, file, QUIET)).verdict, "holds");
  process.env.FAULT = "throws";
  const errors = [await errorOf(replay(bag, file, QUIET)), await errorOf(shrink(bag, file, QUIET))];
  delete process.env.FAULT;
  assert.deepEqual(
    errors.map(({ report }) => report.failure.length),
    [6, 4],
  );
});

test("the answers of an update are compared across replicas", async () => {
  const waiting = ({ items, taken }) => items.filter((item) => !taken.has(item));
  const queue = {
    create: () => ({ items: [], taken: new Set() }),
    queries: { size: (doc) => waiting(doc).length },
    updates: {
      enqueue: (doc, { time }) => doc.items.push(time),
      dequeue(doc) {
        const [front] = waiting(doc);
        doc.taken.add(front);
        return front;
      },
    },
    answers: ["dequeue"],
    merge(doc, from) {
      doc.items = [...new Set([...doc.items, ...from.items])];
      if (!has("ours first")) doc.items.sort((one, other) => one - other);
      from.taken.forEach((item) => doc.taken.add(item));
    },
  };
  await check(queue, { ...QUICK, histories: 40, steps: 10 });
  await reproducedSteps(queue, "ours first", "convergence");
});
