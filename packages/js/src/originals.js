// The initial state and the values of `any.oneOf` reach the author's functions as the very objects that were given, so
// that `state === EMPTY` works. If a function changes one, the change would leak from one history into the next. The
// check then puts the objects back as they were, and starts again with a new copy for each use.
"use strict";

const { isMap, isObject, isSet } = require("./data.js");
const { cloneOf, literal, objectsIn } = require("./literal.js");

/** Ends a run whose histories may have affected each other. */
class OriginalChanged extends Error {}

/** Ends a run in which `invariant`, `show` or `key` has changed an immutable state. */
class StateChanged extends OriginalChanged {}

/** @type {(object: any) => () => void} */
function restorerOf(object) {
  const properties = Object.getOwnPropertyDescriptors(object);
  const entries = isSet(object) || isMap(object) ? [...object.entries()] : undefined;
  return () => {
    for (const key of Reflect.ownKeys(object)) Reflect.deleteProperty(object, key);
    for (const [key, property] of Object.entries(properties)) Reflect.defineProperty(object, key, property);
    if (entries) object.clear();
    for (const [key, value] of entries ?? []) isSet(object) ? object.add(value) : object.set(key, value);
  };
}

class Originals {
  areCopied = false;
  /** @type {Map<unknown, { text: string, pristine: unknown }>} Only plain data can be watched and copied. */
  #watched = new Map();
  /** @type {(() => void)[]} */
  #restorers = [];

  /** @param {unknown[]} values */
  constructor(values) {
    for (const value of values.filter(isObject)) {
      const text = literal(value);
      if (text === undefined) continue;
      this.#watched.set(value, { text, pristine: cloneOf(value) });
      for (const object of objectsIn(value)) this.#restorers.push(restorerOf(object));
    }
  }

  get values() {
    return [...this.#watched.keys()];
  }

  /** @type {(value: unknown) => unknown} */
  forUse(value) {
    const watched = this.areCopied && this.#watched.get(value);
    return watched ? cloneOf(watched.pristine) : value;
  }

  requireUnchanged() {
    if (this.areCopied) return;
    for (const [value, { text }] of this.#watched) if (literal(value) !== text) throw new OriginalChanged();
  }

  restore() {
    for (const restore of this.#restorers) restore();
  }
}

module.exports = { OriginalChanged, StateChanged, Originals };
