// The states of a subject whose objects change in place.
"use strict";

const { inspect, types } = require("node:util");
const { described, settled } = require("./calls.js");
const { isObject } = require("./data.js");
const { brief } = require("./errors.js");
const { insist, Misuse } = require("./misuse.js");
const { Objects, Recipe } = require("./recipes.js");
const { answersText, isSameKind, mayDispose, noteUncalled } = require("./returned_objects.js");
const { valuesOf } = require("./roles.js");

/** @import { Work } from "./calls.js" */
/** @import { Made, Prepare } from "./adapter.js" */
/** @import { Member } from "./members.js" */
/** @import { Subject } from "./subject.js" */

/**
 * Work that makes the call only once it is started.
 * @type {(call: () => unknown) => Work}
 */
function* later(call) {
  return yield* settled(call());
}

// To see whether a refused step has changed its object takes a replay, so only the first ones are looked at.
const MOST_REFUSALS_COMPARED = 100;

// The work of each step is a generator method. A `function*` that is made anew for each step would cost more than most
// steps do, since each one gets a prototype of its own.
class LiveStates {
  /** @type {{ member: Member, object: unknown } | undefined} the last call that threw */
  #interrupted;
  /** @type {Map<Member, number>} */
  #refusals = new Map();

  /** @param {Subject} subject */
  constructor(subject) {
    this.subject = subject;
    this.objects = new Objects(subject.functions.dispose?.call);
  }

  /** @type {(replica?: number) => Work<Made>} */
  init(replica = 0) {
    return this.#advance([], () => this.#created(replica));
  }

