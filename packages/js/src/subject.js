// Reads what the author passed to `check`, and names each mistake in it.
"use strict";

const { Answers } = require("./answers.js");
const { domainJson } = require("./arguments.js");
const { isMap, isObject } = require("./data.js");
const { domainsIn, queryOf } = require("./domains.js");
const { exchangesOf, requireFitForServer } = require("./exchanges.js");
const { entriesOf, functionsOf, Member, namesUsedByClassOf, operationsOf } = require("./members.js");
const { insist } = require("./misuse.js");
const { Originals } = require("./originals.js");
const { ReturnedObjects } = require("./returned_objects.js");
const {
  explainInvariant,
  explainMerge,
  OF_EXCHANGE,
  OF_MERGE,
  OF_UPDATE,
  requireLiveMerge,
  requireReceive,
  seesReplica,
  takesBase,
  withClock,
} = require("./roles.js");
const { Sharing } = require("./sharing.js");

/** @typedef {Member} Operation an update or a query */
/** @typedef {{ name: string, updates: string[], queries: string[] }} BuiltInSpec as `mrdt list` describes it */

const FUNCTIONS = ["read", "merge", "receive", "conflicts", "invariant", "isRefusal", "isConflict", "show"];
const OF_CLIENTS = ["server", "exchanges", "clock", "restarts"];
const SHARED = [
  ...FUNCTIONS,
  "queries",
  "updates",
  "syncs",
  "upkeep",
  "answers",
  "unordered",
  "spec",
  "allows",
  "settles",
  ...OF_CLIENTS,
];
const OF_LIVE = ["create", "fork", "record", "dispose"];
const OF_IMMUTABLE = ["initial", "key"];
const FOR_ANY_SUBJECT = ["none", "keeps-edits"];

const MEMBERS = [...SHARED, ...OF_LIVE, ...OF_IMMUTABLE];

/** @type {(name: string, list?: unknown) => string[]} */
function verbsOf(name, list = []) {
  const isList = Array.isArray(list) && list.every((verb) => typeof verb === "string");
  insist(isList, `${name} must be an array of verbs, as in ${name}: ["${name === "answers" ? "dequeue" : "read"}"]`);
  return Object(list);
}

/** What one run of the command has seen of the author's functions, over all its connections. */
class Seen {
  isAsync = false;
  hasHung = false;
  recordsTooEarly = false;
  /** @type {Set<true | undefined>} what the invariant has returned for good states */
  goodVerdicts = new Set();
  /** @type {Set<string>} what to tell the author with any verdict */
  notes = new Set();
  /** @type {Set<string>} what to tell the author unless the subject holds */
  hints = new Set();
  /** @type {Set<string>} */
  replacingUpkeep = new Set();
  /** @type {Map<string, Answers>} */
  answers = new Map();

  /** @param {Subject} subject */
  constructor(subject) {
    /** Whether `invariant` or `show` could have changed a state unnoticed. */
    this.hasUnwatchedStates = subject.isLive;
    this.sharing = new Sharing(subject.originals.values);
    this.returnedObjects = new ReturnedObjects(subject);
  }
}

