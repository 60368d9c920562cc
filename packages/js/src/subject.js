// Reads what the author passed to `check`, and names each mistake in it.

/** A mistake in the use of this package. Unlike an exception of the subject, it is no verdict. */
export class Misuse extends TypeError {}

/** @typedef {(...args: any[]) => any} Fn */
/** @typedef {{ domains: any[], fn: Fn }} Operation */
/** @typedef {{ name: string, updates: string[], queries: string[] }} BuiltInSpec as `mrdt list` describes it */

const SHARED = [
  "read",
  "queries",
  "updates",
  "merge",
  "syncs",
  "upkeep",
  "receive",
  "answers",
  "unordered",
  "spec",
  "allows",
  "conflicts",
  "invariant",
  "isRefusal",
  "isConflict",
  "settles",
  "show",
];
const OF_LIVE = ["create", "fork", "record", "dispose"];
const OF_IMMUTABLE = ["initial", "key"];
const FUNCTIONS = [
  "read",
  "merge",
  "receive",
  "conflicts",
  "invariant",
  "isRefusal",
  "isConflict",
  "show",
  "key",
  ...OF_LIVE,
];

/** @type {(condition: unknown, message: string) => void} */
export function insist(condition, message) {
  if (!condition) throw new Misuse(message);
}

/**
 * A function gets its context only if it has one more parameter than there are arguments.
 * @type {(fn: Fn, argumentCount: number) => boolean}
 */
export const takesContext = (fn, argumentCount) => fn.length === argumentCount + 1;

/** @type {(place: string, group?: unknown) => [string, any][]} */
function entriesOf(place, group = {}) {
  insist(typeof group === "object" && group !== null && !Array.isArray(group), `${place} must be an object, by name`);
  return Object.entries(/** @type {object} */ (group));
}

/** @type {(place: string, group?: unknown) => Map<string, Fn>} */
function functionsOf(place, group) {
  const entries = entriesOf(place, group);
  for (const [name, fn] of entries) insist(typeof fn === "function", `${place}.${name} must be a function`);
  return new Map(entries);
}

/** @type {(place: string, group?: unknown) => Map<string, Operation>} */
function operationsOf(place, group) {
  return new Map(
    entriesOf(place, group).map(([verb, given]) => {
      const domains = Array.isArray(given) ? [...given] : [given];
      const fn = domains.pop();
      insist(
        typeof fn === "function",
        `${place}.${verb} must be a function, or an array of domains and then a function`,
      );
      insist(
        domains.every((domain) => domain && typeof domain !== "function"),
        `${place}.${verb} has a domain that is none: write any.fresh, any.between(0, 9) or the like`,
      );
      return [verb, { domains, fn }];
    }),
  );
}

export class Subject {
  /** What the search has seen of the functions, so that a reproduction can call them in the same way. */
  isAsync = false;
  hasJsonAnswers = true;
  /** @type {Set<string>} */
  replacingUpkeep = new Set();

  /** @param {any} given */
  constructor(given) {
    insist(typeof given === "object" && given !== null, "the subject must be an object of functions");
    this.given = given;
    this.isLive = "create" in given;
    this.#checkMembers();
    this.updates = operationsOf("updates", given.updates);
    this.queries = operationsOf("queries", { ...(given.read && { read: given.read }), ...given.queries });
    this.syncs = functionsOf("syncs", given.syncs);
    this.upkeep = functionsOf("upkeep", given.upkeep);
    /** @type {string | undefined} */
    this.specName = typeof given.spec === "string" && given.spec !== "none" ? given.spec : undefined;
    const rules = typeof given.spec === "function" ? { read: given.spec } : given.spec;
    this.rules = functionsOf("spec", typeof rules === "string" ? {} : (rules ?? {}));
    this.allows = functionsOf("allows", given.allows);
    /** @type {string[]} */
    this.answers = given.answers ?? [];
    this.merges = given.merge ? [given.merge] : [...this.syncs.values()];
    this.hasBase = !this.isLive && this.merges.some((merge) => merge.length !== 2);
    this.hasOwnSpec = this.rules.size + this.allows.size > 0 || Boolean(given.conflicts);
    this.#checkTogether();
  }

