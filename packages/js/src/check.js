// The entry for `require`. index.d.ts has the types and describes each member.
"use strict";

const { callSites } = require("./call_sites.js");
const { nextTurn } = require("./clock.js");
const { runCommand } = require("./command.js");
const { any } = require("./domains.js");
const { framesOfCaller } = require("./errors.js");
const { errorFor } = require("./failure.js");
const { insist } = require("./misuse.js");
const { notesMissingFrom, notesOn } = require("./notes.js");
const { optionsOf, withoutUrl } = require("./options.js");
const { withProgress } = require("./progress.js");
const { reportOn } = require("./run.js");
const { Subject } = require("./subject.js");

/** @import { Writing } from "./failure.js" */
/** @import { Options, Report } from "./index.js" */
/** @import { Options as RunOptions } from "./run.js" */

/**
 * @param {"check" | "replay" | "shrink"} command
 * @param {unknown} given
 * @param {unknown[]} paths
 * @param {unknown[]} rest the options, and no more
 * @returns {Promise<Report>}
 */
async function run(command, given, paths, rest) {
  const origin = { callers: callSites(), frames: framesOfCaller() };
  const usage = `${command}(subject, ${command === "check" ? "" : '"found.history", '}{ quiet: true })`;
  const files = paths.map(withoutUrl);
  insist(
    files.every((file) => typeof file === "string"),
    `${command} needs one path, as in ${usage}`,
  );
  insist(
    rest.slice(1).every((extra) => extra === undefined),
    `the options are one object, as in ${usage}`,
  );
  const options = optionsOf(rest[0]);
  const subject = new Subject(given);
  /** @type {(onLogLine?: (line: string) => void) => Promise<Report>} */
  const work = (onLogLine) => judge(subject, command, { ...options, ...origin, onLogLine }, files.map(String));
  return options.quiet ? work() : withProgress(options.name, work);
}

/**
 * Runs the command. Prints a pass, and throws for any other verdict.
 * @type {(subject: Subject, command: string, options: RunOptions & Writing, paths: string[]) => Promise<Report>}
 */
async function judge(subject, command, options, paths) {
  if (subject.specName) {
    /** @type {import("./subject.js").BuiltInSpec[]} */
    const specs = (await runCommand("list")).specs;
    const spec = specs.find((known) => known.name === subject.specName?.toLowerCase());
    if (spec) subject.requireOperationsOf(spec); // the command suggests a name for one that it does not know
  }
  const report = await reportOn(subject, command, options, paths);
  report.notes = [...(report.notes ?? []), ...notesOn(subject, report)];
  if (report.verdict !== "holds") throw await errorFor(report, subject, options);
  const text = report.summary ?? (report.files ?? [report]).map((one) => one.text).join("");
  if (!options.quiet) console.log((text + notesMissingFrom(report.notes, text)).trimEnd());
  return report;
}

/**
 * A test that forgot `await` would end before the verdict, and pass.
 * @type {(result: Promise<Report>) => Promise<Report>}
 */
function mustBeAwaited(result) {
  const complaint = new Error("This check has no verdict yet: await it at once, or return it from the test.");
  let isAwaited = false;
  nextTurn().then(() => {
    if (!isAwaited) throw complaint;
  });
  /** @extends {Promise<Report>} */
  class Watched extends Promise {
    static get [Symbol.species]() {
      return Promise;
    }

    /** @type {Promise<Report>["then"]} */
    then(...handlers) {
      isAwaited = true;
      return super.then(...handlers);
    }
  }
  return new Watched((resolve, reject) => result.then(resolve, reject));
}

/** @type {(subject: unknown, ...rest: Options[]) => Promise<Report>} */
const check = (subject, ...rest) => mustBeAwaited(run("check", subject, [], rest));

/** @type {(subject: unknown, path: string | URL, ...rest: Options[]) => Promise<Report>} */
const replay = (subject, path, ...rest) => mustBeAwaited(run("replay", subject, [path], rest));

/** @type {(subject: unknown, path: string | URL, ...rest: Options[]) => Promise<Report>} */
const shrink = (subject, path, ...rest) => mustBeAwaited(run("shrink", subject, [path], rest));

module.exports = { any, check, replay, shrink };