class Subject {
  /** @param {any} object */
  constructor(object) {
    insist(isObject(object) && !isMap(object), "the subject must be an object of functions");
    this.object = object;
    const helpers = namesUsedByClassOf(object);
    // A class may have had a `clock` or a `server` of its own since before those were members.
    const isHelper = (/** @type {string} */ name) =>
      helpers.has(name) && (OF_CLIENTS.includes(name) ? object[name] !== true : !MEMBERS.includes(name));
    const entries = entriesOf("the subject", object).filter(
      ([name, member]) => !isHelper(name) && (member !== undefined || !MEMBERS.includes(name)),
    );
    const given = (this.given = Object.fromEntries(entries));
    this.isLive = "create" in given;
    this.#checkMembers();
    /** @type {Record<string, Member>} the members that are single functions */
    this.functions = {};
    for (const name of [...FUNCTIONS, ...OF_LIVE, "key"]) {
      if (name in given) this.functions[name] = new Member([name], given[name], object);
    }
    this.updates = operationsOf("updates", given.updates);
    this.queries = operationsOf("queries", given.queries ?? undefined);
    insist(!(given.read && this.queries.has("read")), "read is also in queries");
    if (given.read) this.queries = new Map([["read", this.functions.read], ...this.queries]);
    this.syncs = functionsOf("syncs", given.syncs);
    this.exchanges = exchangesOf(given.exchanges);
    requireFitForServer(given, this.exchanges);
    if (this.exchanges.size > 0) this.functions.server = new Member(["server"], given.server, object);
    this.upkeep = functionsOf("upkeep", given.upkeep);
    this.restarts = functionsOf("restarts", given.restarts);
    const [update, merge, exchange] = [OF_UPDATE, OF_MERGE, OF_EXCHANGE].map((one) =>
      given.clock ? withClock(one) : one,
    );
    /** What each kind of function may ask for after its arguments. */
    this.contexts = { update, merge, exchange };
    /** @type {string | undefined} */
    const named = typeof given.spec === "string" ? given.spec : undefined;
    /** The name of a specification that runs the subject's own operations. */
    this.ruleName = FOR_ANY_SUBJECT.find((name) => name === named?.toLowerCase());
    /** The name of a built-in specification, which brings its operations. */
    this.specName = this.ruleName ? undefined : named;
    /** @type {Map<string, Member>} */
    this.rules =
      typeof given.spec === "function"
        ? new Map([["read", new Member(["spec"], given.spec, object)]])
        : functionsOf("spec", typeof given.spec === "string" ? {} : (given.spec ?? {}));
    for (const update of this.updates.values()) update.needsDomains = !this.specName;
    this.allows = functionsOf("allows", given.allows);
    this.answers = verbsOf("answers", given.answers);
    this.unordered = verbsOf("unordered", given.unordered);
    this.merges = given.merge ? [this.functions.merge] : [...this.syncs.values()];
    this.hasOwnSpec = this.rules.size + this.allows.size > 0 || Boolean(given.conflicts);
    /** Those of `invariant` and `show` that this run calls on each new state. */
    this.observers = ["invariant", "show"].filter((name) => given[name]);
    /** Whether these two and `key` get a copy of an immutable state, since one of them has changed a state. */
    this.observersGetCopies = false;
    this.hasDerivedKeys = !this.isLive && !given.key;
    /** Whether answers go to the command as plain JSON, even if two unequal ones then look alike. */
    this.hasPlainAnswers = Boolean(this.specName);
    this.domains = [...this.updates.values(), ...this.queries.values()].flatMap(({ domains, place }) =>
      domains.flatMap((domain) => domainsIn(domain, place)),
    );
    this.originals = new Originals([given.initial, ...this.domains.flatMap((domain) => domain.one_of ?? [])]);
    this.#checkTogether();
    this.hasBase = !this.isLive && this.merges.some((merge) => takesBase(merge, given.initial, this.contexts.merge));
    this.readsReplica = this.#checkRoles();
    this.seen = new Seen(this);
  }

