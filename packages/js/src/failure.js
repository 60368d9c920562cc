// Turns a verdict other than "holds" into an assertion error, and writes the failure's files.
import { AssertionError } from "node:assert";
import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { exactText } from "./answers.js";
import { errorText } from "./errors.js";
import { writeNew } from "./files.js";
import { notesText } from "./notes.js";
import { writeReproduction } from "./reproduction/write.js";

/** @import { CallSite } from "./call_sites.js" */
/** @import { CheckError, Report } from "./index.js" */
/** @import { Subject } from "./subject.js" */
/** @typedef {{ failures: string | false, callers: CallSite[], callTimeout: number }} Writing */

const NOT_CONFIRMED = "The verdict is inconclusive: on new objects, the steps below do not fail every time.";
const ABOUT_REPLAY = `mrdt rebuilds older states by replay, so the same calls must always give the same answers.
Look for a random id or a clock: take each id from \`replica\`, and each timestamp from an update's \`time\`.
Look also for a sync that changes its source, and for a cache that a read fills and a later step does not clear.`;

/** @type {(word: string) => string} */
const shellWord = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/**
 * Adds the paths to `files`, and gives what the error says of them.
 * @type {(report: Report, subject: Subject, how: Writing, files: CheckError["files"]) => Promise<string>}
 */
async function writeFiles(report, subject, how, files) {
  const { history, message } = Object(report.failure);
  // Two failures get two names, and the same failure keeps its name.
  const hash = createHash("sha256")
    .update(history + message)
    .digest("hex")
    .slice(0, 8);
  const name = `${report.subject.replace(/\W+/g, "-").replace(/^-|-$/g, "").slice(0, 80) || "subject"}-${hash}`;
  const stem = join(String(how.failures), name).replace(/^-/, "./-");
  mkdirSync(String(how.failures), { recursive: true });
  files.history = writeNew(stem, ".history", history).path;
  const first = `History, for replay(): ${files.history}`;
  if (!report.reproduction) return first;
  const { whyNot, ...paths } = await writeReproduction(subject, report, stem, how).catch((error) => ({
    whyNot: errorText(error),
  }));
  Object.assign(files, paths);
  if (files.reproduction) return `${first}\nA test that needs no mrdt: node ${shellWord(files.reproduction)}`;
  if (!files.steps) {
    const hint = subject.observers.length > 0 ? ` Look for a side effect in ${subject.observers.join(" or ")}.` : "";
    return `${first}\nNo test was written: ${whyNot}.${hint}`;
  }
  return (
    `${first}\nThe steps as a function of your subject, which needs no mrdt: ${files.steps}\n` +
    `That test cannot stand alone: ${whyNot}.`
  );
}

/**
 * Says which values the failure's two answers are, if one has a `$js` spelling.
 * @type {(report: Report, subject: Subject) => string[]}
 */
function aboutSpellings({ failure }, { seen }) {
  const spelled = [...seen.answers.values()].filter(({ hasCollisions }) => hasCollisions);
  if (!failure || spelled.length === 0 || !JSON.stringify([failure.actual, failure.expected]).includes('"$js"'))
    return [];
  const values =
    spelled.length === 1 ? [failure.actual, failure.expected].map((json) => exactText(spelled[0].fromJson(json))) : [];
  const which =
    values.length > 0 && failure.property === "convergence" ? ` The answers are ${values.join(" and ")}.` : "";
  return [`{"$js": ...} marks an answer that has the same JSON as another, unequal one.${which}`];
}

/** @type {(report: Report, subject: Subject, how: Writing, notes: string[]) => Promise<CheckError>} */
export async function errorFor(report, subject, how, notes) {
  const { failure, unrepeatable } = report;
  /** @type {CheckError["files"]} */
  const files = {};
  const withoutCertificate = report.text.split(/^Certificate, by /m)[0].replace("bound below", "bound");
  const paragraphs = [failure || unrepeatable ? withoutCertificate : report.text, ...aboutSpellings(report, subject)];
  if (subject.isLive && unrepeatable) {
    report.verdict = "inconclusive";
    // The explanation of a failure that does not come again would contradict itself.
    if (failure) paragraphs.splice(0, 1, NOT_CONFIRMED, failure.history.replace(/^(?!$)/gm, "  "));
    paragraphs.push(ABOUT_REPLAY);
  }
  if (notes.length > 0) paragraphs.push(notesText(notes));
  try {
    if (failure && how.failures) paragraphs.push(await writeFiles(report, subject, how, files));
  } catch (error) {
    paragraphs.push(`Could not write the failure to ${how.failures}: ${errorText(error)}`);
  }
  const error = new AssertionError({ message: paragraphs.map((text) => text.trimEnd()).join("\n\n") });
  // A test runner prints every enumerable member, and would bury the message under the report's JSON.
  return /** @type {any} */ (Object.defineProperties(error, { report: { value: report }, files: { value: files } }));
}
