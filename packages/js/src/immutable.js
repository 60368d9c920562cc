// The states of a subject whose functions return new states.
"use strict";

const { consulted, described, settled } = require("./calls.js");
const { isObject } = require("./data.js");
const { cloneOf, literal } = require("./literal.js");
const { insist } = require("./misuse.js");
const { StateChanged } = require("./originals.js");
const { valuesOf } = require("./roles.js");

/** @import { Work } from "./calls.js" */
/** @import { Made, Prepare } from "./adapter.js" */
/** @import { Member } from "./members.js" */
/** @import { Subject } from "./subject.js" */

class ImmutableStates {
  /** @param {Subject} subject */
  constructor(subject) {
    this.subject = subject;
  }

  /** @returns {Work<Made>} */
  init() {
    return this.#made(this.subject.originals.forUse(this.subject.given.initial), "initial");
  }

  /** @type {(state: unknown, update: Member, prepare: Prepare) => Work<Made>} */
  *apply(state, { place, path: [, verb] }, prepare) {
    const result = yield* settled((yield* prepare(state))());
    if (!this.subject.answers.includes(verb)) return yield* this.#made(result, place);
    insist(Array.isArray(result) && result.length === 2, `${place} must return [state, answer]`);
    return { ...(yield* this.#made(result[0], place)), value: this.subject.answersOf(verb).toJson(result[1]) };
  }

  /**
   * @param {unknown[]} states the base if there is one, ours and theirs
   * @param {{ via?: string }} request
   * @returns {Work<Made>}
   */
  *merge(states, request) {
    const merge = this.subject.mergeVia(request.via);
    const context = this.subject.contexts.merge;
    return yield* this.#made(yield* settled(merge.callWith(states, context, valuesOf(context, request))), merge.place);
  }

  /** @returns {Work<Made>} */
  *server() {
    const state = yield* settled(this.subject.functions.server.call());
    insist(state !== undefined, "server must return the first state of the server");
    return { state, show: literal(state) };
  }

  /** @type {(states: unknown[], request: { via: string }) => Work<Made>} */
  *exchange(states, request) {
    const exchange = this.subject.exchangeVia(request.via);
    const context = this.subject.contexts.exchange;
    const result = yield* settled(exchange.callWith(states, context, valuesOf(context, request)));
    insist(
      Array.isArray(result) && result.length === 2 && result[1] !== undefined,
      `${exchange.place} must return [client, server]. For objects that change in place, use create.`,
    );
    return { ...(yield* this.#made(result[0], exchange.place)), second: result[1], show_server: literal(result[1]) };
  }

  /** @type {(state: unknown, upkeep: Member, replica: number) => Work<Made>} */
  *upkeep(state, upkeep, replica) {
    return yield* this.#made(yield* settled(upkeep.call(state, replica)), upkeep.place);
  }

  /** @type {(state: unknown, before: unknown, after: unknown) => Work<Made>} */
  *receive(state, before, after) {
    return yield* this.#made(yield* settled(this.subject.functions.receive.call(state, before, after)), "receive");
  }

  /** @type {(state: unknown, op: any[], ask: (state: unknown) => Work) => Work} */
  *query(state, op, ask) {
    return this.subject.answersOf(op[0]).toJson(yield* ask(state));
  }

  /** @type {(state: unknown, origin: string) => Work<Made>} */
  *#made(state, origin) {
    insist(state !== undefined, `${origin} must give the new state. For objects that change in place, use create.`);
    insist(
      typeof state !== "function",
      `${origin} returned a function: take all arguments at once, and return the state`,
    );
    const { subject } = this;
    const { key } = subject.functions;
    const text = literal(state);
    const isWatched = text !== undefined && isObject(state) && (key || subject.observers.length > 0);
    if (text === undefined) subject.seen.hasUnwatchedStates = true;
    const observed = () => (isWatched && subject.observersGetCopies ? cloneOf(state) : state);
    const { broken, show } = yield* described(subject, observed());
    const ownKey = key && (yield* consulted(key, observed()));
    // As in `show: (list) => list.sort().join()`, which would hide a wrong order.
    if (isWatched && !subject.observersGetCopies && literal(state) !== text) throw new StateChanged();
    if (!key) return { state, broken, show: show ?? text, key: text };
    insist(typeof ownKey === "string", "key must return a string, as in (state) => JSON.stringify(state)");
    // As JSON, a key may hold half of a surrogate pair.
    return { state, broken, show: show ?? text, key: JSON.stringify(ownKey) };
  }
}

module.exports = { ImmutableStates };
