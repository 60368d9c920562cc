// Runs the command against a subject, and gives a report that blames the subject only for its own faults.
import { Buffer } from "node:buffer";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Adapter } from "./adapter.js";
import { jsonText } from "./answers.js";
import { runCommand } from "./command.js";
import { flagsOf } from "./options.js";
import { OriginalChanged } from "./originals.js";
import { serving } from "./server.js";

/** @import { Report } from "./index.js" */
/** @import { Subject } from "./subject.js" */
/** @typedef {(subject: Subject, command: string, options: Options, paths: string[]) => Promise<Report>} Run */
/** @typedef {ReturnType<typeof import("./options.js").optionsOf>} Options */

// The path of a Unix socket may have only 107 bytes.
const LONGEST_TEMPORARY_FOLDER = 80;
// In seconds. The server times each call itself, since one request may replay many.
const TIMEOUT_OF_THE_COMMAND = 24 * 60 * 60;

/** @type {Run} */
async function runOnce(subject, command, { name, callTimeout, settings }, paths) {
  subject.forgetRun();
  // If a signal ends this process, the command notices, ends too, and removes the socket with its folder.
  const folder = mkdtempSync(join(Buffer.byteLength(tmpdir()) > LONGEST_TEMPORARY_FOLDER ? "/tmp" : tmpdir(), "mrdt-"));
  const connect = join(folder, "socket");
  const spec = subject.specName ?? (subject.hasOwnSpec ? "adapter" : "none");
  const flags = flagsOf({ connect, removeSocket: true, ...settings, name, spec, callTimeout: TIMEOUT_OF_THE_COMMAND });
  const args = paths.length > 0 ? [...flags, "--", ...paths] : flags;
  const newAdapter = () => new Adapter(subject, command !== "replay");
  try {
    return await serving(connect, newAdapter, callTimeout, (signal) => runCommand(command, args, signal));
  } finally {
    rmSync(folder, { recursive: true, force: true });
    subject.originals.requireUnchanged();
  }
}

/**
 * A history file has answers as plain JSON. Says whether the failure is only that such an answer got a `$js` spelling.
 * @type {(subject: Subject, report: Report) => boolean}
 */
function failsBySpelling({ seen }, { failure }) {
  if (failure?.property !== "spec") return false;
  const isExpected = (/** @type {import("./answers.js").Answers} */ answers) =>
    answers.hasCollisions && jsonText(answers.fromJson(failure.actual)) === jsonText(failure.expected);
  return jsonText(failure.actual) !== jsonText(failure.expected) && [...seen.answers.values()].some(isExpected);
}

/** @type {Run} */
export async function reportOn(subject, command, options, paths) {
  const run = () => runOnce(subject, command, options, paths);
  let report = await run().catch((error) => {
    if (!(error instanceof OriginalChanged)) throw error;
    subject.originals.restoreAndCopy();
    return run();
  });
  if (command !== "check" && failsBySpelling(subject, report)) {
    subject.hasPlainAnswers = true;
    report = await run();
  }
  subject.seen.returnedObjects.requireNone();
  return report;
}
