// Answers the requests of the adapter protocol for one connection.
"use strict";

const { argumentsFor, argumentsJson, domainJson } = require("./arguments.js");
const { isExpected, NEXT_CALL, settled } = require("./calls.js");
const { isObject } = require("./data.js");
const { offers, queryOf } = require("./domains.js");
const { replyFor } = require("./errors.js");
const { ImmutableStates } = require("./immutable.js");
const { LiveStates } = require("./live.js");
const { insist, Misuse } = require("./misuse.js");
const { OriginalChanged } = require("./originals.js");
const { valuesOf } = require("./roles.js");
const { ruling } = require("./rules.js");

/** @import { Work } from "./calls.js" */
/** @import { Subject } from "./subject.js" */
/** @typedef {{ state: any, value?: unknown, broken?: string, show?: string, key?: string } & Beside} Made */
/** @typedef {{ second?: any, show_server?: string }} Beside the next state of a fork's source, or of the server */
/** @typedef {Partial<Made> & { refused?: true, conflict?: true, error?: string, stack?: string, harmful?: true }} Outcome */
/** @typedef {(state: unknown) => Work<() => unknown>} Prepare finds an update's arguments, and gives its call */

/** @type {Record<string, string[]>} The members of each request that name its input states. */
const INPUTS = {
  init: [],
  apply: ["from"],
  query: ["from"],
  fork: ["from"],
  upkeep: ["from"],
  merge: ["base", "ours", "theirs"],
  receive: ["from", "before", "after"],
  create: [],
  server: [],
  exchange: ["from", "server"],
};

/** @type {(outcome: Outcome) => string} */
const summaryOf = ({ key, value, refused, conflict, broken, error }) =>
  JSON.stringify([key, value, refused, conflict, broken === undefined, error === undefined]);

class Adapter {
  /** @type {Map<number, { state: any, replica: number }>} */
  #stored = new Map();
  /** @type {Map<object, any[]>} */
  #domainsAsJson = new Map();

  /**
   * @param {Subject} subject
   * @param {boolean} keepsToDomains whether to refuse a built-in specification's update outside the author's domains
   */
  constructor(subject, keepsToDomains) {
    this.subject = subject;
    this.keepsToDomains = keepsToDomains && Boolean(subject.specName);
    this.declarations = subject.declarations();
    /** @type {any} */
    this.states = subject.isLive ? new LiveStates(subject) : new ImmutableStates(subject);
  }

  /**
   * Throws only what must end the run: `Misuse` or `OriginalChanged`.
   * @type {(request: any) => Work<object>}
   */
  *reply(request) {
    if (request.do === "expect") return yield* this.#expect(request);
    insist(request.do in INPUTS, `the mrdt command asks for '${request.do}', so it is newer than this package`);
    if (request.do === "init") this.subject.originals.requireUnchanged();
    const roles = request.do === "merge" && !this.subject.hasBase ? ["ours", "theirs"] : INPUTS[request.do];
    const stored = roles.map((role) => this.#stored.get(request[role]));
    // The command of an earlier release sends requests ahead, and ignores the replies that follow an error.
    if (stored.includes(undefined)) return { error: "an earlier request failed to make this state" };
    const inputs = stored.map((input) => input?.state);
    const outcome = yield* this.#outcome(request, inputs);
    const { state, second, value, key, broken, show, show_server, refused, conflict, error, stack, harmful } = outcome;
    const reply = { value, key, broken, show, show_server, refused, conflict, error, stack, harmful };
    if (second !== undefined) yield* this.#store(request.parent ?? request.server_id, second, stored[0]?.replica);
    if (state !== undefined) yield* this.#store(request.id, state, request.replica);
    if (request.do === "init") return { ...reply, ...this.declarations };
    if (!request.by_key || !this.subject.hasDerivedKeys) return reply;
    return { ...reply, no_key: yield* this.#whyKeysMislead(request, inputs, outcome) };
  }

  /** @type {(id: number, state: unknown, replica?: number) => Work<void>} */
  *#store(id, state, replica = 0) {
    const replaced = this.#stored.get(id)?.state;
    this.#stored.set(id, { state, replica });
    if (this.subject.isLive) yield* this.states.noteStored(state, replaced);
  }

  /** @returns {Work<void>} */
  *close() {
    if (this.subject.isLive) yield* this.states.close();
  }

  /** @type {(request: any) => Work<object>} */
  *#expect(request) {
    try {
      return yield* ruling(this.subject, request);
    } catch (error) {
      if (error instanceof Misuse) throw error;
      return replyFor(error);
    }
  }

