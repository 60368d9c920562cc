// What only Jest can get wrong, since it runs a test in a realm of its own. runners.test.mjs runs this file.
/* global expect, jest, test */
const { Buffer } = require("node:buffer");
const { writeFileSync } = require("node:fs");
const { any, check, replay } = require("mrdt");

jest.setTimeout(120_000);

const QUICK = { engine: "random", histories: 30, steps: 8, quiet: true, failures: false };

const union = (ours, theirs) => new Map([...ours, ...theirs].sort());

const tags = {
  initial: { tags: new Map() },
  read: (state) => [...state.tags.keys()].sort(),
  updates: { add: [any.oneOf("x", "y"), (state, tag) => ({ tags: union(state.tags, [[tag, true]]) })] },
  merge: (ours, theirs) => ({ tags: union(ours.tags, theirs.tags) }),
};

test("states from structuredClone have keys, which the closure engine needs", async () => {
  const merge = (ours, theirs) => structuredClone(tags.merge(ours, theirs));
  const report = await check({ ...tags, merge }, { engine: "closure", updates: 2, quiet: true });
  expect(report.summary).toMatch(/up to 2 updates/);
});

test("equal answers from both realms are equal", async () => {
  const read = (state) => {
    const answer = [new Set(tags.read(state)), new Date(0), new DataView(new ArrayBuffer(1)), { tags: state.tags }];
    return state.isMerged ? structuredClone(answer) : answer;
  };
  const merge = (ours, theirs) => ({ ...tags.merge(ours, theirs), isMerged: true });
  expect((await check({ ...tags, read, merge }, QUICK)).verdict).toBe("holds");
});

test("the copies of a state that show changes are of the test's realm", async () => {
  const show = (state) => String((state.wasShown = true));
  const invariant = (state) => state.tags instanceof Map;
  expect((await check({ ...tags, show, invariant }, QUICK)).verdict).toBe("holds");
});

test("an error of Node.js counts as one of its class", async () => {
  const add = (state, tag) => (Buffer.alloc(tag === "z" ? -1 : 0), tags.updates.add[1](state, tag));
  const subject = { ...tags, updates: { add: [any.oneOf("x", "y", "z"), add] }, isRefusal: RangeError };
  expect((await check(subject, QUICK)).verdict).toBe("holds");
});

test("a mistake is a TypeError, also during the search", () =>
  expect(check({ ...tags, invariant: () => 7 }, QUICK)).rejects.toThrow(TypeError));

test("an endless loop is interrupted", () => {
  const invariant = (state) => {
    while (state.tags.size > 0);
  };
  writeFileSync("add.history", 'a add "x"\n');
  return expect(replay({ ...tags, invariant }, "add.history", { failures: false, callTimeout: 0.2 })).rejects.toThrow(
    /hangs/,
  );
});

test("steps that cannot stand alone can be required", async () => {
  const invariant = (state) => expect(state.tags.size).toBeLessThan(2);
  const hidden = new WeakMap([[tags, invariant]]);
  const subject = { ...tags, invariant: (state) => void hidden.get(tags)?.(state) };
  const { files } = await check(subject, { ...QUICK, failures: "alone" }).catch((error) => error);
  const steps = require(`./${files.steps}`);
  await expect(steps(subject)).rejects.toMatchObject({ code: "ERR_ASSERTION" });
  await steps({ ...subject, invariant: () => true });
});