  #checkMembers() {
    const { given, isLive } = this;
    insist(isLive !== "initial" in given, "give either create, for live objects, or initial, for immutable states");
    const known = [...SHARED, ...(isLive ? OF_LIVE : OF_IMMUTABLE)];
    for (const [name, member] of Object.entries(given)) {
      insist(
        known.includes(name),
        `a subject with ${isLive ? "create" : "initial"} has no member ${name}. ` +
          `It may have ${known.join(", ")}. Options such as seed go in a second argument.`,
      );
      if (member === undefined) continue;
      insist(!FUNCTIONS.includes(name) || typeof member === "function", `${name} must be a function`);
      insist(!["answers", "unordered"].includes(name) || Array.isArray(member), `${name} must be an array of verbs`);
    }
    insist(typeof given.initial !== "function", "initial is the first state itself, and not a function");
  }

  #checkTogether() {
    const { given } = this;
    insist(this.updates.size > 0, "the subject needs at least one of updates");
    insist(this.merges.length > 0 && !(given.merge && given.syncs), "give either merge or syncs");
    insist(!this.hasBase || this.merges.every((merge) => merge.length !== 2), "all syncs must take a base, or none");
    insist(!this.isLive || !given.record === !given.receive, "record and receive need each other");
    insist(!(given.read && given.queries?.read), "read is also in queries");
    insist(!this.specName || !this.hasOwnSpec, "allows and conflicts cannot be added to a built-in specification");
    insist(!this.specName || !given.unordered, "leave out unordered: a built-in specification knows what has an order");
    for (const verb of this.answers) insist(this.updates.has(verb), `answers lists ${verb}, which is no update`);
    for (const verb of [...this.rules.keys(), ...this.allows.keys(), ...(given.unordered ?? [])]) {
      insist(
        this.queries.has(verb) || this.answers.includes(verb),
        `spec, allows or unordered names ${verb}, which is no query and is not listed in answers`,
      );
    }
    for (const [verb, { domains, fn }] of this.specName ? [] : [...this.updates, ...this.queries]) {
      insist(
        fn.length <= domains.length + (this.updates.has(verb) ? 2 : 1),
        `${verb} needs a domain for each argument, as in ${verb}: [any.fresh, (state, value) => ...]`,
      );
    }
  }

  /**
   * The specification's operations are the ones that run, so one that it lacks would go unchecked.
   * @param {BuiltInSpec} spec
   */
  requireOperationsOf(spec) {
    const all = `${spec.name} has ${[...spec.updates, ...spec.queries].join(", ")}`;
    for (const group of /** @type {const} */ (["updates", "queries"])) {
      const counts = new Map(spec[group].map((usage) => [usage.split(" ")[0], usage.split(" ").length - 1]));
      for (const verb of counts.keys()) insist(this[group].has(verb), `${group}.${verb} is missing: ${all}`);
      for (const [verb, { domains }] of this[group]) {
        insist(counts.has(verb), `${group}.${verb} would never be called: ${all}`);
        const declared = domains.length + domains.filter((domain) => domain.range_in).length;
        insist(declared === 0 || declared === counts.get(verb), `${group}.${verb} has the wrong domains: ${all}`);
      }
    }
    insist(spec.queries.length + this.answers.length > 0, `list the update that answers in answers: ${all}`);
  }

  /**
   * The arguments that an operation's function gets after the state.
   * @param {Operation} operation
   * @param {any[]} op the verb and the arguments of a request
   * @returns {any[]}
   */
  argumentsOf({ domains }, [, ...args]) {
    if (!this.specName || domains.length === 0) return args;
    // A built-in specification has two arguments where `rangeIn` has one pair.
    return domains.map((domain) => (domain.range_in ? args.splice(0, 2) : args.shift()));
  }

  /** @type {(via?: string) => Fn} */
  mergeVia = (via) => this.syncs.get(via ?? "") ?? this.merges[0];

  /** The reply to `init`. */
  declarations() {
    const { given } = this;
    /** @type {(operations: Map<string, Operation>) => unknown[]} */
    const listed = (operations) =>
      [...operations].map(([verb, { domains }]) => (domains.length > 0 ? { verb, args: domains } : [verb]));
    return {
      ...(!this.specName && { updates: listed(this.updates), queries: listed(this.queries) }),
      unordered: given.unordered,
      specifies: this.hasOwnSpec,
      invariant: Boolean(given.invariant),
      base: this.hasBase,
      forks: this.isLive,
      syncs: [...this.syncs.keys()],
      upkeep: [...this.upkeep.keys()],
      receives: Boolean(given.receive),
      settles: Boolean(given.settles),
    };
  }
}