  /** @type {(request: any, inputs: any[]) => Work<Outcome>} */
  *#outcome(request, inputs) {
    const { isRefusal, isConflict } = this.subject.functions;
    try {
      if (request.do === "apply" && !(yield* this.#isOffered(inputs[0], request.op))) return { refused: true };
      return yield* this.#call(request, inputs);
    } catch (error) {
      if (error instanceof Misuse || error instanceof OriginalChanged) throw error;
      const test =
        request.do === "apply" ? isRefusal : ["merge", "exchange"].includes(request.do) ? isConflict : undefined;
      if (!(yield* isExpected(test, error))) return replyFor(error);
      if (this.subject.isLive) yield* this.states.noteChangeOfRefused(inputs[0]);
      return request.do === "apply" ? { refused: true } : { conflict: true };
    }
  }

  /** @type {(request: any, inputs: any[]) => Work<Outcome>} */
  *#call(request, inputs) {
    const { states, subject } = this;
    const { op, replica } = request;
    switch (request.do) {
      case "init":
        return yield* states.init();
      case "query":
        return { value: yield* this.#query(inputs[0], op) };
      case "apply":
        return yield* this.#apply(inputs[0], request);
      case "merge":
        return yield* states.merge(inputs, request);
      case "fork":
        return yield* states.fork(inputs[0], request, this.#stored.get(request.from)?.replica);
      case "upkeep":
        return yield* states.upkeep(inputs[0], subject.upkeepOrRestart(op[0]), replica);
      case "create":
        return yield* states.init(replica);
      case "server":
        return yield* states.server();
      case "exchange":
        return yield* states.exchange(inputs, request);
      default:
        return yield* states.receive(...inputs);
    }
  }

  /** @type {(state: unknown, op: any[]) => Work<boolean>} */
  *#isOffered(state, op) {
    if (!this.keepsToDomains) return true;
    const update = this.subject.operation(op[0]);
    const domains = this.#domainsAsJson.get(update) ?? update.domains.map((domain) => domainJson(this.subject, domain));
    this.#domainsAsJson.set(update, domains);
    const args = argumentsJson(this.subject, update, op);
    for (const [index, domain] of domains.entries()) {
      const query = queryOf(domain);
      if (!offers(domain, args[index], query && (yield* this.#query(state, query)))) return false;
    }
    return true;
  }

  /** @type {(from: unknown, request: any) => Work<Made>} */
  #apply(from, request) {
    const update = this.subject.operation(request.op[0]);
    return this.states.apply(from, update, (/** @type {unknown} */ state) => this.#prepare(state, request));
  }

  /** @type {(state: unknown, request: any) => Work<() => unknown>} */
  *#prepare(state, request) {
    const { op } = request;
    const context = this.subject.contexts.update;
    const update = this.subject.operation(op[0]);
    const args = [state, ...(yield* argumentsFor(this.subject, update, op, state))];
    return () => update.callWith(args, context, valuesOf(context, request));
  }

  /** @type {(from: unknown, op: any[]) => Work} */
  #query(from, op) {
    return this.states.query(from, op, (/** @type {unknown} */ state) => this.#ask(state, op));
  }

  /** @type {(state: unknown, op: any[]) => Work} */
  *#ask(state, op) {
    const query = this.subject.operation(op[0]);
    const args = op.length > 1 ? yield* argumentsFor(this.subject, query, op, state) : [];
    return yield* settled(query.call(state, ...args));
  }

  /**
   * Undefined if all states with the keys of these inputs give this outcome, as far as repeating the call can show.
   * @type {(request: any, inputs: unknown[], outcome: Outcome) => Work<string | undefined>}
   */
  *#whyKeysMislead(request, inputs, outcome) {
    if (![...inputs, outcome.state].some(isObject)) return undefined;
    const { sharing } = this.subject.seen;
    const name = request.op?.[0] ?? request.do;
    const summary = summaryOf(outcome);
    let sharesNothing = true;
    for (const copies of sharing.copiesOf(inputs)) {
      yield NEXT_CALL;
      const other = yield* this.#outcome(request, copies);
      if (summaryOf(other) !== summary) {
        return `${name} gives different results for equal states, so something compares objects by identity`;
      }
      if (sharesNothing && !sharing.learnConstants(outcome.state, other.state)) {
        return `${name} puts a constant in the state that equals another object, and only identity tells them apart`;
      }
      sharesNothing = false;
    }
    return undefined;
  }
}

module.exports = { Adapter };
