// What a long check writes to stderr, by a clock that the test moves. runners.test.mjs shows that the lines get out.
import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import test from "node:test";
import { check } from "mrdt";
import { Progress } from "../../../packages/js/src/progress.js";
import { counter, fileWith, QUICK, withVariable } from "./support.mjs";

/** The lines of a check that takes so many seconds, and whose command logs these lines, by the second. */
function linesOf(seconds, logged = {}) {
  const lines = [];
  let nowMs = 0;
  const progress = new Progress(
    "list",
    (line) => lines.push(line),
    () => nowMs,
  );
  for (; nowMs <= seconds * 1000; nowMs += 250) {
    if (nowMs / 1000 in logged) progress.noteLine(logged[nowMs / 1000]);
    progress.tick();
  }
  return lines.map((line) => line.match(/^mrdt: list, after (.*)\n$/)[1]);
}

test("a check of under 10 s shows nothing", () => assert.deepEqual(linesOf(9.9, { 2: "early" }), []));

test("a silent command gets a line at 10 s, and then every 30 s", () =>
  assert.deepEqual(linesOf(75), ["10 s: still running", "40 s: still running", "70 s: still running"]));

test("the first line has the command's latest, and each later one is passed on", () =>
  assert.deepEqual(linesOf(50, { 2: "one", 5: "two", 12: "three", 13: "", 15: "four" }), [
    "10 s: two",
    "12 s: three",
    "15 s: four",
    "45 s: still running",
  ]));

test("the command's lines reach stderr, unless the check is quiet", async (context) => {
  const command = fileWith("logging", `#!/bin/sh\necho "7 histories" >&2\nexec "${process.env.MRDT_COMMAND}" "$@"\n`);
  chmodSync(command, 0o755);
  const { uptime } = process;
  let skippedSeconds = 0;
  context.mock.method(process, "uptime", () => uptime() + skippedSeconds);
  context.mock.method(console, "log", () => {});
  async function writtenBy(quiet) {
    const write = context.mock.method(process.stderr, "write", () => true);
    await withVariable("MRDT_COMMAND", command, () => {
      const result = check(counter, { ...QUICK, quiet });
      skippedSeconds += 11;
      return result;
    });
    write.mock.restore();
    return write.mock.calls.map((call) => call.arguments[0]).join("");
  }
  assert.match(await writtenBy(false), /^mrdt: the subject, after \d+ s: 7 histories$/m);
  assert.equal(await writtenBy(true), "");
});
