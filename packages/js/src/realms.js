// Jest runs a test, and this package, in a realm of its own: one with its own `Object`, `Array`, `Error` and so on. What
// Node.js makes, such as the result of `structuredClone`, still belongs to the main realm. So comparing a prototype, or
// a bare `instanceof`, would treat one subject differently under Jest.
"use strict";

const { runInThisContext } = require("node:vm");

const mainGlobal = runInThisContext("globalThis");

const isInSandbox = mainGlobal !== globalThis;

/** @typedef {"Object" | "Array" | "Set" | "Map"} Container */

/** @type {Map<unknown, Container>} */
const CONTAINER_OF_PROTOTYPE = new Map(
  /** @type {Container[]} */ (["Object", "Array", "Set", "Map"]).flatMap((name) =>
    [globalThis, mainGlobal].map((realm) => /** @type {const} */ ([realm[name].prototype, name])),
  ),
);

/**
 * The built-in class that made the object. Undefined for any other class, even a subclass of one of these.
 * @type {(object: object) => Container | undefined}
 */
const containerOf = (object) => CONTAINER_OF_PROTOTYPE.get(Object.getPrototypeOf(object));

/**
 * Like `instanceof`, but a built-in class also stands for the main realm's class of that name.
 * @type {(value: unknown, Class: Function) => boolean}
 */
function isInstance(value, Class) {
  const twin = Reflect.get(globalThis, Class.name) === Class && mainGlobal[Class.name];
  return value instanceof Class || (typeof twin === "function" && value instanceof twin);
}

module.exports = { mainGlobal, isInSandbox, containerOf, isInstance };
