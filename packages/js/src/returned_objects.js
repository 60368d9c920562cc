// Notices a function of a live subject that returns its result, as one for immutable states would. mrdt would ignore that
// result, and then blame the subject for losing an edit. Many sound functions return an object too, such as the array
// that `splice` removed. So a function is refused only if, in a whole run, it never changed its argument.
"use strict";

const { inspect } = require("node:util");
const { settled } = require("./calls.js");
const { isObject, plain } = require("./data.js");
const { insist } = require("./misuse.js");
const { containerOf, isInstance, mainGlobal } = require("./realms.js");

/** @import { Work } from "./calls.js" */
/** @import { Member } from "./members.js" */
/** @import { Subject } from "./subject.js" */

/**
 * Whether the result could take the place of the live object.
 * @type {(result: any, object: any) => boolean}
 */
function isSameKind(result, object) {
  if (!isObject(result)) return false;
  const isOrdinary = (/** @type {any} */ one) =>
    [undefined, Object, mainGlobal.Object].includes(Object.getPrototypeOf(one)?.constructor);
  const keys = Object.keys(object);
  if (!isOrdinary(object) && !isOrdinary(result)) {
    const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(object));
    return isInstance(object, result.constructor) || methods.every((name) => name in result);
  }
  return keys.length === 0 ? isOrdinary(object) === isOrdinary(result) : keys.some((key) => key in result);
}

/**
 * A step that returns a function may have left its work to that function, as `(doc) => doc.compact` does.
 * @type {(member: Member, result: unknown, subject: Subject) => void}
 */
function noteUncalled({ place, signature }, result, { seen }) {
  if (typeof result !== "function") return;
  insist(!signature.isInert, `${place} only returns a function: take all arguments at once, and make the call`);
  seen.notes.add(`${place} returned a function, which mrdt did not call.`);
}

/**
 * Whether to dispose of the object that an upkeep has replaced. A new holder of the same parts still needs them.
 * @type {(subject: Subject, upkeep: Member, old: object, replacement: object) => boolean}
 */
function mayDispose({ functions, seen }, { place }, old, replacement) {
  if (!functions.dispose || containerOf(old) !== "Object") return true;
  const parts = Object.values(old).filter(isObject);
  const shared = parts.filter((part) => Object.values(replacement).includes(part));
  if (shared.length === 0) return true;
  if (shared.length === parts.length) return false;
  seen.hints.add(`dispose was called on the object that ${place} replaced, which shares a part with the new one.`);
  return true;
}

/**
 * The answers of the queries that take no arguments.
 * @type {(subject: Subject, object: unknown) => Work<string>}
 */
function* answersText({ queries }, object) {
  const answers = [];
  for (const query of queries.values()) {
    if (query.signature.parameters.length <= 1) answers.push(plain(yield* settled(query.call(object))));
  }
  return JSON.stringify(answers);
}

class ReturnedObjects {
  /** @type {Map<Member, "watched" | "returns its result" | "changes its argument">} */
  #findings = new Map();

  /** @param {Subject} subject */
  constructor(subject) {
    this.subject = subject;
  }

  /**
   * Does the work, which calls the member on the object and gives what it returned.
   * @type {(member: Member, object: unknown, work: Work) => Work}
   */
  *watch(member, object, work) {
    const finding = this.#findings.get(member);
    const before = finding && finding !== "changes its argument" ? yield* this.#contentsOf(object) : undefined;
    const result = yield* work;
    if (finding === "changes its argument") return result;
    const isOther = result !== object && isSameKind(result, object);
    if (before === undefined) {
      if (isOther && !finding) this.#findings.set(member, "watched");
    } else if (before !== (yield* this.#contentsOf(object))) {
      this.#findings.set(member, "changes its argument");
    } else if (isOther && ![before, undefined].includes(yield* this.#contentsOf(result))) {
      this.#findings.set(member, "returns its result");
    }
    return result;
  }

  requireNone() {
    for (const [{ place, path }, finding] of this.#findings) {
      insist(
        finding !== "returns its result" || this.subject.answers.includes(path[1]) || path[0] === "exchanges",
        `${place} returns a new object, and never changes its first argument. With create, it must change that ` +
          "argument: keep the document in a holder, as in (holder) => { holder.doc = ... }. " +
          "For states that never change, use initial.",
      );
    }
  }

  /**
   * Undefined if the queries do not work on the object.
   * @type {(object: unknown) => Work<string | undefined>}
   */
  *#contentsOf(object) {
    try {
      return (yield* answersText(this.subject, object)) + inspect(object, { depth: 3 });
    } catch {
      return undefined;
    }
  }
}

module.exports = { isSameKind, noteUncalled, mayDispose, answersText, ReturnedObjects };
