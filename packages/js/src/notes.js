// What the author should know beside a verdict, where a subject may or may not mean what mrdt took it to mean.
"use strict";

const { exactText, jsonText } = require("./answers.js");
const { isObject } = require("./data.js");
const { insist } = require("./misuse.js");

/** @import { Report } from "./index.js" */
/** @import { Subject } from "./subject.js" */

/** @type {(json: unknown) => string} */
function textWithoutOrder(json) {
  if (Array.isArray(json)) return `[${json.map(textWithoutOrder).sort()}]`;
  if (!isObject(json)) return jsonText(json);
  const members = Object.entries(json).map(([key, part]) => jsonText(key) + textWithoutOrder(part));
  return `{${members.sort()}}`;
}

/**
 * What the JSON of a failure's answers hides. Refuses a failure that rests on the order of what looks like a set.
 * @type {(subject: Subject, report: Report) => string[]}
 */
function aboutAnswers({ seen, specName }, { failure, reproduction }) {
  const { requests, assertion } = reproduction ?? {};
  const answers = assertion?.member === "value" && seen.answers.get(requests[assertion.request].op[0]);
  if (!failure || !answers) return [];
  const { verb, kindOfSet } = answers;
  const { actual, expected, property } = failure;
  const notes = [];
  if (kindOfSet === "native" && specName && !assertion.unordered) {
    notes.push(`${verb} answers with a Set, which mrdt sorts. If its order counts, return an array.`);
  } else if (
    !answers.areJson &&
    !specName &&
    !failure.fact &&
    textWithoutOrder(actual) === textWithoutOrder(expected)
  ) {
    insist(
      kindOfSet !== "with toJSON" || assertion.unordered || jsonText(actual) === jsonText(expected),
      `${verb} answers with a kind of set whose toJSON has an order: ${jsonText(actual)} and ${jsonText(expected)}. ` +
        `Write unordered: [${jsonText(verb)}], or return an array if the order counts.`,
    );
  }
  for (const json of property === "convergence" ? [actual, expected] : [actual]) {
    const text = exactText(answers.fromJson(json));
    const isHidden = text !== exactText(json) && /\b(undefined|NaN|Infinity)\b/.test(text);
    if (isHidden && !answers.hasCollisions) notes.push(`The answer shown as ${jsonText(json)} is ${text}.`);
  }
  return notes;
}

/**
 * The notes of the package, which the command cannot know.
 * @type {(subject: Subject, report: Report) => string[]}
 */
function notesOn(subject, report) {
  const { seen, functions, merges, updates } = subject;
  const members = [
    ...new Set([...Object.values(functions), ...merges, ...updates.values(), ...subject.exchanges.values()]),
  ];
  const notes = [...seen.notes, ...members.flatMap((member) => [...member.notes])];
  if (seen.goodVerdicts.size > 1) {
    notes.push("invariant returned true for some states and nothing for others. Both mean that the state is good.");
  }
  for (const [verb, { hasStrings, hasIgnoredFields }] of seen.answers) {
    if (hasIgnoredFields) notes.push(`Answers of ${verb} differ in a field that toJSON omits, and count as equal.`);
    if (hasStrings && subject.unordered.includes(verb)) {
      notes.push(`unordered lists ${verb}, but a string keeps its order. Return an array.`);
    }
  }
  if (report.verdict === "holds") return notes;
  insist(
    !seen.recordsTooEarly,
    "record returned before its update had finished. Write async (doc, update) => { await update(); ... }.",
  );
  const mayHaveMerged = !report.failure || / (merge|fork) /.test(report.failure.history) || subject.given.server;
  const hints = members.flatMap((member) => (mayHaveMerged || !merges.includes(member) ? [...member.hints] : []));
  return [...notes, ...seen.hints, ...hints, ...aboutAnswers(subject, report)];
}

/**
 * The lines for those notes that a text of the command does not have already.
 * @type {(notes: string[], text: string) => string}
 */
const notesMissingFrom = (notes, text) =>
  notes
    .filter((note) => !text.includes(note))
    .map((note) => `Note: ${note}\n`)
    .join("");

module.exports = { notesOn, notesMissingFrom };
