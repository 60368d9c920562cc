// JavaScript values as JSON and as text.
"use strict";

const { types } = require("node:util");

/**
 * An answer as the JSON that reports and history files show. Different values may get the same JSON, such as a set and
 * an array. Reproductions contain this function, so it uses nothing outside itself.
 * @param {any} value
 * @returns {any}
 */
function plain(value) {
  if (value === undefined || value === null) return null;
  if (typeof value === "boolean") return value;
  // UTF-8 cannot hold half of a surrogate pair, so that is spelled out.
  if (typeof value === "string") return value.replace(/\p{Surrogate}/gu, (half) => JSON.stringify(half).slice(1, -1));
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : String(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(Object(value), plain);
  if (typeof value.toJSON === "function") return plain(value.toJSON());
  // The tag tells a set or a map from another realm, such as `structuredClone` gives under Jest.
  if (value instanceof Set || value instanceof Map || ["Set", "Map"].includes(value[Symbol.toStringTag])) {
    const texts = [...value].map((item) => JSON.stringify(plain(item)));
    return texts.sort().map((text) => JSON.parse(text));
  }
  const prototype = Object.getPrototypeOf(value);
  if (typeof value !== "object" || (prototype !== null && Object.getPrototypeOf(prototype) !== null)) {
    const type = value.constructor?.name || value[Symbol.toStringTag] || typeof value;
    throw new TypeError(`it holds a ${type}, which is not plain data`);
  }
  const keys = Object.keys(value).sort();
  return Object.fromEntries(keys.map((key) => [plain(key), plain(value[key])]));
}

/**
 * An answer as text that two answers share only if they are equal. Equality is that of `assert.deepStrictEqual`, with
 * three differences: 0 equals -0, as with `===`; an object without a prototype is an ordinary one; and an object with
 * `toJSON` consists of its class and its JSON. Reproductions contain this function, so it uses nothing outside itself.
 * @param {any} value
 * @param {(named: any) => string} nameOf names a class or a symbol
 * @returns {string}
 */
function exact(value, nameOf = (named) => named.name ?? String(named)) {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol" || typeof value === "function") return nameOf(value);
  if (typeof value !== "object" || value === null) return String(value);
  const prototype = Object.getPrototypeOf(value);
  const type = prototype === null || Object.getPrototypeOf(prototype) === null ? "" : nameOf(value.constructor);
  let keys = Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));
  let content = "";
  if (ArrayBuffer.isView(value) && Object.prototype.toString.call(value) === "[object DataView]") {
    content = `new DataView(${exact(new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice())}.buffer)`;
  } else if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = Array.from(Object(value), (item, index) => (index in value ? exact(item, nameOf) : ""));
    keys = keys.filter((key) => typeof key === "symbol" || !/^(0|[1-9]\d*)$/.test(key));
    content = `[${items.join(", ")}${items.at(-1) === "" ? "," : ""}]`;
    if (type !== "Array") content = `${type}.from(${content})`;
  } else if (value instanceof Date || Object.prototype.toString.call(value) === "[object Date]") {
    content = `new ${type}(${exact(value.toJSON() ?? NaN)})`;
  } else if (typeof value.toJSON === "function") {
    // The JSON of a library's map has only strings as keys.
    const json = value.toJSON();
    const hasKeys = Symbol.iterator in value && typeof value.keys === "function" && !Array.isArray(json);
    const otherKeys = hasKeys ? [...value.keys()].filter((key) => typeof key !== "string") : [];
    return `${type}(${[exact(json, nameOf), ...otherKeys.map((key) => exact(key, nameOf)).sort()].join(", ")})`;
  } else if (value instanceof Set || value instanceof Map || ["Set", "Map"].includes(value[Symbol.toStringTag])) {
    const items = [...value].map((item) => exact(item, nameOf));
    content = `new ${type}([${items.sort().join(", ")}])`;
  }
  const members = keys.map((key) => `${exact(key, nameOf)}: ${exact(value[key], nameOf)}`).sort();
  if (!content) return `${type}{${members.join(", ")}}`;
  return members.length === 0 ? content : `Object.assign(${content}, {${members.join(", ")}})`;
}

/** @type {(value: unknown) => value is Record<PropertyKey, any>} */
const isObject = (value) => typeof value === "object" && value !== null;

/** @type {(value: unknown) => value is Set<any>} from any realm, or behind a proxy */
const isSet = (value) => value instanceof Set || types.isSet(value);

/** @type {(value: unknown) => value is Map<any, any>} */
const isMap = (value) => value instanceof Map || types.isMap(value);

/**
 * Whether `JSON.parse` could have made the value. Then its JSON says all about it.
 * @type {(value: any) => boolean}
 */
function isJson(value) {
  if (typeof value === "string") return !/\p{Surrogate}/u.test(value);
  if (!isObject(value)) return value === null || typeof value === "boolean" || Number.isFinite(value);
  if (Object.getOwnPropertySymbols(value).some((key) => Object.prototype.propertyIsEnumerable.call(value, key))) {
    return false;
  }
  const prototype = Object.getPrototypeOf(value);
  if (Array.isArray(value)) {
    for (const element of value) if (!isJson(element)) return false;
    return value.constructor.name === "Array" && Object.values(value).length === value.length;
  }
  const isOrdinary = prototype === null || Object.getPrototypeOf(prototype) === null;
  return isOrdinary && Object.keys(value).every((key) => isJson(key) && isJson(value[key]));
}

/**
 * Whether the value stands for what its `toJSON` gives.
 * @type {(value: any) => boolean}
 */
const isJsonWrapper = (value) =>
  typeof value?.toJSON === "function" &&
  !(types.isDate(value) || Array.isArray(value) || ArrayBuffer.isView(value)) &&
  isObject(value);

/**
 * A deep copy of an answer, with the same classes. An object with `toJSON` cannot be copied, so `ofWrapper` decides.
 * @param {any} value
 * @param {(wrapper: any) => unknown} ofWrapper
 * @returns {any}
 */
function copyOf(value, ofWrapper = (wrapper) => wrapper) {
  if (!isObject(value)) return value;
  if (isJsonWrapper(value)) return ofWrapper(value);
  const copied = (/** @type {unknown} */ part) => copyOf(part, ofWrapper);
  /** @type {any} */
  let copy = {};
  if (Array.isArray(value)) copy = new Array(value.length);
  else if (isSet(value)) copy = new Set([...value].map(copied));
  else if (isMap(value)) copy = new Map([...value].map(copied));
  else if (types.isDate(value)) copy = new Date(value.getTime());
  else if (types.isDataView(value)) copy = structuredClone(value);
  else if (ArrayBuffer.isView(value)) copy = Reflect.apply(Uint8Array.prototype.slice, value, []);
  for (const key of Reflect.ownKeys(value)) {
    if (!Object.prototype.propertyIsEnumerable.call(value, key)) continue;
    Object.defineProperty(copy, key, {
      value: copied(Reflect.get(value, key)),
      writable: true,
      enumerable: true,
      configurable: true,
    });
  }
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(value));
}

module.exports = { plain, exact, isObject, isSet, isMap, isJson, isJsonWrapper, copyOf };
