import assert from "node:assert/strict";
import test from "node:test";
import { any, check, replay } from "mrdt";
import { lossy, sound } from "./designs.mjs";
import { counter, errorOf, fileWith, QUICK, reproducedSteps, verdictOf } from "./support.mjs";

// With both bounds, every engine runs, and the run is the same on any machine.
const BOUNDED = { histories: 300, steps: 16, quiet: true, failures: false };

for (const [design, subject] of Object.entries(sound)) {
  test(`keeps-edits accepts ${design}`, () => check(subject, BOUNDED));
}

for (const [message, subject] of Object.entries(lossy)) {
  test(`keeps-edits finds that ${message}`, async () => {
    await check(subject, QUICK);
    process.env.FAULT = "lossy";
    const { report } = await errorOf(check(subject, { ...BOUNDED, failures: false }));
    assert.ok(report.failure.message.endsWith(message), report.text);
    assert.equal(report.failure.length, 4);
    delete process.env.FAULT;
  });
}

/** Each update is a function of its own, so that a reproduction can copy it. */
const cards = {
  create: () => ({ cards: {} }),
  read: (doc) =>
    Object.keys(doc.cards)
      .sort()
      .map((id) => ({ id, title: doc.cards[id] })),
  updates: { add: [any.oneOf("x", "y"), (doc, id) => void (doc.cards[id] = "new")] },
  merge(doc, from) {
    const all = { ...doc.cards, ...from.cards };
    const ids = Object.keys(all).sort();
    const isConcurrent = ids.length > Math.max(...[doc, from].map((one) => Object.keys(one.cards).length));
    doc.cards = Object.fromEntries(ids.slice(process.env.FAULT && isConcurrent ? 1 : 0).map((id) => [id, all[id]]));
  },
  spec: "keeps-edits",
};

test("the reproduction of a lost edit asserts that the edit is there", async () => {
  const steps = await reproducedSteps(cards, "drops", "spec", { engine: undefined });
  assert.equal(steps, "b fork a; a add x; b add y; a merge b; a read");
});

const greater = { ...counter, merge: (ours, theirs) => Math.max(ours, theirs) };

test("with no specification, a lost edit is a note, which none silences", async () => {
  const { notes } = await check(greater, BOUNDED);
  assert.match(notes.join(), /keeps-edits.*\(b fork a; a inc; b inc; a merge b; a read\).*'inc' is lost.*none/);
  assert.deepEqual((await check({ ...greater, spec: "none" }, BOUNDED)).notes, []);
  assert.deepEqual((await check(counter, BOUNDED)).notes, []);
});

test("a replay uses the subject's specification, and not the file's", async () => {
  const file = fileWith("lost.history", "spec: keeps-edits\nb fork a\na inc\nb inc\na merge b\n");
  assert.equal(await verdictOf(replay(greater, file, { quiet: true })), "holds");
  assert.equal(await verdictOf(replay({ ...greater, spec: "keeps-edits" }, file, { failures: false })), "fails");
});

test("a live object may count each replica's update once", () =>
  check(
    {
      create: (replica) => ({ replica, voters: new Set() }),
      updates: { vote: (doc) => void doc.voters.add(doc.replica) },
      merge: (doc, from) => from.voters.forEach((voter) => doc.voters.add(voter)),
      read: (doc) => doc.voters.size,
      spec: "keeps-edits",
    },
    BOUNDED,
  ));

const union = (base, ours, theirs) =>
  [...new Set([...ours, ...theirs])]
    .filter((one) => !base.includes(one) || (ours.includes(one) && theirs.includes(one)))
    .sort();

test("an argument is not taken for another pair with its first part", async () => {
  const pairs = {
    initial: [],
    updates: {
      tag: [any.oneOf("x", "y"), (tags, name, { time }) => [...tags, name + time]],
      untag: [any.elementOf("read"), (tags, [, name]) => tags.filter((tag) => tag[0] !== name)],
    },
    merge: union,
    read: (tags) => [...new Set(tags.map((tag) => tag[0]))].sort().map((name) => ["a", name]),
    spec: "keeps-edits",
  };
  const steps = 'a tag x\na tag y\nb fork a\na untag ["a","x"]\nb untag ["a","x"]\na merge b\n';
  assert.equal(await verdictOf(replay(pairs, fileWith("pairs.history", steps), { quiet: true })), "holds");
});

test("a merge may put on a waiting list what one replica would refuse", () =>
  check(
    {
      initial: [],
      updates: { join: [any.fresh, (all, one) => (all.length >= 2 ? assert.fail() : [...all, one].sort())] },
      isRefusal: assert.AssertionError,
      merge: union,
      read: (all) => ({ in: all.slice(0, 2), waiting: all.slice(2) }),
      spec: "keeps-edits",
    },
    { ...BOUNDED, steps: 6 },
  ));

/** The record that was written last wins whole. */
const whole = (read) => ({
  initial: { time: 0, title: 0, place: 0 },
  updates: {
    set: [any.oneOf("title", "place"), any.fresh, (one, key, value, { time }) => ({ ...one, [key]: value, time })],
  },
  merge: (ours, theirs) => (ours.time > theirs.time ? ours : theirs),
  read,
  spec: "keeps-edits",
});

test("records without an id get advice", async () => {
  const { text } = await check(
    whole(({ title, place }) => [{ uuid: "u", title, place }]),
    BOUNDED,
  );
  assert.match(text, /But keeps-edits had no opinion on many.*member `id`/);
});

test("of two appends, the one that is gone is named", async () => {
  const log = {
    ...whole(({ text }) => text),
    initial: { time: 0, text: "" },
    updates: { append: [any.fresh, ({ text }, value, { time }) => ({ text: `${text}${value};`, time })] },
  };
  const { report } = await errorOf(check(log, { ...BOUNDED, failures: false }));
  assert.match(report.failure.message, /gave "2;", so the edit 'append 1' is lost/);
});
