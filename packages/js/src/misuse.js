/** A mistake in the use of this package. Unlike an exception of the subject, it is no verdict. */
export class Misuse extends TypeError {}

/** @type {(condition: unknown, message: string) => void} */
export function insist(condition, message) {
  if (!condition) throw new Misuse(message);
}
