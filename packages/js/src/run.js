// Runs the command against a subject, and gives a report that blames the subject only for its own faults.
"use strict";

const { Buffer } = require("node:buffer");
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { Adapter } = require("./adapter.js");
const { jsonText } = require("./answers.js");
const { nowMs } = require("./clock.js");
const { runCommand } = require("./command.js");
const { flagsOf, LEAST_REACH } = require("./options.js");
const { OriginalChanged, StateChanged } = require("./originals.js");
const { isSeedRandom } = require("./seed.js");
const { serving } = require("./server.js");

/** @import { Report } from "./index.js" */
/** @import { Subject } from "./subject.js" */
/** @typedef {(subject: Subject, command: string, options: Options, paths: string[]) => Promise<Report>} Run */
/** @typedef {ReturnType<typeof import("./options.js").optionsOf> & { onLogLine?: (line: string) => void }} Options */

// In bytes, on macOS. Linux allows 107.
const LONGEST_SOCKET_PATH = 103;
// In seconds. The server times each call itself, since one request may replay many.
const TIMEOUT_OF_THE_COMMAND = 24 * 60 * 60;
const HISTORIES_WITHOUT_OBSERVERS = 100;
// Of the time that the main search took.
const SHARE_WITHOUT_OBSERVERS = 0.1;

/** Makes a folder whose path leaves room for the socket's name. */
function newSocketFolder() {
  const fits = Buffer.byteLength(join(tmpdir(), "mrdt-XXXXXX", "socket")) <= LONGEST_SOCKET_PATH;
  return mkdtempSync(join(fits ? tmpdir() : "/tmp", "mrdt-"));
}

/** @type {Run} */
async function runOnce(subject, command, { name, failures, callTimeout, settings, onLogLine }, paths) {
  subject.forgetRun();
  // If a signal ends this process, the command notices, ends too, and removes the socket with its folder.
  const folder = newSocketFolder();
  const connect = join(folder, "socket");
  const spec = subject.specName ?? (subject.hasOwnSpec ? "adapter" : subject.ruleName);
  const flags = flagsOf({
    connect,
    removeSocket: true,
    ...settings,
    name,
    // The command first replays what earlier checks of this subject have saved.
    failures: command === "check" && failures,
    // A check that names no specification tries keeps-edits, but a replay would take the one that its file names.
    ...((spec || command !== "check") && { spec: spec ?? "none" }),
    callTimeout: TIMEOUT_OF_THE_COMMAND,
  });
  const args = paths.length > 0 ? [...flags, "--", ...paths] : flags;
  const newAdapter = () => new Adapter(subject, command !== "replay");
  try {
    return await serving(connect, newAdapter, callTimeout, (signal) =>
      runCommand(command, args, { signal, onLogLine }),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Starts again, with copies, if a function changes what later histories share.
 * @type {Run}
 */
async function runUndisturbed(subject, command, options, paths) {
  const { originals } = subject;
  try {
    const report = await runOnce(subject, command, options, paths).catch((error) => {
      if (!(error instanceof OriginalChanged)) originals.requireUnchanged();
      throw error;
    });
    originals.requireUnchanged();
    return report;
  } catch (error) {
    if (!(error instanceof OriginalChanged)) throw error;
    originals.restore();
    if (error instanceof StateChanged) subject.observersGetCopies = true;
    else originals.areCopied = true;
    return runUndisturbed(subject, command, options, paths);
  }
}

/**
 * `invariant` and `show` see every state, so a side effect of theirs, such as a flush, can hide a fault. No comparison
 * can see into every object. So a short search without them follows a pass, and this gives its report if it fails.
 * @type {(...args: [...Parameters<Run>, seconds: number]) => Promise<Report | undefined>}
 */
async function failureWithoutObservers(subject, command, options, paths, seconds) {
  const { observers, seen } = subject;
  /** @type {Record<string, any>} */
  const settings = { ...options.settings };
  if (command === "check" && settings.engine !== "exhaustive" && settings.engine !== "closure") {
    settings.engine = "random";
    settings.histories = Math.min(Number(settings.histories ?? Infinity), HISTORIES_WITHOUT_OBSERVERS);
    delete settings.updates;
    delete settings.values;
    delete settings.noReduction;
  }
  // The main search has reached what the author requires.
  for (const name of LEAST_REACH) delete settings[name];
  if (command === "check") settings.time = Math.ceil(seconds * SHARE_WITHOUT_OBSERVERS);
  const withoutFiles = { ...settings, html: false, dot: false, junit: false, save: false };
  // Without `show` first, since it may also hide a broken invariant.
  for (let count = observers.length - 1; count >= 0; --count) {
    subject.observers = observers.slice(0, count);
    const report = await runUndisturbed(subject, command, { ...options, settings: withoutFiles }, paths);
    if (report.verdict !== "fails") continue;
    const again = await runUndisturbed(subject, command, { ...options, settings }, paths);
    const found = again.verdict === "fails" ? again : report;
    const omitted = observers.slice(count).join(" and ");
    subject.seen.hints.add(`This was found in a search without ${omitted}, where a side effect may hide it.`);
    return found;
  }
  Object.assign(subject, { observers, seen });
  return undefined;
}

/**
 * A history file has answers as plain JSON. Says whether the failure is only that such an answer got a `$js` spelling.
 * @type {(subject: Subject, report: Report) => boolean}
 */
function failsBySpelling({ seen }, { failure }) {
  if (failure?.property !== "spec" || failure.fact) return false;
  const isExpected = (/** @type {import("./answers.js").Answers} */ answers) =>
    answers.hasCollisions && jsonText(answers.fromJson(failure.actual)) === jsonText(failure.expected);
  return jsonText(failure.actual) !== jsonText(failure.expected) && [...seen.answers.values()].some(isExpected);
}

/** @type {Run} */
async function reportOn(subject, command, options, paths) {
  const run = () => runUndisturbed(subject, command, options, paths);
  const start = nowMs();
  let report = await run();
  if (command !== "check" && failsBySpelling(subject, report)) {
    subject.hasPlainAnswers = true;
    report = await run();
  }
  subject.seen.returnedObjects.requireNone();
  if (report.verdict !== "holds" || !subject.seen.hasUnwatchedStates) return report;
  // One seed must repeat the whole check, so the next searches draw no other.
  const settings = isSeedRandom(options.settings) ? { ...options.settings, seed: report.seed } : options.settings;
  return (
    (await failureWithoutObservers(subject, command, { ...options, settings }, paths, (nowMs() - start) / 1000)) ??
    report
  );
}

module.exports = { reportOn };
