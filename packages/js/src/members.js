// Reads the objects in which an author lists things by name: the subject, its groups such as `updates`, and the options.
"use strict";

const { isMap, isObject } = require("./data.js");
const { guarding, insist } = require("./misuse.js");
const { signatureOf } = require("./parameters.js");
const { isInstance } = require("./realms.js");
const { explainContext, wantsContext } = require("./roles.js");
const { keyOf, nodesIn, parsedFunction } = require("./syntax.js");

/** @import { Context } from "./roles.js" */

/**
 * Like `then` on the call's result, but without a pause unless that is a promise.
 * @type {(call: () => any, onResult: (() => unknown) | undefined, onError: (error: unknown) => unknown) => unknown}
 */
function attempt(call, onResult, onError) {
  let result;
  try {
    result = call();
  } catch (error) {
    return onError(error);
  }
  if (typeof result?.then === "function") return result.then(onResult, onError);
  return onResult ? onResult() : result;
}

/** One of the author's functions. */
class Member {
  /** @type {any[]} One for each argument, if it is an update or a query. */
  domains = [];
  /** Whether the author chooses its arguments, and so may have forgotten a domain. */
  needsDomains = false;
  /** @type {Set<string>} what to tell the author about how it is called, with any verdict */
  notes = new Set();
  /** @type {Set<string>} the same, unless the subject holds */
  hints = new Set();
  /** @type {((values: object) => object) | undefined} */
  #guard;
  /** @type {Map<number, boolean>} by the number of arguments */
  #takesContext = new Map();

  /**
   * @param {string[]} path its name, after that of its group if it has one
   * @param {any} fn
   * @param {any} owner its `this`
   */
  constructor(path, fn, owner) {
    this.path = path;
    this.place = path.join(".");
    this.fn = fn;
    this.owner = owner;
    insist(typeof fn === "function", `${this.place} must be a function`);
    this.signature = signatureOf(fn);
    const mayBeClass = ["isRefusal", "isConflict"].includes(this.place);
    // A class from before `class` is a function that has methods, or that returns no verdict.
    const isOldClass = () =>
      this.signature.mayConstruct ||
      Object.keys(fn.prototype).length > 0 ||
      Object.getPrototypeOf(fn.prototype)?.constructor.name !== "Object";
    this.isClass = this.signature.isClass || fn === Error || isInstance(fn.prototype, Error);
    if (mayBeClass && fn.prototype && !this.signature.isGenerator) this.isClass ||= isOldClass();
    insist(
      !this.isClass || mayBeClass,
      `${this.place} is a class, and must be a function, such as (...) => new ${fn.name}(...)`,
    );
    insist(
      !this.signature.isGenerator,
      `${this.place} is a generator, whose body would not run. Write a function, such as (state) => [...items(state)].`,
    );
  }

  /** @type {(...args: unknown[]) => any} */
  call = (...args) => Reflect.apply(this.fn, this.owner, args);

  /** @type {(args: unknown[], context: Context) => boolean} */
  takesContext(args, context) {
    if (!this.#takesContext.has(args.length)) {
      const wants = wantsContext(this, args, context);
      this.#takesContext.set(args.length, wants);
      explainContext(this, args.length, context, wants);
    }
    return Boolean(this.#takesContext.get(args.length));
  }

  /**
   * Calls an update or a merge, and gives it `values` after its arguments if it asks for them.
   * @type {(args: unknown[], context: Context, values: object) => any}
   */
  callWith(args, context, values) {
    if (this.takesContext(args, context)) {
      if (this.signature.parameters[args.length].members.length > 0) return this.call(...args, values);
      // The function only passes the object on, and may take it for a number.
      this.#guard ??= guarding(
        `The last argument of ${this.place} is used as a number or a string. ${context.example}.`,
      );
      return this.call(...args, this.#guard(values));
    }
    if (!this.signature.isOpen) return this.call(...args);
    // Nothing says whether this function wants the values. If it throws only without them, that is no fault of its own.
    const explain = (/** @type {unknown} */ error) => {
      const refuse = () => insist(false, `${this.place} hides its parameters, and needs one more. ${context.example}.`);
      const rethrow = () => {
        throw error;
      };
      return isInstance(error, TypeError) ? attempt(() => this.call(...args, values), refuse, rethrow) : rethrow();
    };
    return attempt(() => this.call(...args), undefined, explain);
  }
}

/**
 * The members of an object, a map or an instance of a class, with those that it inherits.
 * @type {(place: string, group: any) => [string, any][]}
 */
function entriesOf(place, group) {
  if (isMap(group)) {
    insist(
      [...group.keys()].every((key) => typeof key === "string"),
      `the names in ${place} must be strings`,
    );
    return [...group];
  }
  insist(
    isObject(group) && !(Symbol.iterator in group) && typeof group.then !== "function",
    `${place} must be an object, by name`,
  );
  const names = new Set(Object.getOwnPropertyNames(group));
  let level = Object.getPrototypeOf(group);
  for (; level && !Object.hasOwn(level, "isPrototypeOf"); level = Object.getPrototypeOf(level)) {
    for (const name of Object.getOwnPropertyNames(level)) if (name !== "constructor") names.add(name);
  }
  names.delete("__esModule");
  return [...names].map((name) => [name, group[name]]);
}

/**
 * The names that the code of an object's class reads from `this`. They may be its helpers, and not meant for mrdt.
 * @type {(object: any) => Set<string | undefined>}
 */
function namesUsedByClassOf(object) {
  const names = new Set();
  for (let type = Object.getPrototypeOf(object)?.constructor; type?.prototype; type = Object.getPrototypeOf(type)) {
    const tree = parsedFunction(type);
    for (const node of tree ? nodesIn(tree) : []) {
      const isAssigned = node.parent.operator === "=" && node.parent.left === node;
      if (node.object?.type === "ThisExpression" && !isAssigned) names.add(keyOf(node));
    }
  }
  return names;
}

/**
 * The entries of a group such as `updates`, without what its class needs for itself: data, and methods beside functions
 * that are its own properties.
 * @type {(place: string, group: any) => [string, any][]}
 */
function listedIn(place, group) {
  const entries = entriesOf(place, group);
  const used = namesUsedByClassOf(group);
  const isCallable = (/** @type {unknown} */ value) => typeof [value].flat().at(-1) === "function";
  const hasOwnFunctions = Object.values(group).some(isCallable);
  return entries.filter(
    ([name, value]) => !used.has(name) || (isCallable(value) && (!hasOwnFunctions || Object.hasOwn(group, name))),
  );
}

/** @type {(place: string, group?: unknown) => Map<string, Member>} */
const functionsOf = (place, group = {}) =>
  new Map(listedIn(place, group).map(([name, fn]) => [name, new Member([place, name], fn, group)]));

/** @type {(place: string, group?: unknown) => Map<string, Member>} */
function operationsOf(place, group = {}) {
  return new Map(
    listedIn(place, group).map(([verb, given]) => {
      const domains = Array.isArray(given) ? [...given] : [given];
      const fn = domains.pop();
      insist(
        typeof fn === "function",
        `${place}.${verb} must be a function, or an array of domains and then a function`,
      );
      return [verb, Object.assign(new Member([place, verb], fn, group), { domains })];
    }),
  );
}

module.exports = { Member, entriesOf, namesUsedByClassOf, listedIn, functionsOf, operationsOf };
