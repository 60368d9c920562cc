import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";
import { any, check } from "mrdt";
import * as Y from "yjs";
import { has } from "./bag.mjs";
import * as counts from "./counts.mjs";
import { counter, errorOf, fileWith, folder, QUICK, reproducedSteps, runNode } from "./support.mjs";

const { Doc, applyUpdate, encodeStateAsUpdate } = Y;
const config = { step: 0 };
config.step = 1;
const step = { by: 1 },
  limit = { at: 99 };

const losing = { ...counter, merge: (base, ours, theirs) => (has("loses") ? ours : ours + theirs - base) };

async function failureOf(subject, fault, options) {
  process.env.FAULT = fault;
  return errorOf(check(subject, { ...QUICK, ...options })).finally(() => delete process.env.FAULT);
}

test("variables have the values that they had in the check, whatever their names", async () => {
  const [assert, subject] = [0, 0];
  const inc = (count) => Math.min(count + step.by * config.step, limit.at) + Object.values({ assert, subject })[0];
  await reproducedSteps({ ...losing, updates: { inc } }, "loses", "convergence");
});

test("a library is imported, and never copied", async () => {
  const list = {
    create: (replica) => Object.assign(new Doc(), { clientID: replica + 1 }),
    read: (doc) => doc.getArray().toArray(),
    updates: { push: [any.fresh, (doc, value) => doc.getArray().push([value])] },
    merge: (doc, from) => applyUpdate(doc, encodeStateAsUpdate(has("loses") ? doc : from)),
  };
  const text = readFileSync((await failureOf(list, "loses")).files.reproduction, "utf8");
  assert.match(text, /yjs 13[^]*import \* as Y from/);
  assert.ok(text.split("\n").length < 50, text);
  await reproducedSteps({ ...counter, merge: counts.mergeCounts.bind(null), spec: "counter" }, "no base", "spec");
});

test("a test in CommonJS is reproduced", () => {
  fileWith("library.cjs", "exports.keep = (side) => (...states) => states[side];");
  const file = fileWith(
    "common.cjs",
    `const { keep } = require("./library.cjs");
    const ours = keep(1);
    import(${JSON.stringify(import.meta.resolve("mrdt"))})
      .then(({ check }) => check({
        initial: 0, read: (n) => n, updates: { inc: (n) => n + 1 }, merge: (b, o, t) => ours(b, o, t),
      }, ${JSON.stringify(QUICK)}))
      .catch((error) => console.log(error.files.reproduction));`,
  );
  const written = runNode(file).output.trim();
  assert.match(readFileSync(written, "utf8"), /require\("\.\.\/library\.cjs"\)/);
  assert.match(runNode(written).output, /AssertionError/);
});

test("an import that Babel has compiled is reproduced without Babel's helper", () => {
  fileWith("compiled_library.cjs", "exports.Side = class { static of = (...states) => states[1]; };");
  const file = fileWith(
    "compiled.cjs",
    `var cache;
    function _interopRequireWildcard(exports) {
      return (cache ??= new WeakMap()).set(exports, { default: exports, ...exports }).get(exports);
    }
    var library = _interopRequireWildcard(require("./compiled_library.cjs"));
    require(${JSON.stringify(createRequire(import.meta.url).resolve("mrdt"))})
      .check({
        initial: 0, read: (n) => n, updates: { inc: (n) => n + 1 }, merge: (b, o, t) => library.Side.of(b, o, t),
      }, ${JSON.stringify(QUICK)})
      .catch((error) => console.log(error.files.reproduction));`,
  );
  const written = runNode(file).output.trim();
  assert.doesNotMatch(readFileSync(written, "utf8"), /_interop/);
  assert.match(runNode(written).output, /AssertionError/);
});

test("a subject that a module of its own makes is imported from there", () => {
  fileWith(
    "made.mjs",
    "export const made = (by) => ({ initial: 0, read: (n) => n, updates: { inc: (n) => n + by }, merge: (a, b) => a });",
  );
  const file = fileWith(
    "maker.mjs",
    `import { check } from ${JSON.stringify(import.meta.resolve("mrdt"))};
    import { made } from "./made.mjs";
    await check(made(2), ${JSON.stringify(QUICK)}).catch((error) => console.log(error.files.reproduction));`,
  );
  assert.doesNotMatch(readFileSync(runNode(file).output.trim(), "utf8"), /n \+ by/);
});

test("a test that cannot stand alone is a function of the subject", async () => {
  const steps = new WeakMap();
  steps.set(config, 1);
  class Updates {
    #key = config;
    inc(count) {
      return count + (steps.get(this.#key) ?? 0);
    }
  }
  const forgotten = { inc: [any.oneOf(config), (count, key) => count + (steps.get(key) ?? 0)] };
  for (const [index, updates] of [new Updates(), forgotten].entries()) {
    const subject = { ...losing, updates };
    const failures = join(folder, `alone-${index}`);
    const { files, message } = await failureOf(subject, "loses", { failures });
    assert.equal(files.reproduction, undefined);
    assert.match(message, /function of your subject[^]*cannot stand alone/);
    assert.equal(readdirSync(failures).length, 2);
    const { default: takeSteps } = await import(pathToFileURL(files.steps));
    await takeSteps(subject);
    process.env.FAULT = "loses";
    await assert.rejects(takeSteps(subject), assert.AssertionError).finally(() => delete process.env.FAULT);
  }
});

test("a copy that fails in another way is not offered", async () => {
  const amounts = new WeakMap();
  amounts.set(config, 1);
  const updates = { inc: (count) => count + (amounts.get(config) ?? 5) };
  const { files } = await failureOf({ ...losing, updates }, "loses");
  assert.deepEqual([files.reproduction, existsSync(files.steps)], [undefined, true]);
});

test("a hang is reproduced by a test that ends", async () => {
  const inc = (count) => {
    while (has("hangs"));
    return count + 1;
  };
  const { files } = await failureOf({ ...counter, updates: { inc } }, "hangs", { callTimeout: 0.2 });
  assert.match(runNode(files.reproduction, "hangs").output, /AssertionError/);
  assert.equal(runNode(files.reproduction).status, 0);
});

test("an edited file is kept, and the same failure keeps its files", async () => {
  const options = { name: "edited", failures: join(folder, "edited") };
  const first = (await failureOf(losing, "loses", options)).files;
  writeFileSync(first.reproduction, "// mine");
  const second = (await failureOf(losing, "loses", options)).files;
  assert.equal(readFileSync(first.reproduction, "utf8"), "// mine");
  assert.equal(second.history, first.history);
  assert.match(runNode(second.reproduction, "loses").output, /AssertionError/);
});

test("an invariant that asserts without a message is reproduced", async () => {
  const subject = { ...counter, invariant: (count) => assert(count < 2 || !has("limit")) };
  await reproducedSteps(subject, "limit", "invariant");
  assert.doesNotMatch((await failureOf(subject, "limit")).message, /\\n/);
});
