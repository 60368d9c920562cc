// Calls into the author's functions. Work is a generator that yields only the promises it must wait for. So synchronous
// functions run without a pause, where the server's timeout can interrupt them.
import { isDeepStrictEqual } from "node:util";
import { plain } from "./data.js";
import { Misuse, takesContext } from "./subject.js";

/**
 * @template [Result=any]
 * @typedef {Generator<PromiseLike<unknown>, Result, any>} Work
 */

/** @type {(result: any) => Work} */
export function* settled(result) {
  return typeof result?.then === "function" ? yield result : result;
}

/** @type {(fn: import("./subject.js").Fn, args: any[], context: object) => any} */
export const callWithContext = (fn, args, context) =>
  takesContext(fn, args.length) ? fn(...args, context) : fn(...args);

/** @type {(value: unknown, origin: string) => any} */
export function answerFrom(value, origin) {
  try {
    return plain(value);
  } catch (error) {
    throw new Misuse(`the answer of ${origin} cannot be compared: ${/** @type {Error} */ (error).message}`);
  }
}

/**
 * The same for an answer of the subject. Its reproduction needs `plain` only if JSON would change some answer.
 * @type {(subject: import("./subject.js").Subject, value: unknown, verb: string) => any}
 */
export function answerOf(subject, value, verb) {
  const answer = answerFrom(value, verb);
  if (!subject.hasJsonAnswers) return answer;
  try {
    const text = JSON.stringify(value);
    subject.hasJsonAnswers = text === JSON.stringify(answer) || isDeepStrictEqual(JSON.parse(text), answer);
  } catch {
    subject.hasJsonAnswers = false;
  }
  return answer;
}

/** @type {(error: unknown) => string} */
export const errorText = (error) => plain(error instanceof Error ? `${error.name}: ${error.message}` : String(error));

/**
 * What a reply says of any new state.
 * @type {(given: any, state: unknown) => Work<{ broken?: string, show?: string }>}
 */
export function* described({ invariant, show }, state) {
  let broken;
  try {
    const verdict = invariant ? yield* settled(invariant(state)) : true;
    if (verdict !== true) broken = verdict === false ? "invariant returned false" : verdict?.toString();
  } catch (error) {
    broken = errorText(error);
  }
  try {
    return { broken, show: show && plain(String(yield* settled(show(state)))) };
  } catch (error) {
    return { broken, show: `show threw ${errorText(error)}` };
  }
}
