// Carries arguments to the command as JSON, and gives the author's functions the values that the JSON stands for.
"use strict";

const { inspect } = require("node:util");
const { elementsOf, exactText, jsonText } = require("./answers.js");
const { settled } = require("./calls.js");
const { copyOf, isJson, isObject, plain } = require("./data.js");
const { KINDS_OF_ANSWER, queryOf } = require("./domains.js");
const { insist } = require("./misuse.js");

/** @import { Work } from "./calls.js" */
/** @import { Operation, Subject } from "./subject.js" */
/**
 * A place in an argument where the JSON stands for one of the author's values: `value` for `any.oneOf`, or an element
 * of what `query` answers. `path` leads from the operation's array to that domain.
 * @typedef {{ json: any, path: (string | number)[], value?: unknown, index?: number, query?: any[] }} Choice
 */

/**
 * Undefined if `JSON.stringify` gives nothing for the value.
 * @type {(value: unknown) => unknown}
 */
function stringified(value) {
  try {
    return plain(JSON.parse(JSON.stringify(value)));
  } catch {
    return undefined;
  }
}

/**
 * What `JSON.stringify` gives, unless that is an empty object for something else, such as a set.
 * @type {(value: unknown) => unknown}
 */
function usualJson(value) {
  const json = stringified(value);
  if (json !== undefined && jsonText(json) !== "{}") return json;
  try {
    return plain(value);
  } catch {
    return { $js: plain(inspect(value, { breakLength: Infinity })) };
  }
}

/** @type {WeakMap<object, { all: unknown[], indices: Map<string, number> }>} */
const spellings = new WeakMap();

/**
 * The JSON of each value of an `any.oneOf`. Values that would share their JSON get a `$js` spelling, as answers do.
 * @type {(values: unknown[]) => { all: unknown[], indices: Map<string, number> }}
 */
function spellingsOf(values) {
  const known = spellings.get(values);
  if (known) return known;
  const found = { all: new Array(values.length), indices: new Map() };
  const jsonFirst = [...values.keys()].sort((one, other) => +isJson(values[other]) - +isJson(values[one]));
  for (const index of jsonFirst) {
    const value = values[index];
    const isTaken = (/** @type {unknown} */ json) =>
      found.indices.has(jsonText(json)) && !Object.is(values[found.indices.get(jsonText(json))], value);
    let json = usualJson(value);
    if (isTaken(json)) json = { $js: plain(inspect(value, { breakLength: Infinity })) };
    if (isTaken(json)) json = { ...Object(json), index };
    found.all[index] = json;
    found.indices.set(jsonText(json), index);
  }
  spellings.set(values, found);
  return found;
}

/**
 * The query of a domain as the command names it.
 * @type {(subject: Subject, query: any[]) => any[]}
 */
function queryJson(subject, [verb, ...args]) {
  const json = (/** @type {unknown} */ arg, /** @type {number} */ index) => {
    const values = subject.queries.get(verb)?.domains[index]?.one_of;
    return values?.includes(arg) ? spellingsOf(values).all[values.indexOf(arg)] : usualJson(arg);
  };
  return [verb, ...args.map(json)];
}

/** @type {(subject: Subject, domain: any) => any} */
function domainJson(subject, domain) {
  if (domain.one_of) return { ...domain, one_of: spellingsOf(domain.one_of).all };
  if (domain.list_of) return { ...domain, list_of: domainJson(subject, domain.list_of) };
  if (domain.record) {
    const fields = Object.entries(domain.record).map(([name, field]) => [name, domainJson(subject, field)]);
    return { ...domain, record: Object.fromEntries(fields) };
  }
  const kind = KINDS_OF_ANSWER.find((name) => domain[name]);
  return kind ? { ...domain, [kind]: queryJson(subject, domain[kind]) } : domain;
}

/**
 * The arguments of a request, one for each domain. A built-in specification has two where `rangeIn` has one pair.
 * @type {(subject: Subject, operation: Operation, op: any[]) => any[]}
 */
function argumentsJson({ specName }, { domains }, [, ...args]) {
  if (!specName || domains.length === 0) return args;
  return domains.map((domain) => (domain.range_in ? args.splice(0, 2) : args.shift()));
}

