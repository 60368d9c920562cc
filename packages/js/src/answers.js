// Carries answers to the command and back. The command compares JSON, which cannot tell `undefined` from `null`, `1n`
// from `1`, or a set from an array. So the first answer to use some JSON owns it, and an unequal answer that would get
// the same JSON is spelled `{"$js": "its source text"}`. Most subjects never need that, and get plain reports.
"use strict";

const { copyOf, exact, isJson, isJsonWrapper, isMap, isObject, isSet, plain } = require("./data.js");
const { Misuse } = require("./misuse.js");

/** @typedef {{ text: string, value?: unknown, fields?: string }} Owner `text` is `exact`, or empty for a JSON value. */

/** @type {Owner} */
const JSON_OWNER = { text: "" };
// A spelling is forgotten after this much text of other answers, far more than any one history has.
const REMEMBERED_CHARACTERS = 8 << 20;
const OVERHEAD_OF_AN_ENTRY = 40;

/** @type {Map<string, unknown[]>} */
const bearersOfName = new Map();

/**
 * Two classes, functions or symbols with one name get two names. A built-in class is the same in every realm.
 * @type {(named: any) => string}
 */
function uniqueName(named) {
  const name = typeof named === "symbol" ? String(named) : String(named?.name);
  const global = Reflect.get(globalThis, name);
  if (named === global || (global && String(named) === `function ${name}() { [native code] }`)) return name;
  const bearers = bearersOfName.get(name) ?? (global ? [global] : []);
  if (!bearers.includes(named)) bearersOfName.set(name, [...bearers, named]);
  const index = bearers.includes(named) ? bearers.indexOf(named) : bearers.length;
  return index === 0 ? name : `${name}#${index + 1}`;
}

/** @type {(value: unknown) => string} */
const exactText = (value) => exact(value, uniqueName);

/**
 * The text of JSON that came back from the command, which has its own order of keys.
 * @type {(json: unknown) => string}
 */
const jsonText = (json) => JSON.stringify(plain(json));

/** @type {(value: unknown, origin: string) => any} */
function plainAnswer(value, origin) {
  try {
    return plain(value);
  } catch (error) {
    const cause = error instanceof RangeError ? "it has a cycle, or is too deep" : Object(error).message;
    throw new Misuse(`the answer of ${origin} cannot be compared: ${cause}. Return its fields, or give it a toJSON.`);
  }
}

/**
 * The command counts a string's letters to choose positions, and half of a surrogate pair would count as the six that
 * spell it out. So each half becomes one letter of the last private-use plane.
 * @type {(text: string) => string}
 */
const withWholeLetters = (text) =>
  text.replace(/\p{Surrogate}/gu, (half) => String.fromCodePoint(0x100000 + half.charCodeAt(0)));

/**
 * The elements of an answer that is a collection.
 * @type {(answer: any) => unknown[] | undefined}
 */
function elementsOf(answer) {
  if (isJsonWrapper(answer)) return elementsOf(answer.toJSON());
  return isObject(answer) && Symbol.iterator in answer ? Array.from(Object(answer)) : undefined;
}

/**
 * Only fields that hold no object, since the objects of a library's type lead to its whole document.
 * @type {(wrapper: any) => string}
 */
const publicFieldsText = (wrapper) =>
  Object.entries(wrapper)
    .filter(([name, field]) => /^[a-z]/i.test(name) && Object(field) !== field)
    .map(exactText)
    .sort()
    .join();

/** A map that keeps only its most recently used entries. */
class Recent {
  #newer = new Map();
  #older = new Map();
  #size = 0;

  /** @type {(key: string) => any} */
  get(key) {
    return this.#newer.get(key) ?? (this.#older.has(key) ? this.set(key, this.#older.get(key)) : undefined);
  }

