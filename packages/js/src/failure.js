// Turns a verdict other than "holds" into an assertion error, and writes the failure's files.
"use strict";

const { AssertionError } = require("node:assert");
const { mkdirSync } = require("node:fs");
const { join } = require("node:path");
const { exactText } = require("./answers.js");
const { errorText } = require("./errors.js");
const { notesMissingFrom } = require("./notes.js");
const { writeReproduction } = require("./reproduction/write.js");
const { saveHistory } = require("./saved_histories.js");
const { seedText } = require("./seed.js");

/** @import { CallSite } from "./call_sites.js" */
/** @import { CheckError, Report } from "./index.js" */
/** @import { Subject } from "./subject.js" */
/** @typedef {{ failures: string | false, callers: CallSite[], frames: string[], callTimeout: number }} Writing */

/** @type {(word: string) => string} */
const shellWord = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/**
 * Adds the paths to `files`, and gives what the error says of them.
 * @type {(report: Report, subject: Subject, how: Writing, files: CheckError["files"]) => Promise<string>}
 */
async function writeFiles(report, subject, how, files) {
  const stem = join(String(how.failures), String(report.for_tests.file_name)).replace(/^-/, "./-");
  mkdirSync(String(how.failures), { recursive: true });
  files.history = saveHistory(stem, String(report.failure?.history));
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

/** @type {(report: Report, subject: Subject, how: Writing) => Promise<CheckError>} */
async function errorFor(report, subject, how) {
  const { failure, for_tests: shown } = report;
  /** @type {CheckError["files"]} */
  const files = {};
  report.verdict = shown.verdict;
  const notes = notesMissingFrom(report.notes, shown.text);
  const paragraphs = [shown.text, ...aboutSpellings(report, subject), notes, seedText(report)].filter(Boolean);
  try {
    if (failure && how.failures) paragraphs.push(await writeFiles(report, subject, how, files));
  } catch (error) {
    paragraphs.push(`Could not write the failure to ${how.failures}: ${errorText(error)}`);
  }
  const message = paragraphs.map((text) => text.trimEnd()).join("\n\n");
  // With any other operator, Jest would say that it expected undefined and received undefined.
  const error = new AssertionError({ message, operator: "fail" });
  error.stack = [`${error.name} [${error.code}]: ${message}`, ...how.frames].join("\n");
  // A test runner prints every enumerable member, and would bury the message under the report's JSON.
  return /** @type {any} */ (Object.defineProperties(error, { report: { value: report }, files: { value: files } }));
}

module.exports = { errorFor };
