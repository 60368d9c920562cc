// The test's own clocks and signals are not blamed on the subject, and leave nothing behind.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { any, check, replay } from "mrdt";
import { subjects } from "../../../examples/libraries/yjs.mjs";
import { counter, errorOf, fileWith, folder, QUICK } from "./support.mjs";

test("with fake timers and a frozen clock, a sound list holds and a failure is written", async (context) => {
  context.mock.timers.enable();
  context.mock.method(performance, "now", () => 0);
  const { syncs, create, read, updates, spec } = subjects.list;
  await check({ create, read, updates, spec, merge: syncs.delta }, { ...QUICK, callTimeout: 1 });
  assert.ok((await errorOf(check({ ...counter, spec: () => 0 }, QUICK))).files.reproduction);
});

test("a function that waits for a fake timer is no failure of the subject", async (context) => {
  context.mock.timers.enable();
  const inc = (count) => new Promise((resolve) => globalThis.setTimeout(resolve, 1, count + 1));
  const error = await errorOf(check({ ...counter, updates: { inc } }, { ...QUICK, callTimeout: 0.1 }));
  assert.ok(error instanceof TypeError && /timers were fake/.test(error.message), error.stack);
});

test("the timeout is for each call, and not for a replay of many", async () => {
  const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25);
  const subject = {
    create: () => ({ count: 0 }),
    read: ({ count }) => count,
    updates: { inc: (doc) => (pause(), ++doc.count) },
    merge: (doc, from) => (doc.count = Math.max(doc.count, from.count)),
    fork: (doc) => ({ ...doc }),
  };
  const file = fileWith("slow.history", `${"a inc\n".repeat(30)}b fork a\na merge b\n`);
  await replay(subject, file, { quiet: true, failures: false, callTimeout: 0.3 });
});

test("a promise that never settles is a hang", async () => {
  const inc = (count) => (count > 0 ? new Promise(() => {}) : count + 1);
  const { report } = await errorOf(
    check({ ...counter, updates: { inc } }, { ...QUICK, callTimeout: 0.1, failures: false }),
  );
  assert.match(report.text, /hangs[^]*did not return within 0.1 s/);
});

const NEEDS_PROC = { skip: process.platform !== "linux" && "it finds processes through /proc" };

const childrenOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);

function isRunning(pid) {
  try {
    return !readFileSync(`/proc/${pid}/status`, "utf8").includes("zombie");
  } catch {
    return false;
  }
}

async function eventually(condition) {
  for (let waited = 0; !condition(); waited += 20) {
    assert.ok(waited < 20_000, String(condition));
    await sleep(20);
  }
}

const spinning = fileWith(
  "spinning.mjs",
  `import { writeFileSync } from "node:fs";
  import { check, replay } from ${JSON.stringify(import.meta.resolve("mrdt"))};
  function inc(count) {
    if (process.argv[1].includes(process.env.SPINS_IN)) for (writeFileSync("started", ""); ; );
    return count + 1;
  }
  await check({ initial: 0, read: (n) => n, updates: { inc }, merge: (a, b) => a }, { histories: 100, name: "written" });`,
);

for (const [signal, spinsIn] of [
  ["SIGINT", "spinning"],
  ["SIGTERM", "spinning"],
  ["SIGHUP", "written"],
  ["SIGKILL", "written"],
]) {
  test(`no process or folder outlives ${signal}, while the ${spinsIn} test runs`, NEEDS_PROC, async () => {
    const [cwd, TMPDIR] = ["work-", "temporary-"].map((name) => mkdtempSync(join(folder, name)));
    const env = { MRDT_COMMAND: process.env.MRDT_COMMAND, TMPDIR, SPINS_IN: spinsIn };
    const child = spawn(process.execPath, [spinning], { cwd, env, stdio: "ignore" });
    const ended = once(child, "exit");
    let children;
    try {
      await eventually(() => existsSync(join(cwd, "started")));
      children = childrenOf(child.pid);
    } finally {
      child.kill(signal);
    }
    assert.deepEqual([children.length, await ended], [1, [null, signal]]);
    await eventually(() => !children.some(isRunning) && readdirSync(TMPDIR).length === 0);
  });
}

test("shrinking does not wear out a WebAssembly module with traps", async () => {
  async function errorsOf(Class) {
    let thrown = 0;
    const add = (values, value) => {
      if (values.length < 9) return [...values, value];
      ++thrown;
      throw new Class("unreachable");
    };
    const merge = (ours, theirs) => [...new Set([...ours, ...theirs])].sort();
    const updates = { add: [any.fresh, add], put: [any.fresh, add] };
    const subject = { initial: [], read: (values) => values.length, updates, merge };
    const { report } = await errorOf(check(subject, { ...QUICK, steps: 40, failures: false }));
    assert.equal(report.failure.length, 10);
    return thrown;
  }
  assert.ok((await errorsOf(Error)) > 100);
  assert.ok((await errorsOf(globalThis.WebAssembly.RuntimeError)) < 100);
});
