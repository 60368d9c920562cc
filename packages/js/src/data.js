// JavaScript values as JSON and as source text. Neither may lose a difference between two values.

/**
 * An answer as a JSON value. `JSON.stringify` alone would turn every set and map into `{}`.
 * Reproductions contain this function, so it uses nothing outside itself.
 * @param {any} value
 * @returns {any}
 */
export function plain(value) {
  const inOrder = (/** @type {Iterable<any>} */ items) =>
    Array.from(items, (item) => JSON.stringify(plain(item)))
      .sort()
      .map((text) => JSON.parse(text));
  if (value === undefined || value === null) return null;
  if (typeof value === "boolean") return value;
  // UTF-8 cannot hold half of a surrogate pair, so that is spelled out.
  if (typeof value === "string") return value.replace(/\p{Surrogate}/gu, (half) => JSON.stringify(half).slice(1, -1));
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : String(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(/** @type {any} */ (value), plain);
  if (typeof value.toJSON === "function") return plain(value.toJSON());
  if (value instanceof Set || value instanceof Map) return inOrder(value);
  const prototype = Object.getPrototypeOf(value);
  if (typeof value !== "object" || (prototype !== null && Object.getPrototypeOf(prototype) !== null)) {
    throw new TypeError(`it holds a ${value.constructor?.name ?? typeof value}, which is not plain data`);
  }
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, plain(value[key])]),
  );
}

/** @type {(name: string) => boolean} */
export const isIdentifier = (name) => /^[A-Za-z_$][\w$]*$/.test(name);

/** @type {(name: string) => string} */
export const propertyName = (name) =>
  name === "__proto__" ? '["__proto__"]' : isIdentifier(name) ? name : JSON.stringify(name);

const NO_LITERAL = Symbol("no literal");
const DEEPEST = 200;

/**
 * Source text that gives the value again, with its keys in the same order. Undefined if the value has a part that text
 * cannot give, such as an instance of a class, whose private fields are out of sight.
 * @param {unknown} whole
 * @param {(fn: Function) => string} [functionText]
 * @returns {string | undefined}
 */
export function literal(whole, functionText) {
  /** @type {(value: any, depth: number) => string} */
  function text(value, depth) {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "function" && functionText) return functionText(value);
    if (typeof value === "function" || typeof value === "symbol" || depth > DEEPEST) throw NO_LITERAL;
    if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
    const prototype = Object.getPrototypeOf(value);
    const keys = Reflect.ownKeys(value);
    const elements = () => `[${Array.from(value, (element) => text(element, depth + 1)).join(", ")}]`;
    if (prototype === Array.prototype && keys.length === value.length + 1) return elements();
    if (prototype === Set.prototype && keys.length === 0) return `new Set(${elements()})`;
    if (prototype === Map.prototype && keys.length === 0) return `new Map(${elements()})`;
    if (prototype !== Object.prototype || keys.length !== Object.keys(value).length) throw NO_LITERAL;
    return `{${Object.keys(value)
      .map((key) => `${propertyName(key)}: ${text(value[key], depth + 1)}`)
      .join(", ")}}`;
  }
  try {
    return text(whole, 0);
  } catch (error) {
    if (error === NO_LITERAL) return undefined;
    throw error;
  }
}
