// An author's tests. runners.test.mjs runs them under each runner, after a few lines that declare these names.
/* global assert, check, library, test, useFakeTimers, useRealTimers */

const QUICK = { engine: "random", histories: 30, steps: 8 };

const counter = {
  initial: 0,
  read: (count) => count,
  updates: { inc: (count) => count + 1 },
  merge: (base, ours, theirs) => library.merge(base, ours, theirs),
  spec: (events) => events.length,
};

const sound = { ...counter, merge: (base, ours, theirs) => ours + theirs - base };

test("a sound counter", () => check(sound, { ...QUICK, name: "sound" }));

test("a faulty counter", () => check(counter, { ...QUICK, name: "faulty" }));

test("fake timers", async () => {
  useFakeTimers();
  try {
    const updates = { inc: async (count) => count + 1 };
    await check({ ...sound, updates }, { ...QUICK, name: "timers" });
  } finally {
    useRealTimers();
  }
});

test("a variable that the test sets", async () => {
  process.env.MRDT_SEED = "77";
  const report = await check(sound, { ...QUICK, name: "seeded" }).finally(() => delete process.env.MRDT_SEED);
  assert.equal(report.seed, 77);
});

test("progress", async () => {
  const { uptime, stderr } = process;
  const { write } = stderr;
  const hasShown = new Promise((resolve) => {
    stderr.write = (...args) => (/mrdt: slow/.test(args[0]) && resolve(), write.apply(stderr, args));
  });
  // The first update seems to take 11 s, and returns once that has been said.
  async function inc(count) {
    process.uptime = () => uptime() + 11;
    await hasShown;
    return count + 1;
  }
  const report = await check({ ...sound, updates: { inc } }, { ...QUICK, name: "slow" }).finally(() => {
    process.uptime = uptime;
    stderr.write = write;
  });
  assert.equal(report.verdict, "holds");
});