  /** @type {(replica: number) => Work} */
  *#created(replica) {
    const object = yield* settled(this.subject.functions.create.call(replica));
    insist(isObject(object), "create must return an object. For states that never change, use initial.");
    return object;
  }

  /** @type {(from: Recipe, update: Member, prepare: Prepare) => Work<Made>} */
  *apply(from, update, prepare) {
    const { subject } = this;
    const [, verb] = update.path;
    /** @type {{ change: unknown, value: unknown } | undefined} */
    let first;
    /** @type {(change: unknown, result: unknown) => unknown} */
    const keepFirst = (change, result) =>
      (first ??= {
        change,
        value: subject.answers.includes(verb) ? subject.answersOf(verb).toJson(result) : undefined,
      });
    const made = yield* this.#advance([from], (object) =>
      this.#inPlace(update, object, this.#recorded(object, prepare, keepFirst)),
    );
    made.state.change = first?.change;
    made.value = first?.value;
    return made;
  }

  /**
   * Makes an update through `record`, and gives what the update returned.
   * @type {(object: unknown, prepare: Prepare, onDone: (change: unknown, result: unknown) => unknown) => Work}
   */
  *#recorded(object, prepare, onDone) {
    const { record } = this.subject.functions;
    const call = yield* prepare(object);
    /** @type {unknown[]} */
    const results = [];
    const updateOnce = () => (results[results.length] = call());
    const change = yield* settled(record ? record.call(object, updateOnce) : updateOnce());
    insist(results.length === 1, "record must call its second argument once");
    if (record && types.isPromise(results[0]) && inspect(results[0], { depth: 0 }).includes("<pending>")) {
      this.subject.seen.recordsTooEarly = true;
    }
    const result = yield* settled(results[0]);
    onDone(change, result);
    return result;
  }

  /**
   * Does work that must change the object in place, and gives the object.
   * @type {(member: Member, object: unknown, work: Work) => Work}
   */
  *#inPlace(member, object, work) {
    try {
      noteUncalled(member, yield* this.subject.seen.returnedObjects.watch(member, object, work), this.subject);
    } catch (error) {
      this.#interrupted = { member, object };
      throw error;
    }
    return object;
  }

  /**
   * After a refusal or a conflict mrdt goes on with a rebuilt object, but an application would keep the changed one.
   * @type {(from: Recipe) => Work<void>}
   */
  *noteChangeOfRefused(from) {
    const { objects, subject } = this;
    if (!this.#interrupted) return;
    const { member, object } = this.#interrupted;
    this.#interrupted = undefined;
    const count = (this.#refusals.get(member) ?? 0) + 1;
    this.#refusals.set(member, count);
    if (count > MOST_REFUSALS_COMPARED) return;
    try {
      const rebuilt = yield* objects.take(from);
      if ((yield* answersText(subject, object)) !== (yield* answersText(subject, rebuilt))) {
        subject.seen.notes.add(
          `${member.place} changed the object, and then threw a refusal or a conflict. That change was not checked.`,
        );
      }
      yield* objects.discard(rebuilt);
    } catch {
      // A step that throws only in a replay, or a query that throws, is reported when the command asks for it.
    }
  }

  /** @type {(states: Recipe[], request: any) => Work<Made>} */
  merge([ours, theirs], request) {
    const merge = this.subject.mergeVia(request.via);
    return this.#advance([ours, theirs], (object) =>
      this.#inPlace(merge, object, this.#merged(merge, object, theirs, request)),
    );
  }

  /** @type {(merge: Member, object: unknown, theirs: Recipe, request: object) => Work} */
  *#merged(merge, object, theirs, request) {
    const context = this.subject.contexts.merge;
    return yield* settled(
      merge.callWith([object, yield* this.objects.read(theirs)], context, valuesOf(context, request)),
    );
  }

  /** @returns {Work<Made>} */
  server() {
    /** @type {Recipe} */
    const recipe = new Recipe([], () => this.#started(recipe));
    return recipe.step();
  }

  /** @type {(recipe: Recipe) => Work<Made>} */
  *#started(recipe) {
    const server = yield* settled(this.subject.functions.server.call());
    insist(isObject(server), "server must return an object, which the exchanges change in place");
    insist(!this.objects.servers.has(server), "server must return a new object each time, as in () => new Server()");
    this.objects.servers.add(server);
    yield* this.objects.keep(recipe, server);
    return { state: recipe };
  }

  /** @type {(states: Recipe[], request: { via: string }) => Work<Made>} */
  *exchange(states, request) {
    /** @type {Recipe[]} */
    const next = states.map(() => new Recipe(states, () => this.#exchanged(states, next, request)));
    yield* this.objects.trim();
    return yield* next[0].step();
  }

  /** @type {(exchange: Member, client: object, server: object, request: object) => Work} */
  *#met(exchange, client, server, request) {
    const context = this.subject.contexts.exchange;
    const result = yield* settled(exchange.callWith([client, server], context, valuesOf(context, request)));
    const [one, other] = Array.isArray(result) && result.length === 2 ? result : [];
    insist(
      one === client || !isSameKind(one, client) || !isSameKind(other, server) || Object.keys(one).length === 0,
      `${exchange.place} returns a new client and server. With create, it must change the objects that it gets.`,
    );
    return result;
  }

  /** @type {(from: Recipe[], to: Recipe[], request: { via: string }) => Work<Made>} */
  *#exchanged(from, to, request) {
    const { objects, subject } = this;
    const exchange = subject.exchangeVia(request.via);
    const client = yield* objects.take(from[0]);
    const server = yield* objects.take(from[1]);
    yield* this.#inPlace(exchange, client, this.#met(exchange, client, server, request));
    const { broken, show } = yield* described(subject, client);
    yield* objects.keep(to[0], client);
    yield* objects.keep(to[1], server);
    return { state: to[0], second: to[1], broken, show };
  }

  /**
   * Gives the new replica's state, and as `second` the old one's.
   * @type {(from: Recipe, request: { replica: number, clock?: number }, source: number) => Work<Made>}
   */
  *fork(from, { replica, clock }, source) {
    if (!this.subject.functions.fork) {
      const { state: empty } = yield* this.init(replica);
      return Object.assign(yield* this.merge([empty, from], { replica, source, clock }), { second: from });
    }
    /** @type {() => Work<Made>} */
    const step = () => this.#forked(from, replica, parent, child);
    const parent = new Recipe([from], step);
    const child = new Recipe([from], step);
    return yield* step();
  }

  /** @type {(from: Recipe, replica: number, parent: Recipe, child: Recipe) => Work<Made>} */
  *#forked(from, replica, parent, child) {
    const { objects, subject } = this;
    const old = yield* objects.take(from);
    const forked = yield* settled(subject.functions.fork.call(old, replica));
    insist(isObject(forked) && forked !== old, "fork must return a new object");
    const { broken, show } = yield* described(subject, forked);
    yield* objects.keep(parent, old);
    yield* objects.keep(child, forked);
    return { state: child, second: parent, broken, show };
  }

  /** @type {(from: Recipe, upkeep: Member, replica: number) => Work<Made>} */
  upkeep(from, upkeep, replica) {
    return this.#advance([from], (object) => this.#maintained(object, upkeep, replica));
  }

  /** @type {(object: any, upkeep: Member, replica: number) => Work} */
  *#maintained(object, upkeep, replica) {
    const { objects, subject } = this;
    const result = yield* settled(upkeep.call(object, replica));
    noteUncalled(upkeep, result, subject);
    if (!isObject(result) || result === object) return object;
    if (!isSameKind(result, object)) {
      throw new Misuse(
        `${upkeep.place} returned ${brief(result)}, which would take the place of the live object. ` +
          "Return an object like the one that create gives, or nothing, as in (doc) => { doc.compact(); }.",
      );
    }
    subject.seen.replacingUpkeep.add(upkeep.path[1]);
    if (mayDispose(subject, upkeep, object, result)) yield* objects.discard(object);
    return result;
  }

  /** @type {(from: Recipe, before: Recipe, after: Recipe) => Work<Made>} */
  receive(from, _before, { change }) {
    const { receive } = this.subject.functions;
    return this.#advance([from], (object) =>
      this.#inPlace(
        receive,
        object,
        later(() => receive.call(object, change)),
      ),
    );
  }

  /** @type {(recipe: Recipe, op: any[], ask: (object: any) => Work) => Work} */
  *query(recipe, op, ask) {
    const text = JSON.stringify(op);
    const earlier = recipe.queries.get(text);
    // An object that is still there is asked again, to notice a sync that changes its source.
    if (earlier && !this.objects.has(recipe)) return earlier.answer;
    const answer = this.subject.answersOf(op[0]).toJson(yield* ask(yield* this.objects.read(recipe)));
    recipe.queries.set(text, { ask, answer });
    return answer;
  }

  /**
   * An id now stands for this recipe, in place of another or of none.
   * @type {(recipe: Recipe, replaced: Recipe | undefined) => Work<void>}
   */
  *noteStored(recipe, replaced) {
    const { objects } = this;
    ++recipe.ids;
    if (replaced && --replaced.ids === 0 && objects.has(replaced))
      yield* objects.discard(yield* objects.take(replaced));
  }

  /** @returns {Work<void>} */
  close() {
    return this.objects.trim(0);
  }

  /**
   * Makes a recipe, and takes its step at once. `change` gets the object of the first input, and gives the new one.
   * @type {(inputs: Recipe[], change: (object: any) => Work) => Work<Made>}
   */
  *#advance(inputs, change) {
    /** @type {Recipe} */
    const recipe = new Recipe(inputs, () => this.#made(recipe, change));
    yield* this.objects.trim();
    return yield* recipe.step();
  }

  /** @type {(recipe: Recipe, change: (object: any) => Work) => Work<Made>} */
  *#made(recipe, change) {
    const { objects, subject } = this;
    const [from] = recipe.inputs;
    const object = yield* change(from && (yield* objects.take(from)));
    const { broken, show } = yield* described(subject, object);
    yield* objects.keep(recipe, object);
    return { state: recipe, broken, show };
  }
}

module.exports = { LiveStates };
