"use strict";

/** A mistake in the use of this package. Unlike an exception of the subject, it is no verdict. */
class Misuse extends TypeError {}

/** @type {(condition: unknown, message: string) => void} */
function insist(condition, message) {
  if (!condition) throw new Misuse(message);
}

const guards = new WeakSet();

/**
 * Gives a function that makes an object refuse to be used as a number or a string, with this message.
 * @type {(message: string) => (object: object) => object}
 */
function guarding(message) {
  const guard = () => insist(false, message);
  guards.add(guard);
  return (object) => Object.defineProperty(object, Symbol.toPrimitive, { value: guard });
}

/** @type {(fn: object) => boolean} */
const isGuard = (fn) => guards.has(fn);

module.exports = { Misuse, insist, guarding, isGuard };
