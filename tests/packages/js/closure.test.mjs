// The closure engine claims every history with a few updates. It must cover them all, or claim nothing.
import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { any, check, replay } from "mrdt";
import { fileWith, folder, seeded, verdictOf } from "./support.mjs";

const QUIET = { quiet: true, failures: false };
const UPDATES = 3;

const sum = (base, ours, theirs) => ours + theirs - base;
const boxed = (merge) => ({
  initial: { n: 0 },
  read: ({ n }) => n,
  updates: { inc: ({ n }) => ({ n: n + 1 }), dec: ({ n }) => ({ n: n - 1 }) },
  merge,
  spec: "pn-counter",
});
const nested = (merge) => ({
  ...boxed((base, ours, theirs) => ({ box: merge(base.box, ours.box, theirs.box) })),
  initial: { box: { n: 0 } },
  read: ({ box }) => box.n,
  updates: { inc: ({ box }) => ({ box: { n: box.n + 1 } }), dec: ({ box }) => ({ box: { n: box.n - 1 } }) },
});
const skipsUnchanged = (base, ours, theirs) =>
  ours === base ? theirs : theirs === base ? ours : { n: sum(base.n, ours.n, theirs.n) };
const wrongForCopies = (base, ours, theirs) =>
  ours !== base && theirs !== base && ours.n === base.n ? ours : skipsUnchanged(base, ours, theirs);

const register = {
  initial: [0, null, 0],
  read: (state) => state[2],
  updates: { inc: (_, { time, replica }) => [time, replica, 1], dec: (_, { time, replica }) => [time, replica, -1] },
  merge: (ours, theirs) => (ours[0] >= theirs[0] ? ours : theirs),
};
const MARK = {};

const SOUND = { "a shortcut": boxed(skipsUnchanged), "a shortcut below the root": nested(skipsUnchanged), register };
const FAULTY = {
  "copies of the base": boxed(wrongForCopies),
  "copies below the root": nested(wrongForCopies),
  "a constant": {
    ...boxed((base, ours, theirs) => ({
      n: ours.mark === MARK && theirs.n !== base.n ? 9 : sum(base.n, ours.n, theirs.n),
      mark: ours.n === base.n ? MARK : {},
    })),
    initial: { n: 0, mark: {} },
    updates: { inc: ({ n }) => ({ n: n + 1, mark: {} }), dec: ({ n }) => ({ n: n - 1, mark: {} }) },
  },
  "an upkeep that reads its replica": {
    ...register,
    upkeep: { reload: (state, replica) => (state[1] === replica ? state : register.initial) },
  },
  "a tie that is broken by replica": {
    ...register,
    updates: { inc: ([count]) => [count + 1, null, 1], dec: ([count]) => [count + 1, null, -1] },
    merge: (ours, theirs, { replica, source }) =>
      theirs[0] > ours[0] || (theirs[0] === ours[0] && source > replica) ? theirs : ours,
  },
};

/** A folder of random histories on three branches, each with at most `UPDATES` updates. */
function historiesWithinBound(name, upkeep) {
  const below = seeded(1);
  mkdirSync(join(folder, name));
  for (let number = 0; number < 100; ++number) {
    const lines = ["b fork a", "c fork a"];
    for (let updates = 0; lines.length < 12;) {
      const [at, kind] = [below(3), below(3)];
      const merge = `merge ${"abc"[(at + 1 + below(2)) % 3]}`;
      const update = kind === 0 && updates++ < UPDATES && ["inc", "dec"][below(2)];
      lines.push(`${"abc"[at]} ${update || (kind === 1 && upkeep) || merge}`);
    }
    fileWith(join(name, `${number}.history`), lines.join("\n"));
  }
  return join(folder, name);
}
const [withoutUpkeep, withUpkeep] = [historiesWithinBound("merges"), historiesWithinBound("upkeep", "reload")];

const verdicts = async (subject) => [
  await verdictOf(check(subject, { ...QUIET, engine: "closure", updates: UPDATES })),
  await verdictOf(replay(subject, subject.upkeep ? withUpkeep : withoutUpkeep, QUIET)),
];

for (const [name, subject] of Object.entries(SOUND)) {
  test(`a sound subject keeps its claim: ${name}`, async () =>
    assert.deepEqual(await verdicts(subject), ["holds", "holds"]));
}

for (const [name, subject] of Object.entries(FAULTY)) {
  test(`no claim covers a history that fails: ${name}`, async () => {
    const [closure, replayed] = await verdicts(subject);
    assert.equal(replayed, "fails");
    assert.match(closure, /^(fails|inconclusive)$/);
  });
}

test("sets of objects and the values of oneOf may be shared in any way, if only contents are compared", async () => {
  const union = (...sets) =>
    new Set([...new Map(sets.flatMap((set) => [...set].map((pair) => [`${pair}`, pair])).sort()).values()]);
  const subject = {
    initial: new Set(),
    read: (set) => set,
    updates: { add: [any.oneOf([1], [2]), (set, value) => union(set, [value])] },
    merge: (ours, theirs) => (ours === theirs ? ours : union(ours, theirs)),
  };
  assert.equal(await verdictOf(check(subject, { ...QUIET, engine: "closure", updates: 3 })), "holds");
});
