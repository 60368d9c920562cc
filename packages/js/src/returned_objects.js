// Notices a function of a live subject that returns its result, as one for immutable states would. mrdt would ignore that
// result, and then blame the subject for losing an edit. Many sound functions return an object too, such as the array
// that `splice` removed. So a function is refused only if, in a whole run, it never changed its argument.
import { inspect } from "node:util";
import { settled } from "./calls.js";
import { isObject, plain } from "./data.js";
import { insist } from "./misuse.js";

/** @import { Work } from "./calls.js" */
/** @import { Member } from "./members.js" */
/** @import { Subject } from "./subject.js" */

/**
 * Whether the result could take the place of the live object.
 * @type {(result: any, object: any) => boolean}
 */
export function isSameKind(result, object) {
  if (!isObject(result)) return false;
  const isOrdinary = (/** @type {any} */ one) => [undefined, Object].includes(Object.getPrototypeOf(one)?.constructor);
  const keys = Object.keys(object);
  if (!isOrdinary(object) && !isOrdinary(result)) {
    const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(object));
    return object instanceof result.constructor || methods.every((name) => name in result);
  }
  return keys.length === 0 ? isOrdinary(object) === isOrdinary(result) : keys.some((key) => key in result);
}

export class ReturnedObjects {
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
        finding !== "returns its result" || this.subject.answers.includes(path[1]),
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
      const answers = [];
      for (const query of this.subject.queries.values()) {
        if (query.signature.parameters.length <= 1) answers.push(plain(yield* settled(query.call(object))));
      }
      return JSON.stringify(answers) + inspect(object, { depth: 3 });
    } catch {
      return undefined;
    }
  }
}
