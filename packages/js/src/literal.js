// States and constants as source text. A state's text is also its key, so it must say all that a function can see,
// apart from which objects are the same object.
"use strict";

const { types } = require("node:util");
const { isGuard } = require("./misuse.js");
const { containerOf } = require("./realms.js");

/** @type {(name: string) => boolean} */
const isIdentifier = (name) => /^[A-Za-z_$][\w$]*$/.test(name);

/** @type {(name: string) => string} */
const propertyName = (name) =>
  name === "__proto__" ? '["__proto__"]' : isIdentifier(name) ? name : JSON.stringify(name);

/** @type {(name: string) => string} */
const memberAccess = (name) => (isIdentifier(name) ? `.${name}` : `[${JSON.stringify(name)}]`);

const NO_LITERAL = Symbol("no literal");
const DEEPEST = 200;

/** @type {(object: object, key: PropertyKey) => unknown} */
function storedAt(object, key) {
  const property = Object.getOwnPropertyDescriptor(object, key);
  if (!property?.enumerable || !("value" in property) || typeof key === "symbol") throw NO_LITERAL;
  return property.value;
}

/**
 * Source text that gives the value again, with its keys in the same order. Undefined if the value has a part that text
 * cannot give, such as a getter, a cycle, or an instance of a class, whose private fields are out of sight.
 * @param {unknown} whole
 * @param {(part: unknown) => string | undefined} [ownText] may give the text of any part, in place of the usual one
 * @returns {string | undefined}
 */
function literal(whole, ownText) {
  /** @type {(value: any, depth: number) => string} */
  function text(value, depth) {
    const own = ownText?.(value);
    if (own !== undefined) return own;
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "function" || typeof value === "symbol") throw NO_LITERAL;
    if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
    if (depth > DEEPEST || types.isProxy(value)) throw NO_LITERAL;
    const container = containerOf(value);
    const keys = Reflect.ownKeys(value);
    let inside = "";
    if (container === "Array" && keys.length === value.length + 1) {
      for (let at = 0; at < value.length; ++at) inside += (at > 0 ? ", " : "") + text(storedAt(value, at), depth + 1);
      return `[${inside}]`;
    }
    if ((container === "Set" || container === "Map") && keys.length === 0) {
      for (const element of value) inside += (inside && ", ") + text(element, depth + 1);
      return `new ${container}([${inside}])`;
    }
    if (container !== "Object") throw NO_LITERAL;
    for (const key of keys) {
      if (key === Symbol.toPrimitive && isGuard(value[key])) continue;
      inside += `${inside && ", "}${propertyName(String(key))}: ${text(storedAt(value, key), depth + 1)}`;
    }
    return `{${inside}}`;
  }
  try {
    return text(whole, 0);
  } catch (error) {
    if (error === NO_LITERAL) return undefined;
    throw error;
  }
}

/**
 * The values directly inside an object that has a literal.
 * @type {(object: object) => unknown[]}
 */
function childrenOf(object) {
  const container = containerOf(object);
  if (container === "Map") return [...Object(object)].flat();
  return container === "Set" ? [...Object(object)] : Object.values(object);
}

/**
 * The objects in a value that has a literal, itself included.
 * @type {(value: unknown) => Set<object>}
 */
function objectsIn(value) {
  const found = new Set([value].filter((part) => Object(part) === part).map(Object));
  for (const object of found) {
    for (const child of childrenOf(object)) if (Object(child) === child) found.add(child);
  }
  return found;
}

/**
 * A deep copy of a value that has a literal. An object that occurs twice in it is copied once. `structuredClone` would
 * do the same, but under Jest its maps are no `instanceof Map` to the author's functions.
 * @param {any} value
 * @param {Map<object, object>} copies
 * @returns {any}
 */
function cloneOf(value, copies = new Map()) {
  if (Object(value) !== value) return value;
  if (copies.has(value)) return copies.get(value);
  const cloned = (/** @type {unknown} */ part) => cloneOf(part, copies);
  const container = containerOf(value);
  let copy;
  if (container === "Array") copy = Array.from(value, cloned);
  else if (container === "Set") copy = new Set(Array.from(value, cloned));
  else if (container === "Map") copy = new Map(Array.from(value, ([key, part]) => [cloned(key), cloned(part)]));
  else copy = Object.fromEntries(Object.entries(value).map(([key, part]) => [key, cloned(part)]));
  copies.set(value, copy);
  return copy;
}

module.exports = { isIdentifier, propertyName, memberAccess, literal, childrenOf, objectsIn, cloneOf };
