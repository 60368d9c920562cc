// States and constants as source text. A state's text is also its key, so it must say all that a function can see,
// apart from which objects are the same object.
import { types } from "node:util";
import { isGuard } from "./misuse.js";

/** @type {(name: string) => boolean} */
export const isIdentifier = (name) => /^[A-Za-z_$][\w$]*$/.test(name);

/** @type {(name: string) => string} */
export const propertyName = (name) =>
  name === "__proto__" ? '["__proto__"]' : isIdentifier(name) ? name : JSON.stringify(name);

/** @type {(name: string) => string} */
export const memberAccess = (name) => (isIdentifier(name) ? `.${name}` : `[${JSON.stringify(name)}]`);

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
export function literal(whole, ownText) {
  /** @type {(value: any, depth: number) => string} */
  function text(value, depth) {
    const own = ownText?.(value);
    if (own !== undefined) return own;
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "function" || typeof value === "symbol") throw NO_LITERAL;
    if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
    if (depth > DEEPEST || types.isProxy(value)) throw NO_LITERAL;
    const prototype = Object.getPrototypeOf(value);
    const keys = Reflect.ownKeys(value);
    let inside = "";
    if (prototype === Array.prototype && keys.length === value.length + 1) {
      for (let at = 0; at < value.length; ++at) inside += (at > 0 ? ", " : "") + text(storedAt(value, at), depth + 1);
      return `[${inside}]`;
    }
    if ((prototype === Set.prototype || prototype === Map.prototype) && keys.length === 0) {
      for (const element of value) inside += (inside && ", ") + text(element, depth + 1);
      return `new ${value.constructor.name}([${inside}])`;
    }
    if (prototype !== Object.prototype) throw NO_LITERAL;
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
export const childrenOf = (object) =>
  object instanceof Map ? [...object].flat() : object instanceof Set ? [...object] : Object.values(object);

/**
 * The objects in a value that has a literal, itself included.
 * @type {(value: unknown) => Set<object>}
 */
export function objectsIn(value) {
  const found = new Set([value].filter((part) => Object(part) === part).map(Object));
  for (const object of found) {
    for (const child of childrenOf(object)) if (Object(child) === child) found.add(child);
  }
  return found;
}
