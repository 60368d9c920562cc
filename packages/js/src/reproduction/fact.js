// The assertion for a failure of keeps-edits: the answer has the fact that every serial order has.
"use strict";

const { plain } = require("../data.js");
const { literal } = require("../literal.js");

/**
 * The parts of an answer that a path leads to. Reproductions contain this function, so it uses nothing outside itself.
 * @param {any} value
 * @param {Record<string, any>[]} path
 * @returns {any[]}
 */
function partsAt(value, [step, ...rest]) {
  if (!step) return [value];
  const isSequence = Array.isArray(value) || typeof value === "string";
  const members = Object.entries(isSequence ? [...value] : typeof value === "object" ? (value ?? {}) : {});
  // An element is known by its id, or by its first part, or else by its value.
  const nameOf = (/** @type {any} */ part) => (Array.isArray(part) && part.length > 1 ? part[0] : (part?.id ?? part));
  const [[kind, name]] = Object.entries(step);
  return members.flatMap(([key, part]) => {
    const own = !isSequence ? key : kind === "index" ? Number(key) : nameOf(part);
    if (JSON.stringify(own) === JSON.stringify(name)) return partsAt(part, rest);
    return kind === "anywhere" && typeof part === "object" ? partsAt(part, [step]) : [];
  });
}

const SIZE_OF = `const sizeOf = (part) => (typeof part === "string" ? [...part] : Object.keys(part ?? {})).length;`;

/**
 * The assertion is about `result`, which `snapshot` has made of the answer.
 * @type {(fact: Record<string, any>, message: string) => { declarations: string[], assertion: string }}
 */
function assertionOfFact({ path, ...claim }, message) {
  const [[kind, expected]] = Object.entries(claim);
  const parts = `partsAt(result, ${literal(path)})`;
  const call = {
    value: `deepEqual(${parts}, [${literal(expected)}]`,
    count: `equal(${parts}.length, ${expected}`,
    count_at_most: `ok(${parts}.length <= ${expected}`,
    count_at_least: `ok(${parts}.length >= ${expected}`,
    size_at_least: `ok(${parts}.some((part) => sizeOf(part) >= ${expected})`,
  }[kind];
  return {
    declarations: [
      String(plain),
      "const snapshot = plain;",
      String(partsAt),
      ...(kind === "size_at_least" ? [SIZE_OF] : []),
    ],
    assertion: `assert.${call}, ${JSON.stringify(message)});`,
  };
}

module.exports = { assertionOfFact };
