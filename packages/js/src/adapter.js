// Answers the requests of the adapter protocol for one connection.
import { answerFrom, callWithContext, errorText, settled } from "./calls.js";
import { offers, queryOf } from "./domains.js";
import { ImmutableStates } from "./immutable.js";
import { LiveStates } from "./live.js";
import { insist, Misuse } from "./subject.js";

/** @import { Work } from "./calls.js" */
/** @import { Operation, Subject } from "./subject.js" */
/** @typedef {{ state: any, parent?: any, value?: unknown, broken?: string, show?: string, key?: string }} Made */

/** A replay calls a function again, so one that keeps or changes an argument must not get the same object twice. */
const copyOf = (/** @type {any[]} */ args) =>
  args.some((arg) => typeof arg === "object") ? structuredClone(args) : args;

export class Adapter {
  /** @type {Map<number, { state: any, replica: number }>} */
  #stored = new Map();

  /**
   * @param {Subject} subject
   * @param {boolean} keepsToDomains whether to refuse a built-in specification's update outside the author's domains
   */
  constructor(subject, keepsToDomains) {
    this.subject = subject;
    this.keepsToDomains = keepsToDomains && Boolean(subject.specName);
    /** @type {any} */
    this.states = subject.isLive ? new LiveStates(subject) : new ImmutableStates(subject);
  }

  /**
   * Throws only `Misuse`.
   * @type {(request: any) => Work<object>}
   */
  *reply(request) {
    const { isRefusal, isConflict } = this.subject.given;
    try {
      if (request.do === "expect") return yield* this.#expect(request);
      if (request.do === "query") return { value: yield* this.#query(request.from, request.op) };
      const made = yield* this.#make(request);
      if (!made) return { refused: true };
      const { state, parent, ...reply } = made;
      if (parent) this.#stored.set(request.parent, { state: parent, replica: this.#replica(request.from) });
      this.#stored.set(request.id, { state, replica: request.replica ?? 0 });
      return request.do === "init" ? { ...reply, ...this.subject.declarations() } : reply;
    } catch (error) {
      if (error instanceof Misuse) throw error;
      if (request.do === "apply" && isRefusal?.(error)) return { refused: true };
      if (request.do === "merge" && isConflict?.(error)) return { conflict: true };
      return { error: errorText(error) };
    }
  }

  /** @returns {Work<void>} */
  *close() {
    if (this.subject.isLive) yield* this.states.close();
  }

  /** @type {(id: number) => any} */
  #state(id) {
    const stored = this.#stored.get(id);
    // The command sends requests ahead, and ignores the replies that follow an error.
    if (!stored) throw new RangeError(`no state has the id ${id}`);
    return stored.state;
  }

  /** @type {(id: number) => number} */
  #replica(id) {
    return this.#stored.get(id)?.replica ?? 0;
  }

  /** @type {(request: any) => Work<Made | undefined>} */
  #make(request) {
    const { states } = this;
    const { from, replica } = request;
    switch (request.do) {
      case "init":
        return states.init();
      case "apply":
        return this.#apply(request);
      case "merge": {
        const ids = [...(this.subject.hasBase ? [request.base] : []), request.ours, request.theirs];
        return states.merge(
          ids.map((id) => this.#state(id)),
          request,
        );
      }
      case "fork":
        return states.fork(this.#state(from), replica, this.#replica(from));
      case "upkeep":
        return states.upkeep(this.#state(from), request.op[0], replica);
      case "receive":
        return states.receive(this.#state(from), this.#state(request.before), this.#state(request.after));
      default:
        throw new Misuse(`the mrdt command asks for '${request.do}', so it is newer than this package`);
    }
  }

  /** @type {(group: "updates" | "queries", verb: string) => Operation} */
  #operation(group, verb) {
    const operation = this.subject[group].get(verb);
    insist(operation, `the subject has no ${group}.${verb}`);
    return /** @type {Operation} */ (operation);
  }

  /** @type {(request: any) => Work<Made | undefined>} */
  *#apply({ from, op, time, replica }) {
    const operation = this.#operation("updates", op[0]);
    const args = this.subject.argumentsOf(operation, op);
    for (const [index, domain] of this.keepsToDomains ? operation.domains.entries() : []) {
      const query = queryOf(domain);
      if (!offers(domain, args[index], query && (yield* this.#query(from, query)))) return undefined;
    }
    const update = (/** @type {unknown} */ state) =>
      callWithContext(operation.fn, [state, ...copyOf(args)], { time, replica });
    return yield* this.states.apply(this.#state(from), op[0], update);
  }

  /** @type {(from: number, op: any[]) => Work} */
  #query(from, op) {
    const operation = this.#operation("queries", op[0]);
    const args = this.subject.argumentsOf(operation, op);
    return this.states.query(this.#state(from), op, (/** @type {unknown} */ state) =>
      operation.fn(state, ...copyOf(args)),
    );
  }

  /** @type {(request: { op: any[], given: unknown, events: any[] }) => Work<object>} */
  *#expect({ op: [verb, ...args], given, events: sent }) {
    const events = sent.map(({ op, ...event }) => ({ ...event, verb: op[0], args: op.slice(1) }));
    if (verb === "merge") return { value: (yield* settled(this.subject.given.conflicts?.(events))) ?? undefined };
    const rule = this.subject.rules.get(verb);
    const right = rule && (yield* settled(rule(events, ...args)));
    insist(
      !rule || right !== undefined,
      `the spec of ${verb} returned undefined: return the answer, or null if that is it`,
    );
    const allows = this.subject.allows.get(verb);
    const ruling = allows && (yield* settled(allows(events, given, ...args)));
    insist(
      !allows || ["boolean", "string"].includes(typeof ruling),
      `allows.${verb} must return a boolean or a reason`,
    );
    return {
      value: rule && answerFrom(right, `the spec of ${verb}`),
      allowed: allows && ruling === true,
      why: typeof ruling === "string" ? ruling : undefined,
    };
  }
}
