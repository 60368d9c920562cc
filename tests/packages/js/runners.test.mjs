// Each usual test runner, without a configuration, runs an installed copy of the package.
import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import test from "node:test";
import { inCheckout, Project } from "./project.mjs";

const textOf = (name) => readFileSync(new URL(`runners/${name}`, import.meta.url), "utf8");

const JEST = inCheckout("node_modules/jest/bin/jest.js");
const MERGE = "(base, ours, theirs) => ours + theirs - (process.env.REPAIRED ? base : 0)";
const MODULE = { "library.mjs": `export const merge = ${MERGE};` };
const IMPORTS = `
  import assert from "node:assert/strict";
  import { check } from "mrdt";
  import * as library from "./library.mjs";`;

/** The time limits are set as the manual says, since a loaded machine may need more than the runners' 5 s. */
const RUNNERS = {
  Jest: {
    args: [JEST],
    file: "counter.test.js",
    library: { "library.js": `exports.merge = ${MERGE};` },
    head: `
      const assert = require("node:assert/strict");
      const { check } = require("mrdt");
      const library = require("./library");
      const { useFakeTimers, useRealTimers } = jest;
      jest.setTimeout(120_000);`,
    totals: /Tests: +1 failed, 4 passed/,
  },
  Vitest: {
    args: [inCheckout("node_modules/vitest/vitest.mjs"), "run"],
    file: "counter.test.mjs",
    library: MODULE,
    head: `${IMPORTS}
      import { test, vi } from "vitest";
      const { useFakeTimers, useRealTimers } = vi;
      vi.setConfig({ testTimeout: 120_000 });`,
    totals: /Tests +1 failed \| 4 passed/,
  },
  "node:test": {
    args: ["--test"],
    file: "counter.test.mjs",
    library: MODULE,
    head: `${IMPORTS}
      import test, { mock } from "node:test";
      const [useFakeTimers, useRealTimers] = [() => mock.timers.enable(), () => mock.timers.reset()];`,
    totals: /pass 4\n. fail 1\n/,
  },
};

for (const [name, { args, file, library, head, totals }] of Object.entries(RUNNERS)) {
  test(`${name} passes a sound subject, fails a faulty one, and shows progress`, async () => {
    const project = new Project({ ...library, [file]: `${head}\n${textOf("cases.cjs")}` });
    const { status, output } = await project.node(args);
    assert.match(output, totals);
    assert.equal(status, 1, output);
    assert.match(output, /sound holds in criss-cross/);
    assert.match(output, /faulty fails its own specification/);
    assert.doesNotMatch(output, /failure\.js/, "the error must point at the test");
    assert.match(output, /mrdt: slow, after \d+ s/);
    assert.doesNotMatch(output, /did not exit|Unhandled|undefined/);

    const [, reproduction] = /A test that needs no mrdt: node ([\w./-]+)/.exec(output) ?? assert.fail(output);
    rmSync(project.path("node_modules"), { recursive: true });
    assert.match((await project.node([reproduction])).output, /ERR_ASSERTION/);
    assert.equal((await project.node([reproduction], { REPAIRED: "1" })).status, 0);
  });
}

test("Jest's realms change no verdict", async () => {
  const { status, output } = await new Project({ "realms.test.js": textOf("realms.cjs") }).node([JEST]);
  assert.match(output, /Tests: +7 passed, 7 total/);
  assert.equal(status, 0, output);
});