  #checkMembers() {
    const { given, isLive } = this;
    insist(isLive !== "initial" in given, "give either create, for live objects, or initial, for immutable states");
    const known = [...SHARED, ...(isLive ? OF_LIVE : OF_IMMUTABLE)];
    for (const name of Object.keys(given)) {
      insist(
        known.includes(name),
        `a subject with ${isLive ? "create" : "initial"} has no member ${name}. It may have ${known.join(", ")}. ` +
          "Options such as seed go in a second argument.",
      );
    }
    insist(typeof given.initial !== "function", "initial is the first state itself, and not a function");
    insist(typeof given.initial?.then !== "function", "initial is a promise: write initial: await ...");
    for (const name of ["settles", "clock"]) {
      insist(["undefined", "boolean"].includes(typeof given[name]), `${name} must be true or false`);
    }
    insist(given.spec !== "", 'spec is empty: name a specification, as in spec: "or-set", or leave it out');
  }

  #checkTogether() {
    const { given } = this;
    insist(this.updates.size > 0, "the subject needs at least one of updates");
    insist(this.merges.length + this.exchanges.size > 0 && !(given.merge && given.syncs), "give either merge or syncs");
    for (const name of this.restarts.keys()) insist(!this.upkeep.has(name), `${name} is both upkeep and a restart`);
    insist(!this.isLive || !given.record === !given.receive, "record and receive need each other");
    const isBuiltIn = this.specName || this.ruleName === "keeps-edits";
    insist(!isBuiltIn || !this.hasOwnSpec, "allows and conflicts cannot be added to a built-in specification");
    insist(!this.specName || !given.unordered, "leave out unordered: a built-in specification knows what has an order");
    for (const verb of this.updates.keys()) insist(!this.queries.has(verb), `${verb} is both an update and a query`);
    for (const verb of this.answers) insist(this.updates.has(verb), `answers lists ${verb}, which is no update`);
    for (const verb of [...this.rules.keys(), ...this.allows.keys(), ...this.unordered]) {
      insist(
        this.queries.has(verb) || this.answers.includes(verb),
        `spec, allows or unordered names ${verb}, which is no query and is not listed in answers`,
      );
    }
    for (const [verb] of this.domains.map(queryOf).filter((query) => query !== undefined)) {
      insist(this.queries.has(verb), `a domain takes its values from ${verb}, which is no query`);
    }
  }

  /** Gives whether a merge or an upkeep can see its replica. */
  #checkRoles() {
    const { create, fork, invariant, receive } = this.functions;
    for (const [verb, { domains, fn }] of this.specName ? [] : [...this.updates, ...this.queries]) {
      insist(
        fn.length <= domains.length + (this.updates.has(verb) ? 2 : 1),
        `${verb} needs a domain for each argument, as in ${verb}: [any.fresh, (state, value) => ...]. ${
          this.updates.has(verb) ? `${OF_UPDATE.example}.` : ""
        }`,
      );
    }
    for (const merge of this.merges) {
      if (this.isLive) requireLiveMerge(merge);
      else
        insist(
          takesBase(merge, this.given.initial, this.contexts.merge) === this.hasBase,
          "all syncs must take a base, or none",
        );
    }
    for (const merge of this.merges) explainMerge(merge, this.isLive, this.hasBase, this.given.initial);
    if (invariant) explainInvariant(invariant);
    if (create) seesReplica(create, 0);
    if (fork) seesReplica(fork, 1);
    if (receive) requireReceive(receive, this.isLive);
    const states = Array(this.hasBase ? 3 : 2).fill(undefined);
    const ofMerges = this.merges.map((merge) => merge.takesContext(states, this.contexts.merge));
    for (const exchange of this.exchanges.values())
      exchange.takesContext([undefined, undefined], this.contexts.exchange);
    const ofUpkeep = [...this.upkeep.values(), ...this.restarts.values()].map((upkeep) => seesReplica(upkeep, 1));
    return [...ofMerges, ...ofUpkeep].includes(true);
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

  forgetRun() {
    this.seen = new Seen(this);
  }

  /** @type {(verb: string) => Operation} */
  operation(verb) {
    const operation = this.updates.get(verb) ?? this.queries.get(verb);
    insist(operation, `the subject has no update or query ${verb}`);
    return /** @type {Operation} */ (operation);
  }

  /** @type {(verb: string) => Answers} */
  answersOf(verb) {
    let answers = this.seen.answers.get(verb);
    if (!answers) {
      const byElement = this.unordered.includes(verb) || this.domains.some((domain) => queryOf(domain)?.[0] === verb);
      answers = new Answers(verb, { byElement, isPlain: this.hasPlainAnswers, mayChange: this.isLive });
      this.seen.answers.set(verb, answers);
    }
    return answers;
  }

  /** @type {(via?: string) => Member} */
  mergeVia = (via) => this.syncs.get(via ?? "") ?? this.merges[0];

  /** @type {(name: string) => Member} */
  upkeepOrRestart = (name) => /** @type {Member} */ (this.upkeep.get(name) ?? this.restarts.get(name));

  /** @type {(via: string) => Member} */
  exchangeVia = (via) => /** @type {Member} */ (this.exchanges.get(via));

  /** The reply to `init`. */
  declarations() {
    const { given } = this;
    /** @type {(operations: Map<string, Operation>) => unknown[]} */
    const listed = (operations) =>
      [...operations].map(([verb, { domains }]) =>
        domains.length > 0 ? { verb, args: domains.map((domain) => domainJson(this, domain)) } : [verb],
      );
    return {
      ...(!this.specName && { updates: listed(this.updates), queries: listed(this.queries) }),
      unordered: given.unordered,
      specifies: this.hasOwnSpec,
      invariant: this.observers.includes("invariant"),
      base: this.hasBase,
      forks: this.isLive,
      syncs: [...this.syncs.keys()],
      upkeep: [...this.upkeep.keys()],
      receives: Boolean(given.receive),
      settles: Boolean(given.settles),
      server: given.server ? true : undefined,
      exchanges: given.exchanges && [...this.exchanges].map(([name, { direction }]) => [name, direction]),
      clock: given.clock,
      restarts: given.restarts && [...this.restarts.keys()],
      reads_replica: this.readsReplica,
      derived_keys: this.hasDerivedKeys,
    };
  }
}

module.exports = { MEMBERS, Subject };
