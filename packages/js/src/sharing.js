// The closure engine reuses a call's result for all states with the same keys. A derived key says what a state holds,
// but not which of its objects are the same object, as in `ours.items === base.items` or `value === DELETED`. So such a
// call is repeated on equal copies that share their objects in other ways, to see whether that matters.
"use strict";

const { isObject } = require("./data.js");
const { childrenOf, literal, objectsIn } = require("./literal.js");
const { containerOf } = require("./realms.js");

/**
 * One object in a state. `field` is the index of the child of the root that it lies in.
 * @typedef {{ object: object, text: string, depth: number, field: number, children: (Part | undefined)[] }} Part
 */
/**
 * Equal parts become one object if this gives them the same group. It gives none for a part that is to be alone.
 * @typedef {(part: Part, state: number) => number | undefined} Grouping
 */

const MOST_FIELDS = 6;
const MOST_EQUAL_CONSTANTS = 4;

/** @type {Grouping} */
const ALONE = () => undefined;
/** @type {Grouping} */
const TOGETHER = () => 0;

/** @type {(stateCount: number, fieldCount: number) => Grouping[]} */
function groupingsFor(stateCount, fieldCount) {
  /** @type {Grouping[]} */
  const all = [(_, state) => state];
  for (const leftOut of stateCount === 3 ? [-1, 0, 1, 2] : [-1]) {
    for (const least of [0, 1, 2])
      all.push(({ depth }, state) => (depth >= least && state !== leftOut ? 0 : undefined));
  }
  all.push(({ field }) => (field >= 0 ? field : undefined));
  for (let only = 0; only < fieldCount; ++only) {
    all.push(({ field }) => (field === only ? 0 : undefined));
    all.push(({ field }) => (field >= 0 && field !== only ? field : undefined));
  }
  return all;
}

/** @type {(part: Part, children: unknown[]) => object} */
function rebuilt({ object }, children) {
  if (Array.isArray(object)) return children;
  if (containerOf(object) === "Set") return new Set(children);
  const keys = containerOf(object) === "Map" ? undefined : Object.keys(object);
  if (keys) return Object.fromEntries(keys.map((key, index) => [key, children[index]]));
  return new Map(children.flatMap((key, index) => (index % 2 === 0 ? [[key, children[index + 1]]] : [])));
}

/**
 * @param {Part} part
 * @param {number} state
 * @param {Grouping} grouping
 * @param {Map<string, object>[]} pools for each group, its objects by their text
 * @returns {object}
 */
function copyOf(part, state, grouping, pools) {
  const group = grouping(part, state);
  const pool = group === undefined ? undefined : (pools[group] ??= new Map());
  const shared = pool?.get(part.text);
  if (shared) return shared;
  const children = childrenOf(part.object);
  const copyWith = (/** @type {Grouping} */ inner) =>
    rebuilt(
      part,
      part.children.map((child, index) => (child ? copyOf(child, state, inner, pools) : children[index])),
    );
  let copy = copyWith(grouping);
  // A set that holds two equal objects would lose one if they became the same.
  if (Object(copy).size < Object(part.object).size && !Object.hasOwn(copy, "size")) copy = copyWith(ALONE);
  pool?.set(part.text, copy);
  return copy;
}

class Sharing {
  /** @type {WeakMap<object, Part[] | undefined>} the parts of each state, its root first */
  #parts = new WeakMap();
  /** @type {Map<string, object[]>} The objects that the author's code holds on to, by their text. */
  #constants = new Map();
  /** @type {Set<string>} The texts of all parts that calls have been repeated on. */
  #tried = new Set();

  /** @param {unknown[]} constants */
  constructor(constants) {
    for (const constant of constants) for (const object of objectsIn(constant)) this.#addConstant(object);
  }

  /**
   * Equal copies of the states, in each way of sharing that differs from the others. The first shares nothing.
   * @type {(states: unknown[]) => Generator<unknown[]>}
   */
  *copiesOf(states) {
    const parts = states.map((state) => this.#partsOf(state));
    /** @type {(grouping: Grouping, pools?: Map<string, object>[]) => unknown[]} */
    const copies = (grouping, pools = []) =>
      states.map((state, index) => (parts[index][0] ? copyOf(parts[index][0], index, grouping, pools) : state));
    yield copies(ALONE);

    /** @type {Map<string, [Part, number][]>} */
    const byText = new Map();
    parts.forEach((ofState, state) => {
      for (const part of ofState) byText.get(part.text)?.push([part, state]) ?? byText.set(part.text, [[part, state]]);
    });
    const twins = [...byText.values()].filter((equal) => equal.length > 1);
    /** @type {(grouping: Grouping) => string} */
    const patternOf = (grouping) =>
      twins
        .map((equal) => equal.map(([part, state]) => grouping(part, state)))
        .map((groups) => groups.map((group, index) => (group === undefined ? index : groups.indexOf(group))))
        .join();
    const patterns = new Set([patternOf(ALONE)]);
    const root = parts[0][0];
    const fieldCount =
      root && ["Object", "Array"].includes(String(containerOf(root.object))) ? root.children.length : 0;
    for (const grouping of twins.length > 0 ? groupingsFor(states.length, Math.min(fieldCount, MOST_FIELDS)) : []) {
      if (patterns.size < patterns.add(patternOf(grouping)).size) yield copies(grouping);
    }

    for (const text of byText.keys()) this.#tried.add(text);
    const lookalikes = [...byText.keys()].filter((text) => this.#constants.has(text));
    const constantsOf = (/** @type {string} */ text) => this.#constants.get(text) ?? [];
    const rounds = Math.min(MOST_EQUAL_CONSTANTS, Math.max(0, ...lookalikes.map((text) => constantsOf(text).length)));
    for (let round = 0; round < rounds; ++round) {
      const chosen = (/** @type {string} */ text) => constantsOf(text)[round % constantsOf(text).length];
      yield copies(TOGETHER, [new Map(lookalikes.map((text) => [text, chosen(text)]))]);
    }
  }

  /**
   * An object that is in the results of two calls on separate copies must be a constant of the author's. Gives false if
   * such a constant is new, and earlier calls would have had to be repeated with it.
   * @type {(result: unknown, resultOnCopies: unknown) => boolean}
   */
  learnConstants(result, resultOnCopies) {
    const parts = this.#partsOf(result);
    if (parts.length === 0) return true;
    const others = objectsIn(resultOnCopies);
    const late = parts.filter(
      ({ object, text }) => others.has(object) && this.#addConstant(object) && this.#tried.has(text),
    );
    return late.length === 0;
  }

  /** @type {(object: object) => boolean} */
  #addConstant(object) {
    const text = String(literal(object));
    const known = this.#constants.get(text) ?? [];
    if (known.includes(object)) return false;
    this.#constants.set(text, [object, ...known]);
    return true;
  }

  /** @type {(state: unknown) => Part[]} */
  #partsOf(state) {
    if (!isObject(state)) return [];
    const known = this.#parts.get(state);
    if (known) return known;
    /** @type {Part[]} */
    const parts = [];
    /** @type {(object: unknown, depth: number, field: number) => Part | undefined} */
    function add(object, depth, field) {
      const text = isObject(object) ? literal(object) : undefined;
      if (text === undefined) return undefined;
      /** @type {Part} */
      const part = { object: Object(object), text, depth, field, children: [] };
      parts.push(part);
      part.children = childrenOf(part.object).map((child, index) => add(child, depth + 1, depth === 0 ? index : field));
      return part;
    }
    add(state, 0, -1);
    this.#parts.set(state, parts);
    return parts;
  }
}

module.exports = { Sharing };
