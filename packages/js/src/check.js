// The package's entry. index.d.ts has the types and describes each member.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Adapter } from "./adapter.js";
import { flagsOf, runCommand } from "./command.js";
import { errorFor } from "./failure.js";
import { serving } from "./server.js";
import { insist, Subject } from "./subject.js";

export { any } from "./domains.js";

/** @import { Options, Report } from "./index.js" */

/**
 * @param {"check" | "replay" | "shrink"} command
 * @param {unknown} given
 * @param {Options} options
 * @param {string[]} paths
 * @returns {Promise<Report>}
 */
async function run(command, given, options, paths) {
  const { name = "the subject", failures = "mrdt-failures", quiet = false, callTimeout = 10, ...settings } = options;
  const subject = new Subject(given);
  insist(callTimeout > 0, "callTimeout must be a number of seconds above 0");
  if (subject.specName) {
    /** @type {import("./subject.js").BuiltInSpec[]} */
    const specs = (await runCommand("list")).specs;
    const spec = specs.find((known) => known.name === subject.specName?.toLowerCase());
    if (spec) subject.requireOperationsOf(spec); // the command suggests a name for one that it does not know
  }
  const folder = mkdtempSync(join(tmpdir(), "mrdt-"));
  const connect = join(folder, "socket");
  const spec = subject.specName ?? (subject.hasOwnSpec ? "adapter" : "none");
  // The server times synchronous calls itself. The command's longer timeout is for promises that never settle.
  const args = [...flagsOf({ connect, ...settings, name, spec, callTimeout: 2 * callTimeout }), ...paths];
  const newAdapter = () => new Adapter(subject, command !== "replay");
  /** @type {Report} */
  const report = await serving(connect, newAdapter, callTimeout, (signal) => runCommand(command, args, signal)).finally(
    () => rmSync(folder, { recursive: true, force: true }),
  );
  if (report.verdict !== "holds") throw errorFor(report, subject, failures);
  const notes = report.notes.map((note) => `Note: ${note}\n`).join("");
  const texts = report.summary
    ? [report.summary, notes]
    : (report.files ?? [report]).map((/** @type {Report} */ one) => one.text);
  if (!quiet) console.log(texts.join("").trimEnd());
  return report;
}

/**
 * A test that forgot `await` would end before the verdict, and pass.
 * @type {(result: Promise<Report>) => Promise<Report>}
 */
function mustBeAwaited(result) {
  const complaint = new Error("This check has no verdict yet: await it at once, or return it from the test.");
  const reminder = setImmediate(() => {
    throw complaint;
  });
  /** @extends {Promise<Report>} */
  class Watched extends Promise {
    static get [Symbol.species]() {
      return Promise;
    }

    /** @type {Promise<Report>["then"]} */
    then(...handlers) {
      clearImmediate(reminder);
      return super.then(...handlers);
    }
  }
  return new Watched((resolve, reject) => result.then(resolve, reject));
}

/** @type {(subject: unknown, options?: Options) => Promise<Report>} */
export const check = (subject, options = {}) => mustBeAwaited(run("check", subject, options, []));

/** @type {(subject: unknown, path: string, options?: Options) => Promise<Report>} */
export const replay = (subject, path, options = {}) => mustBeAwaited(run("replay", subject, options, ["--", path]));

/** @type {(subject: unknown, path: string, options?: Options) => Promise<Report>} */
export const shrink = (subject, path, options = {}) => mustBeAwaited(run("shrink", subject, options, ["--", path]));
