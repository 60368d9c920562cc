// The states of a subject whose functions return new states.
import { answerOf, callWithContext, described, settled } from "./calls.js";
import { literal, plain } from "./data.js";
import { insist } from "./subject.js";

/** @import { Work } from "./calls.js" */
/** @import { Made } from "./adapter.js" */
/** @import { Subject } from "./subject.js" */

export class ImmutableStates {
  /** @param {Subject} subject */
  constructor(subject) {
    this.subject = subject;
  }

  /** @returns {Work<Made>} */
  init() {
    // If a function changes the initial state by mistake, that must not show in later histories.
    const { initial } = this.subject.given;
    return this.#made(literal(initial) === undefined ? initial : structuredClone(initial), "initial");
  }

  /**
   * @param {unknown} state
   * @param {string} verb
   * @param {(state: unknown) => unknown} update
   * @returns {Work<Made>}
   */
  *apply(state, verb, update) {
    const result = yield* settled(update(state));
    if (!this.subject.answers.includes(verb)) return yield* this.#made(result, `updates.${verb}`);
    insist(Array.isArray(result) && result.length === 2, `updates.${verb} must return [state, answer]`);
    return { ...(yield* this.#made(result[0], `updates.${verb}`)), value: answerOf(this.subject, result[1], verb) };
  }

  /**
   * @param {unknown[]} states the base if there is one, ours and theirs
   * @param {{ via?: string, replica: number, source: number }} request
   * @returns {Work<Made>}
   */
  *merge(states, { via, replica, source }) {
    const merged = callWithContext(this.subject.mergeVia(via), states, { replica, source });
    return yield* this.#made(yield* settled(merged), via ? `syncs.${via}` : "merge");
  }

  /** @type {(state: unknown, name: string, replica: number) => Work<Made>} */
  *upkeep(state, name, replica) {
    return yield* this.#made(yield* settled(this.subject.given.upkeep[name](state, replica)), `upkeep.${name}`);
  }

  /** @type {(state: unknown, before: unknown, after: unknown) => Work<Made>} */
  *receive(state, before, after) {
    return yield* this.#made(yield* settled(this.subject.given.receive(state, before, after)), "receive");
  }

  /** @type {(state: unknown, op: any[], ask: (state: unknown) => unknown) => Work} */
  *query(state, op, ask) {
    return answerOf(this.subject, yield* settled(ask(state)), op[0]);
  }

  /** @type {(state: unknown, origin: string) => Work<Made>} */
  *#made(state, origin) {
    insist(state !== undefined, `${origin} must give the new state. For objects that change in place, use create.`);
    const { given } = this.subject;
    const { broken, show } = yield* described(given, state);
    const text = given.key && show !== undefined ? undefined : literal(state);
    const key = given.key ? yield* settled(given.key(state)) : text;
    insist(!given.key || typeof key === "string", "key must return a string");
    return { state, broken, show: show ?? text, key: key && plain(key) };
  }
}