/**
 * New copies of a request's arguments, with what `chosen` gives in the place of each choice. An argument from outside
 * its domain, which a history file may have, stays as it is.
 * @type {(subject: Subject, operation: Operation, op: any[], chosen: (choice: Choice) => unknown) => any[]}
 */
function argumentsWith(subject, operation, op, chosen) {
  /** @type {(domain: any, json: any, path: Choice["path"]) => unknown} */
  function value(domain, json, path) {
    if (domain?.element_of) return chosen({ json, path, query: queryJson(subject, queryOf(domain) ?? []) });
    const index = domain?.one_of && spellingsOf(domain.one_of).indices.get(jsonText(json));
    if (index !== undefined) return chosen({ json, path, index, value: domain.one_of[index] });
    if (!isObject(json)) return json;
    insist(
      typeof json.$js !== "string",
      `the history gives ${operation.place} the value ${json.$js}, which its any.oneOf does not list`,
    );
    if (Array.isArray(json)) return json.map((element) => value(domain?.list_of, element, [...path, "list_of"]));
    const names = new Set([...Object.keys(domain?.record ?? {}), ...Object.keys(json)]);
    const field = (/** @type {string} */ name) => value(domain?.record?.[name], json[name], [...path, "record", name]);
    return Object.fromEntries(
      [...names].filter((name) => Object.hasOwn(json, name)).map((name) => [name, field(name)]),
    );
  }
  return argumentsJson(subject, operation, op).map((json, index) => value(operation.domains[index], json, [index]));
}

/**
 * The arguments for a specification, which has no state to take elements from, and gets copies of them.
 * @type {(subject: Subject, op: any[]) => any[]}
 */
const argumentsWithoutState = (subject, op) =>
  argumentsWith(subject, subject.operation(op[0]), op, ({ json, value, query }) =>
    query ? subject.answersOf(query[0]).elementFromJson(json) : subject.originals.forUse(value),
  );

/**
 * The arguments for a call on this state. An element of an answer is the very one that the query gives for it.
 * @type {(subject: Subject, operation: Operation, op: any[], state: unknown) => Work<any[]>}
 */
function* argumentsFor(subject, operation, op, state) {
  if (operation.domains.length === 0 && !op.some(isObject)) return op.slice(1);
  /** @type {Choice[]} */
  const wanted = [];
  const args = argumentsWith(subject, operation, op, (choice) => {
    if (!choice.query) return subject.originals.forUse(choice.value);
    wanted.push(choice);
    return choice.json;
  });
  if (wanted.length === 0) return args;
  /** @type {unknown[]} */
  const elements = [];
  for (const choice of wanted) elements.push(yield* elementFor(subject, choice, state));
  return argumentsWith(subject, operation, op, ({ query, value }) =>
    query ? elements.shift() : subject.originals.forUse(value),
  );
}

/** @type {(subject: Subject, choice: Choice, state: unknown) => Work} */
function* elementFor(subject, { json, query = [] }, state) {
  const answers = subject.answersOf(query[0]);
  if (!isObject(json) && answers.isItself(json)) return json;
  const operation = subject.operation(query[0]);
  const answer = yield* settled(operation.call(state, ...(yield* argumentsFor(subject, operation, query, state))));
  const elements = elementsOf(answer) ?? [];
  // A history file may come from a run in which another element owned the plain JSON.
  const ways = [
    (/** @type {unknown} */ element) => answers.elementToJson(element),
    (/** @type {unknown} */ element) => ({ $js: exactText(element) }),
    plain,
  ];
  const wanted = jsonText(json);
  for (const spell of ways) {
    const index = elements.findIndex((element) => jsonText(spell(element)) === wanted);
    if (index >= 0) return elements[index];
  }
  if (typeof json?.$js !== "string") return copyOf(json);
  const known = answers.elementFromJson(json);
  insist(!known?.$js, `the history asks for the element ${json.$js} of ${query[0]}, which has no such element`);
  return known;
}

module.exports = { domainJson, argumentsJson, argumentsWith, argumentsWithoutState, argumentsFor };
