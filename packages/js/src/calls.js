// Calls into the author's functions. Work is a generator that yields the promises that it must wait for. So synchronous
// functions run without a pause, where the server's timeout can interrupt them.
"use strict";

const { plain } = require("./data.js");
const { brief, errorText, isError } = require("./errors.js");
const { insist, Misuse } = require("./misuse.js");
const { isInstance } = require("./realms.js");

/** @import { Member } from "./members.js" */
/** @import { Subject } from "./subject.js" */

/**
 * @template [Result=any]
 * @typedef {Generator<PromiseLike<unknown> | typeof NEXT_CALL, Result, any>} Work
 */

/** Work that makes many calls for one request yields this between them, so that each gets the whole timeout. */
const NEXT_CALL = null;

/** @type {(result: any) => Work} */
function* settled(result) {
  return typeof result?.then === "function" ? yield result : result;
}

/**
 * Calls a function that only describes the subject, so that its exception is no failure of the subject.
 * @type {(member: Member, argument: unknown) => Work}
 */
function* consulted(member, argument) {
  try {
    return yield* settled(member.call(argument));
  } catch (error) {
    throw new Misuse(`${member.place} must not throw, and for ${brief(argument)} threw ${errorText(error)}`, {
      cause: error,
    });
  }
}

/**
 * Whether `isRefusal` or `isConflict` accepts the error.
 * @type {(predicate: Member | undefined, error: unknown) => Work<boolean>}
 */
function* isExpected(predicate, error) {
  if (!predicate) return false;
  if (predicate.isClass) return isInstance(error, predicate.fn);
  const verdict = yield* consulted(predicate, error);
  insist(
    typeof verdict !== "function" && !isError(verdict) && verdict !== -1,
    `${predicate.place} must return true or false, as in (error) => error instanceof RangeError`,
  );
  return Boolean(verdict);
}

/** @type {(subject: Subject, state: unknown) => Work<string | undefined>} */
function* whyBroken({ functions: { invariant }, seen }, state) {
  let verdict;
  try {
    verdict = (yield* settled(invariant.call(state))) ?? undefined;
  } catch (error) {
    if (error instanceof Misuse) throw error;
    // The message of a failed assertion has several lines, and a report has one for the reason.
    return errorText(error)
      .trim()
      .replace(/\s*\n\s*/g, " ");
  }
  if (verdict === true || verdict === undefined) return void seen.goodVerdicts.add(verdict);
  if (verdict === false) return "invariant returned false";
  if (isError(verdict)) return errorText(verdict);
  insist(
    typeof verdict === "string" && verdict !== "",
    `invariant returned ${brief(verdict)}: return true or nothing for a good state, and false or a reason for a bad one`,
  );
  return plain(verdict);
}

/**
 * What a reply says of any new state.
 * @type {(subject: Subject, state: unknown) => Work<{ broken?: string, show?: string }>}
 */
function* described(subject, state) {
  const broken = subject.observers.includes("invariant") ? yield* whyBroken(subject, state) : undefined;
  if (!subject.observers.includes("show")) return { broken };
  try {
    const shown = yield* settled(subject.functions.show.call(state));
    return { broken, show: typeof shown === "string" ? plain(shown) : brief(shown) };
  } catch (error) {
    return { broken, show: `show threw ${errorText(error)}` };
  }
}

module.exports = { NEXT_CALL, settled, consulted, isExpected, described };