  /** @type {<Value>(key: string, value: Value) => Value} */
  set(key, value) {
    if ((this.#size += key.length + OVERHEAD_OF_AN_ENTRY) > REMEMBERED_CHARACTERS) {
      [this.#older, this.#newer, this.#size] = [this.#newer, new Map(), 0];
    }
    this.#newer.set(key, value);
    return value;
  }
}

/** The answers of one operation. */
class Answers {
  /** Whether every answer so far was a JSON value. */
  areJson = true;
  hasStrings = false;
  /** Whether two answers that count as equal had different public fields, which their `toJSON` leaves out. */
  hasIgnoredFields = false;
  hasCollisions = false;
  /** @type {"native" | "with toJSON" | undefined} Set if an answer had the methods of a set. */
  kindOfSet;
  #owners = new Recent();
  /** The collections other than arrays, if `byElement`. */
  #collections = new Recent();

  /**
   * @param {string} verb
   * @param {object} how
   * @param {boolean} how.byElement The command looks inside: it ignores the order, or takes arguments from there.
   * @param {boolean} how.isPlain Every answer gets its plain JSON, as a built-in specification expects.
   * @param {boolean} how.mayChange The answers come from live objects.
   */
  constructor(verb, how) {
    this.verb = verb;
    this.how = how;
  }

  /** @type {(value: unknown) => any} */
  toJson(value) {
    const countsLetters = typeof value === "string" && this.how.byElement && !this.how.isPlain;
    const json = plainAnswer(countsLetters ? withWholeLetters(value) : value, this.verb);
    const isJsonValue = isJson(value);
    this.areJson &&= isJsonValue;
    if (!isJsonValue && isObject(value) && "has" in value && "add" in value) {
      this.kindOfSet = isJsonWrapper(value) ? "with toJSON" : "native";
    }
    this.hasStrings ||= typeof json === "string";
    if (!this.how.byElement || !Array.isArray(json)) return this.#spelled(value, json, isJsonValue);
    if (this.areJson && this.how.isPlain) return json;
    const elements = isJsonValue
      ? json.map((element) => this.#spelled(element, element, true))
      : (elementsOf(value) ?? []).map((element) => this.elementToJson(element));
    const bare = isJsonWrapper(value) ? Object(value).toJSON() : value;
    const hasNoOrder = isSet(bare) || isMap(bare);
    if (hasNoOrder) elements.sort((one, other) => (JSON.stringify(one) < JSON.stringify(other) ? -1 : 1));
    if (!this.areJson) this.#collections.set(bagText(elements), Array.isArray(value) ? false : this.#kept(value));
    return elements;
  }

  /** @type {(element: unknown) => any} */
  elementToJson(element) {
    const isJsonValue = isJson(element);
    this.areJson &&= isJsonValue;
    return this.#spelled(element, plainAnswer(element, this.verb), isJsonValue);
  }

  /**
   * A copy of the answer that the JSON stands for.
   * @type {(json: unknown) => any}
   */
  fromJson(json) {
    if (!this.how.byElement || !Array.isArray(json) || this.areJson) return this.elementFromJson(json);
    const collection = this.#collections.get(bagText(json));
    const keepsOrder = ArrayBuffer.isView(collection) || isJsonWrapper(collection);
    const fits = collection && (!keepsOrder || jsonText(collection) === jsonText(json));
    return fits ? copyOf(collection) : json.map((element) => this.elementFromJson(element));
  }

  /** @type {(json: unknown) => any} */
  elementFromJson(json) {
    const owner = this.areJson ? undefined : this.#owners.get(jsonText(json));
    return copyOf(owner && "value" in owner ? owner.value : json);
  }

  /**
   * Whether the JSON is known to stand for itself.
   * @type {(json: unknown) => boolean}
   */
  isItself = (json) => this.areJson && this.#owners.get(jsonText(json)) === JSON_OWNER;

  /** @type {(value: unknown) => unknown} */
  #kept = (value) => copyOf(value, (wrapper) => (this.how.mayChange ? this.#kept(wrapper.toJSON()) : wrapper));

  /** @type {(value: unknown, json: unknown, isJsonValue: boolean) => unknown} */
  #spelled(value, json, isJsonValue) {
    const { isPlain } = this.how;
    if (isPlain && this.areJson) return json;
    const text = isJsonValue ? "" : exactText(value);
    const key = JSON.stringify(json);
    /** @type {Owner | undefined} */
    const owner = this.#owners.get(key);
    const fields = isJsonWrapper(value) ? publicFieldsText(value) : undefined;
    this.hasIgnoredFields ||= owner?.text === text && owner.fields !== fields;
    if (owner?.text === text) return json;
    if (!owner || isPlain) {
      this.#owners.set(key, isJsonValue ? JSON_OWNER : { text, value: this.#kept(value), fields });
      return json;
    }
    // An answer may itself look like a `$js` spelling, and own it.
    for (let source = exactText(value); ; source = `(${source})`) {
      const spelling = JSON.stringify({ $js: source });
      const other =
        this.#owners.get(spelling) ?? this.#owners.set(spelling, { text: source, value: this.#kept(value) });
      if (other.text !== source) continue;
      this.hasCollisions = true;
      return { $js: source };
    }
  }
}

/** @type {(elements: unknown[]) => string} */
const bagText = (elements) => elements.map(jsonText).sort().join();

module.exports = { exactText, jsonText, plainAnswer, elementsOf, Answers, bagText };
