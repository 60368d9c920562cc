// Turns a verdict other than "holds" into an assertion error, and writes the failure's files.
import { AssertionError } from "node:assert";
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { errorText } from "./calls.js";
import { reproductionText } from "./reproduction.js";

/** @import { CheckError, Report } from "./index.js" */
/** @import { Subject } from "./subject.js" */

const NOT_CONFIRMED = "The verdict is inconclusive: on new objects, the steps below do not fail every time.";
const ABOUT_REPLAY = `mrdt rebuilds older states by replay, so the same calls must always give the same answers.
Look for a random id or a clock: take each id from \`replica\`, and each timestamp from an update's \`time\`.
Look also for a sync that changes its source, and for a cache that a read fills and a later step does not clear.`;

/** @type {(word: string) => string} */
const shellWord = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/**
 * Gives what the error says of the files.
 * @type {(report: Report, history: string, subject: Subject, folder: string, files: CheckError["files"]) => string}
 */
function writeFiles(report, history, subject, folder, files) {
  // Two failures get two names, and the same failure keeps its name.
  const hash = createHash("sha256")
    .update(history + report.failure?.message)
    .digest("hex")
    .slice(0, 8);
  const name = `${report.subject.replace(/\W+/g, "-").replace(/^-|-$/g, "").slice(0, 80) || "subject"}-${hash}`;
  const stem = join(folder, name).replace(/^-/, "./-");
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${stem}.history`, history);
  files.history = `${stem}.history`;
  if (!report.reproduction) return `History, for replay(): ${files.history}`;
  const { text, missing } = reproductionText(subject, report, folder);
  writeFileSync(`${stem}.mjs`, text);
  files.reproduction = `${stem}.mjs`;
  return (
    `History, for replay(): ${files.history}\nA test that needs no mrdt: node ${shellWord(files.reproduction)}` +
    (missing.length > 0 ? `\nThat test lacks ${missing.join(", ")}, which could not be copied. Add them to it.` : "")
  );
}

/** @type {(report: Report, subject: Subject, folder: string | false) => CheckError} */
export function errorFor(report, subject, folder) {
  const { failure } = report;
  /** @type {CheckError["files"]} */
  const files = {};
  const isUnrepeatable = failure ? !report.reproduction : /changes its inputs|is nondeterministic/.test(report.text);
  const withoutCertificate = report.text.split(/^Certificate, by /m)[0].replace("bound below", "bound");
  const paragraphs = [failure || isUnrepeatable ? withoutCertificate : report.text];
  if (subject.isLive && isUnrepeatable) {
    report.verdict = "inconclusive";
    // The explanation of a failure that does not come again would contradict itself.
    if (failure) paragraphs.splice(0, 1, NOT_CONFIRMED, failure.history.replace(/^(?!$)/gm, "  "));
    paragraphs.push(ABOUT_REPLAY);
  }
  try {
    if (failure && folder) paragraphs.push(writeFiles(report, failure.history, subject, folder, files));
  } catch (error) {
    paragraphs.push(`Could not write the failure to ${folder}: ${errorText(error)}`);
  }
  const error = new AssertionError({ message: paragraphs.map((text) => text.trimEnd()).join("\n\n") });
  // A test runner prints every enumerable member, and would bury the message under the report's JSON.
  return /** @type {any} */ (Object.defineProperties(error, { report: { value: report }, files: { value: files } }));
}
