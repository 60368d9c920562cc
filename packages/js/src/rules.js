// Asks the author's own `spec`, `allows` and `conflicts`, for the request `expect`.
"use strict";

const { bagText, elementsOf, exactText, jsonText, plainAnswer } = require("./answers.js");
const { argumentsWithoutState } = require("./arguments.js");
const { settled } = require("./calls.js");
const { isJsonWrapper, isMap, isObject, isSet, plain } = require("./data.js");
const { brief } = require("./errors.js");
const { insist } = require("./misuse.js");
const { containerOf } = require("./realms.js");

/** @import { Work } from "./calls.js" */
/** @import { Subject } from "./subject.js" */

/** @type {(elements: Iterable<unknown>) => string} */
const exactBag = (elements) => [...elements].map(exactText).sort().join();

/**
 * The right answer, in the form of the given one where a specification may choose another: an array for a set or the
 * reverse, null for undefined, and the JSON for an object with `toJSON` or the reverse.
 * @type {(right: any, given: any) => unknown}
 */
function inFormOf(right, given) {
  if (right === null && given === undefined) return given;
  if (isJsonWrapper(given) && !isJsonWrapper(right)) {
    const json = inFormOf(right, given.toJSON());
    return exactText(json) === exactText(given.toJSON()) ? given : json;
  }
  if (isJsonWrapper(right)) return isJsonWrapper(given) ? right : inFormOf(right.toJSON(), given);
  if (!isObject(right) || !isObject(given)) return right;
  if ((isSet(right) && Array.isArray(given)) || (Array.isArray(right) && isSet(given))) {
    if (exactBag(right) === exactBag(given)) return given;
    return Array.isArray(right) && new Set(right).size === right.length ? new Set(right) : right;
  }
  if (containerOf(right) === "Map" && isMap(given)) {
    return new Map([...Object(right)].map(([key, value]) => [key, inFormOf(value, given.get(key))]));
  }
  const parts = Object.entries(right).map(([key, part]) => [key, inFormOf(part, given[key])]);
  if (parts.every(([key, part]) => Object.is(part, Reflect.get(right, String(key))))) return right;
  return Array.isArray(right)
    ? Object.assign([], Object.fromEntries(parts))
    : { ...right, ...Object.fromEntries(parts) };
}

/**
 * What to reply about the answer that the JSON stands for.
 * @type {(subject: Subject, verb: string, json: unknown, rightAnswer: unknown) => object}
 */
function comparison(subject, verb, json, rightAnswer) {
  insist(rightAnswer !== undefined, `the spec of ${verb} returned undefined: return the answer, or null if that is it`);
  plainAnswer(rightAnswer, `the spec of ${verb}`);
  // A specification cannot return undefined, so its null also stands for that.
  const given = subject.answersOf(verb).fromJson(json) ?? null;
  if (exactText(given) === exactText(rightAnswer)) return { value: json };
  const right = inFormOf(rightAnswer, given);
  const bags = subject.unordered.includes(verb) ? [given, right].map(elementsOf) : [];
  const [givenText, rightText] =
    bags[0] && bags[1] ? [exactBag(bags[0]), exactBag(bags[1])] : [given, right].map(exactText);
  if (givenText === rightText) return { value: json };
  // The right answer goes into the history file, but only if its JSON says what is wrong and fixes no free order.
  const textOf = (/** @type {unknown} */ value) => (bags[0] && bags[1] ? bagText(plain(value)) : jsonText(value));
  const hasFreeOrder = isSet(right) && Array.isArray(given) && bags.length === 0;
  if (!hasFreeOrder && ![json, given].map(textOf).includes(textOf(right))) return { value: plain(right) };
  return { allowed: false, why: `The answer is ${exactText(given)}, and the spec gives ${exactText(rightAnswer)}.` };
}

/** @type {(subject: Subject, request: { op: any[], given: unknown, events: any[] }) => Work<object>} */
function* ruling(subject, { op, given, events: sent }) {
  const [verb] = op;
  // Each function gets events of its own, since it may sort or change them.
  const events = () =>
    sent.map(({ op, value, sees, ...event }) => ({
      ...event,
      verb: op[0],
      args: argumentsWithoutState(subject, op),
      value: subject.answers.includes(op[0]) ? subject.answersOf(op[0]).fromJson(value) : value,
      sees: [...sees],
    }));
  if (verb === "merge") {
    const mustConflict = (yield* settled(subject.functions.conflicts?.call(events()))) ?? undefined;
    insist(
      mustConflict === undefined || typeof mustConflict === "boolean",
      `conflicts returned ${brief(mustConflict)}: return true, false, or nothing to allow either`,
    );
    return { value: mustConflict };
  }
  const [rule, allows] = [subject.rules.get(verb), subject.allows.get(verb)];
  const right = rule && (yield* settled(rule.call(events(), ...argumentsWithoutState(subject, op))));
  const compared = rule ? comparison(subject, verb, given, right) : {};
  if (!allows || "allowed" in compared) return compared;
  const answer = subject.answersOf(verb).fromJson(given);
  const verdict = yield* settled(allows.call(events(), answer, ...argumentsWithoutState(subject, op)));
  insist(
    typeof verdict === "boolean" || (typeof verdict === "string" && verdict !== ""),
    `allows.${verb} must return a boolean or a reason, and returned ${brief(verdict)}`,
  );
  return { ...compared, allowed: verdict === true, why: typeof verdict === "string" ? plain(verdict) : undefined };
}

module.exports = { ruling };
