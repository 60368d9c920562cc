import assert from "node:assert/strict";
import test from "node:test";
import { any, check, replay } from "mrdt";
import { lossy, sound } from "./designs.mjs";
import { counter, errorOf, fileWith, folder, QUICK, reproducedSteps, verdictOf } from "./support.mjs";

// With both bounds, every engine runs, and the run is the same on any machine.
const BOUNDED = { histories: 300, steps: 16, quiet: true, failures: folder };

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
