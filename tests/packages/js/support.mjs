import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { check } from "mrdt";

// Nothing can import mrdt from here, so a reproduction that needs it fails to load.
export const folder = mkdtempSync(join(tmpdir(), "mrdt-test-"));
after(() => rmSync(folder, { recursive: true }));

let foldersNamed = 0;

/** A check replays what its folder holds, so each needs its own in order to search afresh. */
export const newFailuresFolder = () => join(folder, `failures-${++foldersNamed}`);

export const QUICK = {
  engine: "random",
  histories: 150,
  steps: 14,
  quiet: true,
  get failures() {
    return newFailuresFolder();
  },
};

export const errorOf = (promise) =>
  promise.then(
    () => assert.fail("it holds"),
    (error) => error,
  );

/** The verdict, or "TypeError" for a refusal. */
export const verdictOf = (promise) =>
  promise.then(
    (report) => report.verdict,
    (error) => error.report?.verdict ?? (error instanceof TypeError ? "TypeError" : assert.fail(error)),
  );

export const counter = {
  initial: 0,
  read: (count) => count,
  updates: { inc: (count) => count + 1 },
  merge: (base, ours, theirs) => ours + theirs - base,
};

/** Gives a function that draws an integer below its argument. */
export const seeded = (seed) => (count) => (seed = (seed * 48271) % 2147483647) % count;

/** Sets a variable of the environment, or with undefined removes it, until the work is done. */
export async function withVariable(name, value, work) {
  const set = (text) => (text === undefined ? delete process.env[name] : (process.env[name] = text));
  const before = process.env[name];
  set(value);
  try {
    return await work();
  } finally {
    set(before);
  }
}

export function fileWith(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

export function runNode(file, fault = "") {
  const { status, stdout, stderr } = spawnSync(process.execPath, [file], {
    env: { FAULT: fault, MRDT_COMMAND: process.env.MRDT_COMMAND },
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

/**
 * The subject must fail while the variable FAULT names the fault. So must its reproduction, which must pass without it.
 * Gives the failure's steps.
 */
export async function reproducedSteps(subject, fault, property, options = {}) {
  process.env.FAULT = fault;
  const error = await errorOf(check(subject, { ...QUICK, ...options })).finally(() => delete process.env.FAULT);
  assert.ok(error instanceof assert.AssertionError, error.stack);
  assert.deepEqual([error.report.verdict, error.report.failure.property], ["fails", property], error.message);
  assert.doesNotMatch(error.message, /cannot stand alone|No test|Could not write/);
  const text = readFileSync(error.files.reproduction, "utf8");
  const [faulty, repaired] = [fault, ""].map((name) => runNode(error.files.reproduction, name));
  assert.equal(faulty.status, 1, text);
  assert.match(faulty.output, property === "crash" ? /RangeError/ : /ERR_ASSERTION/, text + faulty.output);
  assert.equal(repaired.status, 0, text + repaired.output);
  return error.report.failure.history
    .split("\n")
    .filter((line) => line && !/^\w+: /.test(line))
    .join("; ");
}
